import { createResource, shape, useResourceItem, useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";
import { bookStore } from "../support/books";

const memberShape = shape((f) => ({
  key: f.string().meta({ identifier: true }),
  name: f.string().meta({ alias: "full_name" }),
  role: f.enum(["user", "admin"]).default("user"),
  joined: f.date().meta({ readonly: true }).optional(),
  score: f.number().meta({ readonly: true }).min(0),
}));
type Member = {
  readonly key: string;
  readonly name: string;
  readonly role: "user" | "admin";
  readonly joined?: Date;
  readonly score: number;
};

const members = createResource({
  name: "members",
  url: "/teams/:team/members",
  shape: memberShape,
  model: ({ one }) => ({ filter: one(z.object({ text: z.string() })) }),
  view: ({ from, merge }) => ({
    found: merge(["rows", "filter"], (rows, { text }) => rows.filter(({ name }) => name === text)),
    total: from("rows", (rows) => `${rows.length} members`),
  }),
  action: ({ api }) => ({ promote: api.post({ url: "/members/:id/promote" }, { model: "rows", mode: "patch" }) }),
  compose: ({ action }) => ({ invite: (name: string) => action.create({ params: { team: 1 }, body: { name } }) }),
});
const params = { team: 1, id: "a" };

it("types bodies from the shape, less read-only fields, with the identifier and defaults optional", () => {
  expectTypeOf<Parameters<typeof members.action.create>[0]["body"]>().toEqualTypeOf<{
    readonly name: string;
    readonly role?: "user" | "admin";
    readonly key?: string;
  }>();
  void members.action.update({ params, body: { role: "admin" } });
  // @ts-expect-error: read-only
  void members.action.update({ params, body: { score: 1 } });
  // @ts-expect-error: name is required
  void members.action.replace({ params, body: {} });
  // @ts-expect-error: team is missing
  void members.action.delete({ params: { id: "a" } });
});

it("types bodies from input where it is given", () => {
  const users = createResource({
    name: "users",
    url: "/users",
    shape: memberShape,
    input: { create: z.object({ password: z.string() }) },
  });
  void users.action.create({ body: { password: "a" } });
  void users.action.update({ params: { id: 1 }, body: { name: "a" } });
  // @ts-expect-error: not in the input
  void users.action.create({ body: { name: "a" } });
});

it("types rows, also through its own factories", async () => {
  expectTypeOf(members.view.current.value).toEqualTypeOf<Member | null>();
  expectTypeOf(members.view.found.value).toEqualTypeOf<Member[]>();
  expectTypeOf(members.view.total.value).toEqualTypeOf<string>();
  expectTypeOf(await members.compose.invite("a")).toEqualTypeOf<Member>();
  expectTypeOf(await members.action.list({ params: { team: 1 } })).toEqualTypeOf<readonly Member[]>();
  expectTypeOf((await members.action.promote({ params: { id: 1 } })).rows.name).toEqualTypeOf<string | undefined>();
});

it("types the composables", async () => {
  expectTypeOf((await useResourceList(members, () => ({ params: { team: 1 } }))).rows.value).toEqualTypeOf<
    readonly Member[]
  >();
  const { row } = useResourceItem(members, () => "a", { params: () => ({ team: 1 }) });
  expectTypeOf(row.value).toEqualTypeOf<Member | null>();
  // @ts-expect-error: team is missing
  void useResourceList(members);
  // @ts-expect-error: team is missing
  void useResourceItem(members, () => "a");
  // @ts-expect-error: not a resource
  void useResourceList(bookStore);

  const create = useStoreForm(members, "create", { params: { team: 1 } });
  create.values.name = "a";
  expectTypeOf(create.values.name).toEqualTypeOf<string>();
  expectTypeOf(create.errors.value.name).toEqualTypeOf<string | undefined>();
  expectTypeOf(await create.submit()).toEqualTypeOf<Member | undefined>();
  expectTypeOf(useStoreForm(members, "update", { initial: row, params: () => params }).values).not.toHaveProperty(
    "score",
  );
  expectTypeOf(
    useStoreForm(bookStore, "update", { initial: bookStore.view.book, params: { id: 1 } }).values.price,
  ).toEqualTypeOf<number>();
  // @ts-expect-error: params are required
  useStoreForm(members, "update", { initial: row });
});
