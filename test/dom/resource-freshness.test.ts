import { configureStores, createStore, invalidateStores, useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { book, bookShape, withApi } from "../support/books";
import { bookResource, idsOf, restApi, someBooks, titlesOf, withRest } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";

const books = bookResource({ staleTime: 60_000 });
const params = { id: 1 };

describe("reads in another language", () => {
  const translate = ({ headers }) => [book(1, { title: headers["x-tenant"] ?? headers["accept-language"] })];
  const plain = createStore({
    name: "plain",
    model: ({ many }) => ({ list: many(bookShape) }),
    view: ({ from }) => ({ list: from("list") }),
    action: ({ api }) => ({ list: api.get({ url: "/books", staleTime: 60_000 }, { model: "list", mode: "add" }) }),
  });
  let language;
  const header = () => ({ "accept-language": language, "x-request": String(Math.random()) });
  const WAYS = {
    "the call": (store) => store.action.list({ headers: header() }),
    "the config": (store) => (configureStores({ action: { headers: header() } }), store.action.list()),
    "a function": (store) => (configureStores({ action: { headers: header } }), store.action.list()),
    "an async function": (store) => (
      configureStores({ action: { headers: async () => header() } }),
      store.action.list()
    ),
    "a header that vary names": (store) => store.action.list({ vary: "X-Tenant", headers: { "x-tenant": language } }),
  };

  it.each(Object.keys(WAYS))("get their own reply, when it is set by %s", async (way) => {
    for (const store of [books, plain]) {
      await withApi(translate, async (server) => {
        for (language of ["nb-NO", "nb-NO", "de-AT", "nb-NO"]) {
          await WAYS[way](store);
          expect(titlesOf(store.view.list)).toEqual([language]);
        }
        expect(server.requests).toHaveLength(3);
      });
    }
  });

  it("leave the header's value out of the payload", () =>
    withRest(async (api) => {
      await books.action.list({
        vary: ["x-tenant"],
        headers: { "x-tenant": "secret-tenant", "accept-language": "nb-NO" },
      });
      expect(JSON.stringify(api.scope.serialize())).not.toMatch(/secret-tenant|nb-NO/);
    }));
});

it("runs the queries on screen again on invalidateStores, and makes the rest stale", async () => {
  const api = await restApi();
  const list = onScreen(api.scope, () => useResourceList(books));
  await Promise.all([settled(list), books.action.get({ params })]);
  api.takeLog();
  invalidateStores();
  await settled(list);
  expect(api.takeLog()).toEqual(["GET /books"]);
  await books.action.get({ params });
  expect(api.takeLog()).toEqual(["GET /books/1"]);
});

it.each([
  ["the whole row", (row) => row, []],
  ["some fields", ({ id, price }) => ({ id, price }), ["GET /books/1"]],
])("after an update that is answered with %s, a get sends %j", (_, reply, requests) =>
  withRest(
    async (api) => {
      await books.action.update({ params, body: { price: 1 } });
      expect(await books.action.get({ params: { id: "1" } })).toEqual(book(1, { price: 1 }));
      expect(api.takeLog().slice(1)).toEqual(requests);
    },
    someBooks(1),
    { item: (row, { method }) => (method === "GET" ? row : reply(row)) },
  ),
);

it("takes a 304 to a conditional request as a success, and keeps the rows", () =>
  withApi(
    ({ path, headers, json }) => {
      if (headers["if-none-match"] || headers["x-odd"]) return json(undefined, 304);
      return path === "/books" ? someBooks(2) : book(1);
    },
    async () => {
      const call = { staleTime: 0, headers: { "If-None-Match": '"1"' } };
      await books.action.list();
      expect(await books.action.list(call)).toEqual(someBooks(2));
      expect(await books.action.get({ ...call, params })).toEqual(book(1));
      expect([books.view.list.value, books.action.list.status.value]).toEqual([someBooks(2), "success"]);
      await expect(books.action.list({ staleTime: 0, headers: { "x-odd": "1" } })).rejects.toMatchObject({
        status: 304,
      });
    },
  ));

it.each([
  [[401, 419], 419, 1],
  [undefined, 419, 0],
  [[419], 401, 0],
])("with unauthorized: %j, a %i renews the credentials %i times", async (unauthorized, status, count) => {
  let renewals = 0;
  await withApi(
    ({ json }) => (renewals ? [] : json({}, status)),
    async () => expect(await books.action.list().catch((error) => error.status)).toEqual(count ? [] : status),
    { action: { unauthorized, onUnauthorized: () => renewals++ } },
  );
  expect(renewals).toBe(count);
});

describe("writes that overlap", () => {
  async function deleteAll(ids) {
    const api = await restApi(someBooks(7));
    const list = onScreen(api.scope, () => useResourceList(books));
    await settled(list);
    api.takeLog();
    api.hold(/DELETE/);
    const deletes = ids.map((id) => books.action.delete({ params: { id } }).catch(() => {}));
    const refetches = async () => (await settled(list), api.takeLog().filter((line) => line.startsWith("GET")).length);
    return { api, list, deletes, refetches };
  }

  it("share one refetch, also when the last one fails", async () => {
    const ids = [3, 4, 5, 6, 7];
    const { api, list, deletes, refetches } = await deleteAll(ids);
    for (const [index, id] of ids.entries()) {
      (await api.next(new RegExp(`/${id}$`)))[id === 7 ? "refuse" : "answer"]();
      await deletes[index];
    }
    expect([await refetches(), idsOf(list.rows)]).toEqual([1, [1, 2, 7]]);
  });

  it("do not wait for a slow one for more than two seconds", async () => {
    const pass = fakeClock();
    const { api, deletes, refetches } = await deleteAll([1, 2]);
    (await api.next(/1$/)).answer();
    await deletes[0];
    await pass(1999);
    expect(await refetches()).toBe(0);
    await pass(1);
    expect(await refetches()).toBe(1);
  });
});

describe("a poll during an optimistic create", () => {
  const optimistic = bookResource({ optimistic: true });

  async function pollDuringCreate() {
    const api = await restApi(someBooks(1), { save: (row) => ({ ...row, title: row.title.toUpperCase() }) });
    const list = onScreen(api.scope, () => useResourceList(optimistic));
    await settled(list);
    api.hold(/POST/);
    const creating = optimistic.action.create({ body: { title: "New", price: 1 } }).catch(() => {});
    const post = await api.next();
    return { api, list, creating, post };
  }

  it("shows the row once throughout", async () => {
    const { list, creating, post } = await pollDuringCreate();
    post.apply();
    await list.refresh();
    expect([titlesOf(list.rows), list.total.value]).toEqual([["Book 1", "New"], 2]);
    post.answer();
    await creating;
    expect(titlesOf(list.rows)).toEqual(["Book 1", "NEW"]);
  });

  it("takes no equal row of someone else for its own", async () => {
    const { api, list, creating, post } = await pollDuringCreate();
    api.rows.push({ id: 50, title: "New", price: 1 });
    await list.refresh();
    post.answer();
    await creating;
    expect(idsOf(list.rows)).toEqual([1, 50, 2]);
  });

  it("holds other rows back for ten seconds at most", async () => {
    const pass = fakeClock();
    const { api, list } = await pollDuringCreate();
    api.rows.push(book(50));
    await list.refresh();
    await pass(10_000);
    expect(titlesOf(list.rows)).toEqual(["Book 1", "Book 50", "New"]);
  });
});
