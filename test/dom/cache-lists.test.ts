import { belongsTo, createResource, hasMany, realtime, transaction, useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { ref } from "vue";
import * as z from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { livePage, manualSource, ticket, ticketShape } from "../support/realtime";
import { bookResource, idsOf, restApi, someBooks } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";
import { serve } from "../support/server";

const ignore = () => {};

describe("pages that have moved", () => {
  const slice = (rows, { query }) => {
    const start = query.has("offset") ? +query.get("offset") : (query.get("page") - 1) * 4;
    return { data: rows.slice(start, start + 4), total: rows.length };
  };
  const paged = (kind, options = {}) =>
    bookResource({ unwrap: { list: "data" }, paging: { kind, size: 4, total: "total" }, ...options });

  it.each([
    ["page", 0],
    ["offset", 0],
    ["page", 60_000],
  ])("skip no row when others were deleted before loadMore, by %s with staleTime %i", async (kind, staleTime) => {
    const api = await restApi(someBooks(8), { list: slice });
    const books = paged(kind, { staleTime });
    const list = onScreen(api.scope, () => useResourceList(books));
    await settled(list);
    api.rows.splice(1, 2);
    await list.loadMore();
    expect([idsOf(list.rows), list.total.value, list.hasMore.value]).toEqual([[1, 4, 5, 6, 7, 8], 6, false]);
  });

  it("skip no row when more were added at the end than deleted at the start", async () => {
    const api = await restApi(someBooks(8), { list: slice });
    const books = paged("page");
    const list = onScreen(api.scope, () => useResourceList(books));
    await settled(list);
    api.rows.splice(0, 8, ...someBooks(11).slice(2));
    await list.loadMore();
    expect(idsOf(list.rows)).toEqual([3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it("skip no row when one is deleted between two requests of all", async () => {
    const api = await restApi(someBooks(10), { list: slice });
    const books = paged("page");
    api.hold(/page=2/);
    const list = onScreen(api.scope, () => useResourceList(books, {}, { all: true }));
    const second = await api.next();
    api.hold(false);
    api.rows.shift();
    second.answer();
    await settled(list);
    expect(idsOf(list.rows)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it.each([
    ["one after the other", true],
    ["by loadMore", false],
  ])("end at page 4 of 50 rows, with the server's own size of 15, %s", async (_, isNumbered) => {
    const list = (rows, { query }) => ({ data: rows.slice((query.get("page") - 1) * 15).slice(0, 15), total: 50 });
    const api = await restApi(someBooks(50), { list });
    const books = bookResource({ unwrap: { list: "data" }, paging: { kind: "page", total: "total" } });
    const page = ref(3);
    const shown = onScreen(api.scope, () => useResourceList(books, () => ({ query: { page: page.value } })));
    await settled(shown);
    expect(shown.hasMore.value).toBe(true);
    if (isNumbered) page.value = 4;
    else await shown.loadMore();
    await settled(shown);
    expect([idsOf(shown.rows).slice(-5), shown.hasMore.value]).toEqual([[46, 47, 48, 49, 50], false]);
    expect(api.takeLog()).toEqual(["GET /books?page=3", "GET /books?page=4"]);
  });
});

describe("a list that gives fewer fields than another", () => {
  const owner = z.object({ id: z.number(), name: z.string(), email: z.string().optional() });
  const ann = { id: 7, name: "Ann", email: "ann@example.com" };

  it.each([
    ["an optional field", z.object({ id: z.number(), title: z.string(), owner: owner.optional() }), undefined],
    ["a default", z.object({ id: z.number(), title: z.string(), owner: owner.nullable().default(null) }), undefined],
    ["a loose shape's field", z.looseObject({ id: z.number(), title: z.string() }), undefined],
    ["a nested field", z.object({ id: z.number(), title: z.string(), owner }), { id: 7, name: "Ann" }],
  ])("leaves %s alone", async (_, shape, light) => {
    let title = "Old";
    const server = await serve(({ query }) => [{ id: 1, title, owner: query.has("expand") ? ann : light }]);
    const scope = testScope({ action: { endpoint: server.url } });
    const docs = createResource({ name: "docs", url: "/docs", shape });
    const expanded = onScreen(scope, () => useResourceList(docs, { query: { expand: "owner" } }));
    await settled(expanded);
    title = "New";
    await settled(onScreen(scope, () => useResourceList(docs)));
    expect(expanded.rows.value).toEqual([{ id: 1, title: "New", owner: ann }]);
  });

  it("still clears a field that it once had", async () => {
    const api = await restApi([ticket(1, { note: "Soon" })]);
    const tickets = createResource({ name: "tickets", url: "/tickets", shape: ticketShape });
    const list = onScreen(api.scope, () => useResourceList(tickets));
    await settled(list);
    api.rows[0] = ticket(1);
    await list.refresh();
    expect(list.rows.value[0].note).toBeUndefined();
  });
});

describe("a row that two parents embed", () => {
  const person = z.object({ id: z.number(), name: z.string() });
  const cast = person.extend({ pivot: z.object({ role: z.string() }), credit: z.string() });

  it.each([
    ["lacks", person],
    ["declares", cast.partial({ pivot: true, credit: true })],
  ])("keeps each parent's own fields, where its shape %s them", async (_, shape) => {
    const server = await serve(({ method, path, body }) => {
      if (method === "PATCH") return { id: 3, ...body };
      if (path === "/people/3") return { id: 3, name: "Bea" };
      return ["lead", "extra"].map((role, index) => ({
        id: index + 1,
        cast: [{ id: 3, name: "Ann", pivot: { role }, credit: role.toUpperCase() }],
      }));
    });
    const scope = testScope({ action: { endpoint: server.url } });
    const people = createResource({ name: "people", url: "/people", shape });
    const films = createResource({
      name: "films",
      url: "/f",
      shape: z.object({ id: z.number(), cast: z.array(cast) }),
    });
    const list = onScreen(scope, () => useResourceList(films, {}, { include: { cast: belongsTo(people, "cast") } }));
    const shown = () => list.rows.value.map(({ cast: [one] }) => `${one.name} ${one.pivot.role} ${one.credit}`);
    await settled(list);
    expect(shown()).toEqual(["Ann lead LEAD", "Ann extra EXTRA"]);

    await scope.run(() => people.action.update({ params: { id: 3 }, body: { name: "Bea" } }));
    await scope.run(() => people.action.get({ params: { id: 3 } }));
    expect(shown()).toEqual(["Bea lead LEAD", "Bea extra EXTRA"]);
    expect(scope.run(() => people.model.rows.value)).toEqual([{ id: 3, name: "Bea" }]);
  });
});

describe("a transaction", () => {
  async function pageWithUnlistedRow() {
    const page = await livePage({}, { rest: { list: (rows) => rows.filter(({ id }) => id !== 9) } });
    page.api.rows.push(ticket(9));
    await page.run(() => page.tickets.action.get({ params: { id: 9 } }));
    return { ...page, patch: () => page.tickets.model.rows.patch({ id: 9, title: "Edited" }) };
  }

  it("that throws puts no row into a list", async () => {
    const { run, patch, ids } = await pageWithUnlistedRow();
    const failing = () => {
      transaction(patch);
      expect(ids()).toEqual([1, 2, 3, 9]);
      throw new Error("No");
    };
    expect(() => run(() => transaction(failing))).toThrow("No");
    expect(ids()).toEqual([1, 2, 3]);
  });

  it("that ends does", async () => {
    const { run, patch, ids } = await pageWithUnlistedRow();
    run(() => transaction(patch));
    expect(ids()).toEqual([1, 2, 3, 9]);
  });
});

describe("an event", () => {
  it.each([
    ["a delete", { type: "delete", id: JSON.parse("9007199254740993") }],
    ["a patch", { type: "patch", row: { id: JSON.parse("9007199254740993"), title: "Wrong" } }],
  ])("that is %s with an id too large to be exact is reported, and the store refetches", async (_, event) => {
    const advance = fakeClock();
    const api = await restApi([{ id: "9007199254740992", title: "Mine" }]);
    const feed = manualSource();
    const shape = z.object({ id: z.coerce.string(), title: z.string() });
    const notes = createResource({ name: "notes", url: "/notes", shape, extensions: [realtime(feed.source)] });
    const list = onScreen(api.scope, () => useResourceList(notes));
    await settled(list);
    api.takeLog();
    feed.push(event);
    await advance(20);
    expect(list.rows.value).toEqual(api.rows);
    expect(takeLogs()).toEqual([expect.stringContaining("notes.realtime: an event has an id that is too large")]);
    await advance(100);
    await settled(list);
    expect(api.takeLog()).toEqual(["GET /notes"]);
  });

  it.each([true, false])("of one parent does not wait for a create under another, perParent: %s", async (perParent) => {
    const advance = fakeClock();
    const api = await restApi([]);
    const feed = manualSource();
    const options = { shape: ticketShape, perParent, optimistic: true, matches: () => true };
    const tickets = createResource({ name: "t", url: "/p/:p/t", ...options, extensions: [realtime(feed.source)] });
    const [a, b] = ["a", "b"].map((p) => onScreen(api.scope, () => useResourceList(tickets, { params: { p } })));
    await settled(a, b);
    api.hold();
    api.scope.run(() => tickets.action.create({ params: { p: "a" }, body: { title: "Mine" } })).catch(ignore);
    feed.push([
      { type: "upsert", row: ticket(5), params: { p: "b" } },
      { type: "upsert", row: ticket(6, { title: "Mine" }), params: { p: "a" } },
    ]);
    await advance(20);
    expect([a.rows.value.length, idsOf(b.rows)]).toEqual([1, [5]]);
  });

  it("brings a row into its list without matches, though a get had cached it", async () => {
    const page = await livePage({ matches: undefined });
    page.api.rows.push(ticket(4));
    await page.run(() => page.tickets.action.get({ params: { id: 4 } }));
    await page.push({ type: "upsert", row: ticket(4) });
    await page.settle();
    expect(page.ids()).toEqual([1, 2, 3, 4]);
  });
});

describe("an update by PUT that is answered without its row", () => {
  it.each([
    ["204", undefined, 204],
    ["an acknowledgement", { status: "success" }, 200],
  ])("keeps the row that it had loaded, with the change, after %s", async (_, reply, status) => {
    const server = await serve((request) => (request.method === "PUT" ? request.json(reply, status) : ticket(1)));
    const tickets = createResource({ name: "t", url: "/t", shape: ticketShape, routes: { update: { method: "PUT" } } });
    await testScope({ action: { endpoint: server.url } }).run(async () => {
      const saved = await tickets.action.update({ params: { id: 1 }, body: { title: "New" } });
      expect([saved, tickets.model.rows.value]).toEqual([ticket(1, { title: "New" }), [ticket(1, { title: "New" })]]);
    });
  });
});

describe("a refetch that fails", () => {
  async function afterWrite() {
    const advance = fakeClock();
    const api = await restApi(someBooks(1));
    const books = bookResource({ request: { retry: false } });
    const list = onScreen(api.scope, () => useResourceList(books));
    await settled(list);
    api.rows.push(someBooks(5)[4]);
    api.hold(/GET/);
    const write = () => api.scope.run(() => books.action.update({ params: { id: 1 }, body: { title: "New" } }));
    await write();
    async function refuse(status, headers?) {
      (await api.next()).request.json({}, status, headers);
      await settled(list);
      api.takeLog();
    }
    async function requestsAfter(ms) {
      await advance(ms);
      return +list.loading.value;
    }
    return { api, list, write, refuse, requestsAfter };
  }

  it.each([429, 503])("with %i is tried again, each time later, until it lands", async (status) => {
    const { api, list, refuse, requestsAfter } = await afterWrite();
    for (const wait of [4000, 8000, 16_000]) {
      await refuse(status);
      expect([await requestsAfter(wait / 2 - 1), await requestsAfter(wait / 2 + 1)]).toEqual([0, 1]);
    }
    (await api.next()).answer();
    await settled(list);
    expect([idsOf(list.rows), list.error.value, await requestsAfter(120_000)]).toEqual([[1, 5], null, 0]);
  });

  it("waits for Retry-After, though another write comes", async () => {
    const { write, refuse, requestsAfter } = await afterWrite();
    await refuse(429, { "retry-after": "90" });
    await write();
    expect([await requestsAfter(89_000), await requestsAfter(1000)]).toEqual([0, 1]);
  });

  it("is not tried again after a refusal, nor once its component has gone", async () => {
    const refused = await afterWrite();
    await refused.refuse(403);
    expect(await refused.requestsAfter(60_000)).toBe(0);
    const left = await afterWrite();
    await left.refuse(503);
    left.list.unmount();
    expect(await left.requestsAfter(60_000)).toBe(0);
  });

  it("is tried again for the list of a relation", async () => {
    const advance = fakeClock();
    const api = await restApi([ticket(1)]);
    const options = { shape: ticketShape, request: { retry: false } };
    const parents = createResource({ name: "parents", url: "/parents", ...options });
    const children = createResource({ name: "children", url: "/children", ...options });
    const include = { children: hasMany(children, () => ({ query: { status: "open" } })) };
    const list = onScreen(api.scope, () => useResourceList(parents, {}, { include }));
    await settled(list);
    api.hold(/GET/);
    await api.scope.run(() => children.action.create({ body: { title: "New" } }));
    api.rows.push(ticket(3));
    (await api.next()).refuse(503);
    api.hold(false);
    await settled(list);
    await advance(4000);
    await settled(list);
    expect(list.rows.value[0].children.map(({ id }) => id)).toEqual([1, 2, 3]);
  });
});

it("lands a list that takes over ten seconds, while events keep coming", async () => {
  const page = await livePage({ matches: undefined });
  const add = (id) => (page.api.rows.push(ticket(id)), page.push({ type: "upsert", row: ticket(id) }));
  page.api.hold(/GET/);
  await add(4);
  await page.advance(600);
  const slow = await page.api.next();
  slow.apply();
  for (let id = 5; id < 30; id++) {
    await add(id);
    await page.advance(1000);
  }
  slow.answer();
  await expect.poll(page.ids).toEqual([1, 2, 3, 4]);
});

it("loads a related row again that was cached before a gap, and is shown after it", async () => {
  const page = await livePage();
  const links = createResource({ name: "links", url: "/links", shape: z.object({ id: z.number(), to: z.number() }) });
  page.list.unmount();
  page.api.rows.splice(0, 3, { ...ticket(1, { title: "Missed" }), to: 1 });
  page.feed.setStatus("connecting");
  page.feed.setStatus("open");
  const include = { ticket: belongsTo(page.tickets, "to") };
  const list = onScreen(page.api.scope, () => useResourceList(links, {}, { include }));
  await settled(list);
  expect(list.rows.value[0].ticket.title).toBe("Missed");
});

it("leaves the values of a loose record's other keys as they came, and sends them so", async () => {
  const stamps = { at_start: "2027-03-01T00:00:00.000Z", label: "2027-03-02T00:00:00.000Z" };
  const api = await restApi([{ id: 1, stamps }]);
  const shape = z.object({ id: z.number(), stamps: z.looseRecord(z.string().regex(/^at_/), z.date()) });
  const runs = createResource({ name: "runs", url: "/runs", shape });
  const [row] = await api.scope.run(() => runs.action.list());
  expect(row.stamps).toEqual({ at_start: new Date(stamps.at_start), label: stamps.label });
  await api.scope.run(() => runs.action.update({ params: { id: 1 }, body: { stamps: row.stamps } }));
  expect(api.requests[1].body).toEqual({ stamps });
});
