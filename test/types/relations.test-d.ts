import {
  belongsTo,
  createResource,
  createStore,
  hasMany,
  shape,
  useResourceItem,
  useResourceList,
  useRowKey,
  useStoreRows,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { ref } from "vue";
import { members, memberTeam } from "./related/members";
import { teams } from "./related/teams";

const userShape = shape((f) => ({ id: f.number(), name: f.string(), bossId: f.number().nullable() }));
const commentShape = shape((f) => ({ id: f.string(), ticketId: f.number(), author: f.number(), text: f.string() }));
const ticketShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  assigneeId: f.number().nullable(),
  reviewerId: f.number().optional(),
  watcherIds: f.array(f.number()),
  reporter: userShape,
  closer: shape.pick(userShape, { id: true, name: true }),
  size: f.object({ width: f.number() }),
}));
const users = createResource({ name: "users", url: "/users", shape: userShape });
const tickets = createResource({ name: "tickets", url: "/tickets", shape: ticketShape });
const comments = createResource({ name: "comments", url: "/comments", shape: commentShape });
const nested = createResource({ name: "nested", url: "/tickets/:ticket/comments", shape: commentShape });
type User = { readonly id: number; readonly name: string; readonly bossId: number | null };

it("types each kind of field", async () => {
  const { rows } = await useResourceList(
    tickets,
    {},
    {
      include: {
        assignee: belongsTo(users, "assigneeId"),
        reviewer: belongsTo(users, "reviewerId"),
        watchers: belongsTo(users, "watcherIds"),
        reporter: belongsTo(users, "reporter"),
        closer: belongsTo(users, "closer"),
      },
    },
  );
  const row = rows.value[0]!;
  expectTypeOf(row.title).toEqualTypeOf<string>();
  expectTypeOf(row.assignee).toEqualTypeOf<User | null>();
  expectTypeOf(row.reviewer).toEqualTypeOf<User | null>();
  expectTypeOf(row.watchers).toEqualTypeOf<readonly User[]>();
  expectTypeOf(row.reporter).toEqualTypeOf<User | null>();
  expectTypeOf(row.closer!.name).toEqualTypeOf<string>();
  expectTypeOf(row.closer!.bossId).toEqualTypeOf<number | null | undefined>();
});

it("types three levels, also of a resource that relates to itself", () => {
  const { row } = useResourceItem(tickets, 1, {
    include: {
      comments: hasMany(comments, "ticketId", {
        include: { author: belongsTo(users, "author", { include: { boss: belongsTo(users, "bossId") } }) },
      }),
    },
  });
  const comment = row.value!.comments[0]!;
  expectTypeOf(comment.text).toEqualTypeOf<string>();
  expectTypeOf(comment.author!.boss).toEqualTypeOf<User | null>();
  // @ts-expect-error The boss's boss was not included.
  void comment.author!.boss!.boss;
});

it("types two resources that relate to each other from separate files", () => {
  const { rows } = useResourceList(
    teams,
    {},
    { include: { lead: belongsTo(members, "leadId", { include: { team: memberTeam() } }) } },
  );
  expectTypeOf(rows.value[0]!.lead!.team!.members[0]!.name).toEqualTypeOf<string>();
});

it("types the parent and the input of a nested list", () => {
  const { rows } = useResourceList(
    tickets,
    {},
    {
      include: {
        comments: hasMany(
          nested,
          (ticket) => {
            expectTypeOf(ticket.title).toEqualTypeOf<string>();
            return { params: { ticket: ticket.id } };
          },
          { include: { author: belongsTo(users, "author") } },
        ),
      },
    },
  );
  expectTypeOf(rows.value[0]!.comments[0]!.author).toEqualTypeOf<User | null>();
  // @ts-expect-error The URL needs its parameter.
  useResourceList(tickets, {}, { include: { comments: hasMany(nested, () => ({})) } });
});

it("refuses a field that does not exist, or cannot hold the id", () => {
  // @ts-expect-error No such field.
  useResourceList(tickets, {}, { include: { user: belongsTo(users, "ownerId") } });
  // @ts-expect-error A text is no number.
  useResourceList(tickets, {}, { include: { user: belongsTo(users, "title") } });
  // @ts-expect-error A team's id is its slug.
  useResourceItem(tickets, 1, { include: { team: belongsTo(teams, "assigneeId") } });
  // @ts-expect-error That object is no user.
  useStoreRows(tickets, "rows", { include: { user: belongsTo(users, "size") } });
  // @ts-expect-error No such field.
  hasMany(comments, "ticket");
  // @ts-expect-error A text cannot hold a ticket's id.
  useResourceList(tickets, {}, { include: { comments: hasMany(comments, "text") } });
  // @ts-expect-error No such field, one level down.
  hasMany(comments, "ticketId", { include: { author: belongsTo(users, "writer") } });
  // @ts-expect-error A resource is no relation.
  useResourceList(tickets, {}, { include: { users } });
});

it("types live rows, of list models alone", () => {
  const store = createStore({
    name: "people",
    model: ({ one, many }) => ({ current: one(userShape), list: many(userShape) }),
    view: () => ({}),
    action: () => ({}),
  });
  const { rows, total } = useStoreRows(store, "list", {
    where: (user) => user.name.startsWith("A"),
    sort: (a, b) => a.id - b.id,
    limit: ref(10),
    include: { boss: belongsTo(users, "bossId") },
  });
  expectTypeOf(rows.value[0]!.boss).toEqualTypeOf<User | null>();
  expectTypeOf(total.value).toEqualTypeOf<number>();
  expectTypeOf(useStoreRows(users, "rows").rows.value).toEqualTypeOf<readonly User[]>();
  expectTypeOf(useRowKey(store, "list")(rows.value[0]!)).toEqualTypeOf<string>();
  // @ts-expect-error It is no list.
  useStoreRows(store, "current");
});
