import {
  belongsTo,
  createResource,
  hasMany,
  invalidateStores,
  resetAllStores,
  shape,
  useResourceItem,
  useResourceList,
  useStoreRows,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { createSSRApp, defineComponent, h, nextTick, ref, Suspense } from "vue";
import { renderToString } from "vue/server-renderer";
import { testScope } from "../support/books";
import { batch, commentShape, deskApi, deskResources, smallDesk, times, userShape } from "../support/desk";
import { fakeClock, onScreen, settled, show } from "../support/screen";

const { users, labels, tickets, comments } = deskResources({ optimistic: true });
const assignee = belongsTo(users, "assigneeId");
const everything = {
  assignee,
  labels: belongsTo(labels, "labelIds"),
  comments: hasMany(comments, "ticketId", { include: { author: belongsTo(users, "author") } }),
};

async function showTickets(api, include, resource = tickets) {
  const list = onScreen(api.scope, () => useResourceList(resource, {}, { include }));
  await settled(list);
  return list;
}
const names = ({ rows }) => rows.value.map((row) => row.assignee?.name ?? row.assignee);
const children = ({ rows }) => rows.value.map((row) => row.comments.map(({ id }) => id));
const texts = ({ rows }) => rows.value.map((row) => row.comments.map(({ text }) => text).join());

describe("include", () => {
  it("has every level once it is awaited, and replaces a field of its own name", async () => {
    const api = await deskApi();
    const { rows, loading } = await api.scope.run(() => useResourceList(tickets, {}, { include: everything }));
    const author = api.data.users[0];
    expect(rows.value[1]).toEqual({
      ...api.data.tickets[1],
      assignee: api.data.users[1],
      labels: [api.data.labels[1]],
      comments: api.data.comments.slice(2, 4).map((comment) => ({ ...comment, author })),
    });
    expect(loading.value).toBe(false);
    expect(api.takeLog().sort()).toEqual([
      "GET /comments?ticketId__in=1,2,3",
      "GET /labels?id__in=1,2,3",
      "GET /tickets",
      "GET /users?id__in=1,2,3",
    ]);
  });

  it("works on one row and on live rows, and follows a resource to itself", async () => {
    const api = await deskApi();
    const boss = belongsTo(users, "bossId", { include: { boss: belongsTo(users, "bossId") } });
    const { row } = await api.scope.run(() => useResourceItem(users, 1, { include: { boss } }));
    expect(row.value.boss.boss.name).toBe("User 3");

    const include = { reports: hasMany(users, "bossId") };
    const { rows } = await api.scope.run(() => useStoreRows(users, "rows", { offset: 1, include }));
    expect(rows.value.map(({ id, reports }) => [id, reports.map((user) => user.id)])).toEqual([
      [2, [1]],
      [3, [2]],
    ]);
  });

  it("leaves the current list and row of the related resource alone", async () => {
    const api = await deskApi();
    await api.scope.run(() => users.action.list({ query: { id: 4 } }));
    await showTickets(api, { assignee });
    expect(api.scope.run(() => [users.view.list.value.map(({ id }) => id), users.view.current.value])).toEqual([
      [4],
      null,
    ]);
  });

  it.each([
    [{ user: belongsTo(users, "owner") }, /tickets\.rows: belongsTo names "owner", which is no field.*assigneeId/s],
    [{ all: hasMany(comments, "ticket") }, /comments\.rows: hasMany names "ticket", which is no field/],
    [{ user: users }, /include\.user is no relation.*belongsTo or hasMany/s],
  ])("refuses a relation that cannot work", async (include, message) => {
    const api = await deskApi();
    expect(() => api.scope.run(() => useStoreRows(tickets, "rows", { include }))).toThrow(message);
  });
});

describe("loading related rows", () => {
  it("asks once for the ids that are missing, where some are null, repeated or loaded", async () => {
    const api = await deskApi({
      users: times(12, (id) => ({ id, name: `User ${id}`, bossId: null })),
      tickets: times(50, (id) => ({ id, title: "", assigneeId: id % 13 || null, labelIds: [] })),
    });
    await api.scope.run(() => users.action.list({ query: { id__in: "2,3" } }));
    api.takeLog();
    const list = await showTickets(api, { assignee });
    expect(api.takeLog()).toEqual(["GET /tickets", "GET /users?id__in=1,4,5,6,7,8,9,10,11,12"]);
    expect(names(list)).toEqual(times(50, (id) => (id % 13 ? `User ${id % 13}` : null)));
  });

  it("loads together what several components miss in one tick", async () => {
    const api = await deskApi();
    await api.scope.run(() => tickets.action.list());
    const parts = times(3, (id) =>
      onScreen(api.scope, () =>
        useStoreRows(tickets, "rows", { where: (row) => row.id >= id, limit: 2, include: { assignee } }),
      ),
    );
    await settled(...parts);
    expect(api.takeLog()).toEqual(["GET /tickets", "GET /users?id__in=1,2,3"]);
    expect(names(parts[2])).toEqual(["User 3"]);
  });

  it("splits long ids to fit a URL, and reads every page before a row counts as missing", async () => {
    const longId = (number) => `a-rather-long-identifier-${String(number).padStart(11, "0")}`;
    const api = await deskApi({
      people: times(169, (number) => ({ id: longId(number), name: `Person ${number}` })),
      notes: times(170, (id) => ({ id, owner: longId(id) })),
    });
    const people = createResource({
      name: "people",
      url: "/people",
      shape: shape((f) => ({ id: f.string(), name: f.string() })),
      batch,
      unwrap: { list: "results" },
      paging: { kind: "page", size: 10, sizeParam: "size", total: "count" },
    });
    const notes = createResource({
      name: "notes",
      url: "/notes",
      shape: shape((f) => ({ id: f.number(), owner: f.string() })),
    });
    const list = await showTickets(api, { assignee: belongsTo(people, "owner") }, notes);
    expect(names(list)).toEqual([...times(169, (number) => `Person ${number}`), null]);
    expect(Math.max(...api.takeLog().map((line) => line.length))).toBeLessThan(2000);
  });

  it("gets each row by itself where there is no batch, six at a time", async () => {
    const api = await deskApi({
      users: times(14, (id) => ({ id, name: `User ${id}`, bossId: null })),
      tickets: times(14, (id) => ({ id, title: "", assigneeId: id, labelIds: [] })),
    });
    const plain = deskResources({ batch: undefined });
    const held = api.hold(/users/);
    const list = onScreen(api.scope, () =>
      useResourceList(plain.tickets, {}, { include: { assignee: belongsTo(plain.users, "assigneeId") } }),
    );
    for (let answered = 0; answered < 14; answered++) {
      await vi.waitUntil(() => held.length >= Math.min(answered + 6, 14), { interval: 1, timeout: 10_000 });
      await api.scope.run(() => plain.tickets.action.get({ params: { id: 1 } }));
      expect(held).toHaveLength(Math.min(answered + 6, 14));
      held[answered].answer();
    }
    await settled(list);
    expect(names(list)).toEqual(times(14, (id) => `User ${id}`));
  });

  it.each(["unmount", "logout"])("does not send the requests that still wait after %s", async (event) => {
    const api = await deskApi({
      users: [],
      tickets: times(20, (id) => ({ id, title: "", assigneeId: id, labelIds: [] })),
    });
    const plain = deskResources({ batch: undefined });
    const held = api.hold(/users/);
    const list = onScreen(api.scope, () =>
      useResourceList(plain.tickets, {}, { include: { assignee: belongsTo(plain.users, "assigneeId") } }),
    );
    await vi.waitUntil(() => held.length === 6, { timeout: 10_000 });
    if (event === "unmount") list.unmount();
    else api.scope.run(resetAllStores);
    for (const request of held) request.answer();
    await settled({ loading: api.scope.run(() => plain.users.action.get.loading) });
    await api.scope.run(() => plain.tickets.action.get({ params: { id: 1 } }));
    expect(held).toHaveLength(6);
  });

  it("filters by a field's name on the wire where there is no batch", async () => {
    const api = await deskApi({ ...smallDesk(), replies: [{ id: 1, ticket_id: 2 }] });
    const replies = createResource({
      name: "replies",
      url: "/replies",
      shape: shape((f) => ({ id: f.number(), ticketId: f.number().meta({ alias: "ticket_id" }) })),
    });
    expect(children(await showTickets(api, { comments: hasMany(replies, "ticketId") }))).toEqual([[], [1], []]);
    expect(api.takeLog()).toContain("GET /replies?ticket_id=2");
  });

  it.each([batch, undefined])("gives null for a missing row, and does not ask again", async (batch) => {
    const data = smallDesk();
    data.users.splice(1, 1);
    const api = await deskApi(data);
    const own = deskResources({ batch });
    const list = await showTickets(api, { assignee: belongsTo(own.users, "assigneeId") }, own.tickets);
    api.takeLog();
    api.scope.run(() => own.users.model.rows.patch({ id: 1, name: "Renamed" }));
    await settled(list);
    expect([names(list), list.error.value, api.takeLog()]).toEqual([["Renamed", null, "User 3"], null, []]);
  });

  it("shows the rows and the failure when a request fails, and tries again on refresh alone", async () => {
    const api = await deskApi();
    api.refuse(/users|comments/);
    const list = await showTickets(api, everything);
    expect([names(list), children(list)]).toEqual([Array(3).fill(null), [[], [], []]]);
    expect(list.rows.value[0].labels).toEqual([api.data.labels[0]]);
    expect([list.status.value, list.error.value]).toEqual(["success", expect.objectContaining({ status: 500 })]);
    api.takeLog();
    api.scope.run(() => tickets.model.rows.patch({ id: 1, title: "Other" }));
    await settled(list);
    expect(api.takeLog()).toEqual([]);

    api.refuse();
    await list.refresh();
    expect([names(list), list.error.value]).toEqual([["User 1", "User 2", "User 3"], null]);
  });

  it("loads what a new input or a write needs, and no more", async () => {
    const api = await deskApi();
    const id = ref(1);
    const list = onScreen(api.scope, () =>
      useResourceList(tickets, () => ({ query: { id: id.value } }), { include: { assignee } }),
    );
    await settled(list);
    id.value = 2;
    await settled(list);
    api.scope.run(() => tickets.model.rows.patch({ id: 2, assigneeId: 4 }));
    await settled(list);
    expect(names(list)).toEqual(["User 4"]);
    expect(api.takeLog().filter((line) => line.includes("users"))).toEqual(
      [1, 2, 4].map((id) => `GET /users?id__in=${id}`),
    );
  });

  it.each(["refresh", "invalidateStores"])("ends equal to the server after %s", async (way) => {
    const api = await deskApi();
    const list = await showTickets(api, everything);
    api.data.users[2].name = "Renamed";
    api.data.users.splice(1, 1);
    api.data.comments[2].ticketId = 3;
    api.data.comments[4].ticketId = 99;
    api.data.comments.shift();
    if (way === "refresh") await list.refresh();
    else api.scope.run(invalidateStores);
    await settled(list);
    expect(names(list)).toEqual(["User 1", null, "Renamed"]);
    expect(children(list)).toEqual([[11], [21], [20, 31]]);
  });

  it("asks again for rows that were invalidated while nothing showed them", async () => {
    const api = await deskApi();
    await api.scope.run(() => users.action.list({ query: { id: 1 } }));
    (await showTickets(api, { assignee })).unmount();
    for (const user of api.data.users) user.name = `Benutzer ${user.id}`;
    api.scope.run(invalidateStores);
    expect(names(await showTickets(api, { assignee }))).toEqual(["Benutzer 1", "Benutzer 2", "Benutzer 3"]);
  });

  it("tries a failed request again when the parents load again", async () => {
    const api = await deskApi();
    api.refuse(/users/);
    const list = await showTickets(api, { assignee });
    api.refuse();
    api.scope.run(() => tickets.action.list.invalidate());
    await settled(list);
    expect([names(list)[0], list.error.value]).toEqual(["User 1", null]);
  });

  it("shows cached children at once on a later visit, and asks again unless they are fresh", async () => {
    for (const [staleTime, requests] of [
      [0, 1],
      [60_000, 0],
    ]) {
      const api = await deskApi();
      const own = deskResources({ staleTime });
      const include = { comments: hasMany(own.comments, "ticketId") };
      (await showTickets(api, include, own.tickets)).unmount();
      api.takeLog();
      const again = onScreen(api.scope, () => useResourceList(own.tickets, {}, { include }));
      expect(children(again)[0]).toEqual([10, 11]);
      await settled(again);
      expect(api.takeLog().filter((line) => line.includes("comments"))).toHaveLength(requests);
    }
  });

  it("takes the parameters of a nested resource", async () => {
    const data = smallDesk();
    const api = await deskApi({ ...data, pins: [{ id: 1, commentId: 21 }] });
    const nested = createResource({
      name: "nested",
      url: "/tickets/:ticket/comments",
      shape: commentShape,
      perParent: true,
    });
    const pins = createResource({
      name: "pins",
      url: "/pins",
      shape: shape((f) => ({ id: f.number(), commentId: f.number() })),
    });
    const list = await showTickets(
      api,
      { comment: belongsTo(nested, "commentId", { params: () => ({ ticket: 2 }) }) },
      pins,
    );
    expect([list.rows.value[0].comment, api.takeLog()[1]]).toEqual([data.comments[3], "GET /tickets/2/comments/21"]);
  });

  it("keeps related rows for as long as they are on screen, and drops them afterwards", async () => {
    const advance = fakeClock();
    const api = await deskApi();
    const list = await showTickets(api, everything);
    const before = list.rows.value;
    api.takeLog();
    await advance(30 * 60_000);
    expect(list.rows.value).toBe(before);
    expect(api.takeLog()).toEqual([]);
    list.unmount();
    await advance(11 * 60_000);
    expect(api.scope.run(() => [users, labels, comments].flatMap(({ model }) => model.rows.value))).toEqual([]);
  });
});

describe("writes to related rows", () => {
  it("renders just the rows that show a renamed user, and sends just the write", async () => {
    const api = await deskApi();
    const rendered = [];
    const Row = defineComponent({
      props: ["ticket"],
      setup: (props) => () => (rendered.push(props.ticket.id), props.ticket.assignee?.name),
    });
    let list;
    const { element } = show(api.scope, {
      setup() {
        list = useResourceList(tickets, {}, { include: everything });
        return () => list.rows.value.map((ticket) => h(Row, { ticket, key: ticket.id }));
      },
    });
    await settled(list);
    rendered.length = 0;
    api.takeLog();
    await api.scope.run(() => users.action.update({ params: { id: 2 }, body: { name: "Renamed" } }));
    await settled(list);
    expect([element.textContent, [...new Set(rendered)]]).toEqual(["User 1RenamedUser 3", [2]]);
    expect(api.takeLog()).toEqual(["PATCH /users/2"]);
  });

  const before = [
    [10, 11],
    [20, 21],
    [30, 31],
  ];
  it.each([
    [
      "create",
      { body: { ticketId: 2, author: 1, text: "New" } },
      [
        [10, 11],
        [20, 21, expect.any(Number)],
        [30, 31],
      ],
    ],
    ["update", { params: { id: 10 }, body: { ticketId: 3 } }, [[11], [20, 21], [10, 30, 31]]],
    ["delete", { params: { id: 20 } }, [[10, 11], [21], [30, 31]]],
  ])("follows a child's optimistic %s at once, on rollback and on success", async (action, call, after) => {
    const api = await deskApi();
    const list = await showTickets(api, everything);
    const held = api.hold(/^(?!GET)/);
    for (const [outcome, expected] of [
      ["refuse", before],
      ["answer", after],
    ]) {
      const write = api.scope.run(() => comments.action[action](call)).catch(() => {});
      expect(children(list)).toEqual(after);
      (await vi.waitUntil(() => held.shift(), { timeout: 10_000 }))[outcome]();
      await write;
      expect(children(list)).toEqual(expected);
    }
  });

  it("joins rows that have only temporary ids, and never sends those", async () => {
    const api = await deskApi();
    const list = await showTickets(api, everything);
    api.takeLog();
    const held = api.hold(/POST \/tickets/);
    const created = api.scope.run(() => tickets.action.create({ body: { title: "New", assigneeId: 1, labelIds: [] } }));
    const ticketId = list.rows.value[3].id;
    const child = api.scope.run(() => comments.action.create({ body: { ticketId, author: 1, text: "First" } }));
    expect(texts(list)[3]).toBe("First");
    (await vi.waitUntil(() => held.shift(), { timeout: 10_000 })).answer();
    await created;
    expect(texts(list)[3]).toBe("First");
    await child;
    await settled(list);
    expect(children(list)[3]).toEqual([1002]);
    expect(api.takeLog().join()).not.toContain(String(ticketId));
  });

  it("shows a child again whose delete is refused after a refresh", async () => {
    const api = await deskApi();
    const list = await showTickets(api, everything);
    const held = api.hold(/DELETE/);
    const deleted = api.scope.run(() => comments.action.delete({ params: { id: 10 } })).catch(() => {});
    await list.refresh();
    (await vi.waitUntil(() => held.shift(), { timeout: 10_000 })).refuse();
    await deleted;
    expect(children(list)).toEqual(before);
  });

  it("does not ask for a row whose delete is pending", async () => {
    const api = await deskApi();
    const list = await showTickets(api, { assignee });
    api.takeLog();
    const deleted = api.scope.run(() => users.action.delete({ params: { id: 2 } }));
    const later = onScreen(api.scope, () => useStoreRows(tickets, "rows", { include: { assignee } }));
    await deleted;
    await settled(list, later);
    expect([names(list), api.takeLog()]).toEqual([["User 1", null, "User 3"], ["DELETE /users/2"]]);
  });
});

describe("a nested list", () => {
  const nestedComments = (options) =>
    createResource({
      name: "nested",
      url: "/tickets/:ticket/comments",
      shape: commentShape,
      optimistic: true,
      ...options,
    });

  it.each([false, true])(
    "takes a new child at once, and refetches that parent alone (perParent: %s)",
    async (perParent) => {
      const api = await deskApi();
      const nested = nestedComments({ perParent });
      const list = await showTickets(api, { comments: hasMany(nested, ({ id }) => ({ params: { ticket: id } })) });
      expect(children(list)).toEqual([
        [10, 11],
        [20, 21],
        [30, 31],
      ]);
      api.takeLog();
      const write = api.scope.run(() =>
        nested.action.create({ params: { ticket: 2 }, body: { ticketId: 2, author: 1, text: "New" } }),
      );
      expect(texts(list)[1]).toBe("Comment 0,Comment 1,New");
      await write;
      await settled(list);
      expect(children(list)).toEqual([
        [10, 11],
        [20, 21, 1001],
        [30, 31],
      ]);
      expect(api.takeLog()).toEqual(["POST /tickets/2/comments", "GET /tickets/2/comments"]);
    },
  );

  it.each([undefined, (row, query) => row.ticketId === query.ticketId])(
    "by a query follows a moved child",
    async (matches) => {
      const api = await deskApi();
      const own = deskResources({ optimistic: true, matches }).comments;
      const list = await showTickets(api, { comments: hasMany(own, ({ id }) => ({ query: { ticketId: id } })) });
      const write = api.scope.run(() => own.action.update({ params: { id: 31 }, body: { ticketId: 1 } }));
      if (matches) expect(children(list)).toEqual([[10, 11, 31], [20, 21], [30]]);
      await write;
      await settled(list);
      expect(children(list)).toEqual([[10, 11, 31], [20, 21], [30]]);
    },
  );
});

describe("embedded rows", () => {
  const withEmbedded = (assigneeShape, options = {}) =>
    createResource({
      ...options,
      name: "cards",
      url: "/cards",
      shape: shape((f) => ({ id: f.number(), assignee: assigneeShape.nullable() })),
    });
  const cards = withEmbedded(userShape);
  const include = { assignee: belongsTo(users, "assignee") };
  function embeddingDesk(pick = (user) => user) {
    const data = smallDesk();
    const cards = [1, 2, 1].map((id, at) => ({ id: at + 1, assignee: pick({ ...data.users[id - 1] }) }));
    return deskApi({ ...data, cards });
  }

  it.each(["with the list", "before it"])("go into their resource with no request, when they come %s", async (when) => {
    const api = await embeddingDesk();
    if (when === "before it") await api.scope.run(() => cards.action.list());
    const list = await showTickets(api, include, cards);
    expect(new Set(api.takeLog())).toEqual(new Set(["GET /cards"]));
    expect(api.scope.run(() => users.model.rows.value)).toEqual(api.data.users.slice(0, 2));
    await api.scope.run(() => users.action.update({ params: { id: 1 }, body: { name: "Renamed" } }));
    expect(names(list)).toEqual(["Renamed", "User 2", "Renamed"]);
  });

  it("bring news with a refetch, but do not undo a later write", async () => {
    const api = await embeddingDesk();
    const list = await showTickets(api, include, cards);
    api.data.cards[1].assignee.name = "Renamed elsewhere";
    const held = api.hold(/cards/);
    const refreshed = list.refresh();
    await api.scope.run(() => users.action.update({ params: { id: 1 }, body: { name: "Renamed here" } }));
    (await vi.waitUntil(() => held.shift(), { timeout: 10_000 })).answer();
    await refreshed;
    expect(names(list)).toEqual(["Renamed here", "Renamed elsewhere", "Renamed here"]);

    const later = onScreen(api.scope, () => useStoreRows(cards, "rows", { include }));
    await nextTick();
    expect(names(later)[0]).toBe("Renamed here");
  });

  it("return to a default, once the server is known to send that field", async () => {
    const api = await embeddingDesk();
    const lenient = shape((f) => ({ id: f.number(), name: f.string(), bossId: f.number().nullable().default(null) }));
    const people = createResource({ name: "people", url: "/users", shape: lenient });
    const list = await showTickets(api, { assignee: belongsTo(people, "assignee") }, withEmbedded(lenient));
    api.data.cards[1].assignee.bossId = null;
    await list.refresh();
    expect(list.rows.value[1].assignee.bossId).toBe(null);
  });

  it("of a write that is refused never enter their resource", async () => {
    const api = await embeddingDesk();
    const optimistic = withEmbedded(userShape, { optimistic: true });
    const list = await showTickets(api, include, optimistic);
    api.refuse(/PATCH/, 422);
    const body = { assignee: { id: 77, name: "Nobody", bossId: null } };
    const write = api.scope.run(() => optimistic.action.update({ params: { id: 1 }, body }));
    expect(names(list)[0]).toBe("Nobody");
    await expect(write).rejects.toMatchObject({ status: 422 });
    expect(api.scope.run(() => users.model.rows.value.map(({ id }) => id))).toEqual([1, 2]);
  });

  it("stay deleted", async () => {
    const api = await embeddingDesk();
    const list = await showTickets(api, include, cards);
    await api.scope.run(() => users.action.delete({ params: { id: 1 } }));
    await settled(list);
    expect(names(list)).toEqual([null, "User 2", null]);
  });

  it("show as they are when they lack fields, and erase none of a held row's", async () => {
    const api = await embeddingDesk(({ id, name }) => ({ id, name: `${name}, newer` }));
    await api.scope.run(() => users.action.get({ params: { id: 1 } }));
    const list = await showTickets(api, include, withEmbedded(shape.pick(userShape, { id: true, name: true })));
    const whole = { id: 1, name: "User 1, newer", bossId: 2 };
    expect(list.rows.value.map((card) => card.assignee)).toEqual([whole, { id: 2, name: "User 2, newer" }, whole]);
    expect(api.scope.run(() => users.model.rows.value)).toEqual([whole]);
  });

  it("do not put a default in place of a value that they left out", async () => {
    const api = await embeddingDesk(({ id, name }) => ({ id, name }));
    const lenient = shape((f) => ({ id: f.number(), name: f.string(), bossId: f.number().nullable().default(null) }));
    const people = createResource({ name: "people", url: "/users", shape: lenient });
    await api.scope.run(() => people.action.get({ params: { id: 1 } }));
    const list = await showTickets(api, { assignee: belongsTo(people, "assignee") }, withEmbedded(lenient));
    expect(list.rows.value[0].assignee.bossId).toBe(2);
  });
});

describe("server rendering", () => {
  const pageOf = (awaits) =>
    defineComponent({
      async setup() {
        const list = useResourceList(tickets, {}, { include: everything });
        if (awaits) await list;
        const line = (row) =>
          `${row.assignee?.name} ${row.labels.length} ${row.comments.map(({ author }) => author?.name)}`;
        return () =>
          h("p", `${list.error.value?.status} ${list.loading.value}: ${list.rows.value.map(line).join("; ")}`);
      },
    });

  it.each([true, false])(
    "hydrates with no request, also what is missing or has failed (awaited: %s)",
    async (awaits) => {
      const data = smallDesk();
      data.users.splice(1, 1);
      data.comments.splice(4);
      data.comments[0].author = 4;
      const api = await deskApi(data);
      api.refuse(/labels/, 403);
      const Page = pageOf(awaits);
      const root = { render: () => h(Suspense, () => h(Page)) };
      const html = await renderToString(createSSRApp(root).use(api.scope));
      expect(html).toBe("<p>403 false: User 1 0 User 4,User 1; undefined 0 User 1,User 1; User 3 0 </p>");
      expect(api.takeLog()).toHaveLength(5);

      const browser = testScope(api.config);
      browser.hydrate(structuredClone(api.scope.serialize()));
      const element = Object.assign(document.createElement("div"), { innerHTML: html });
      const app = createSSRApp(root).use(browser);
      app.mount(element);
      await browser.run(() => tickets.action.get({ params: { id: 1 } }));
      expect([element.innerHTML, api.takeLog()]).toEqual([html, ["GET /tickets/1"]]);
      app.unmount();
    },
  );
});
