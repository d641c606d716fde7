import {
  createResource,
  createStore,
  history,
  persist,
  resetAllStores,
  resetStore,
  useStoreAction,
  useStoreHistory,
} from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape, bookStore, testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";

const cart = createStore({
  name: "cart",
  model: ({ many }) => ({
    lines: many(bookShape, { default: () => [book(0)] }),
    hidden: many(bookShape, { private: true }),
  }),
  view: ({ from }) => ({ hidden: from("hidden") }),
  action: ({ api, handler }) => ({
    load: api.get({ url: "/cart", staleTime: 60_000 }, { model: "hidden", mode: "set" }),
    total: api.get({ url: "/total", staleTime: 60_000 }),
    add: api.post({ url: "/cart", optimistic: true }, { model: "lines", mode: "add" }),
    later: handler<Promise<void>>(async ({ model, payload }) => {
      await payload;
      model.lines.add(book(9));
    }),
  }),
  extensions: [history()],
});
const aborted = { name: "AbortError" };

it("returns one store's models to their defaults, private ones too", () =>
  withApi(
    () => [book(1)],
    async () => {
      await Promise.all([cart.action.load(), bookStore.action.list()]);
      cart.model.lines.set([]);
      resetStore(cart);
      expect([cart.model.lines.value, cart.view.hidden.value]).toEqual([[book(0)], []]);
      expect(bookStore.model.list.value).toEqual([book(1)]);
    },
  ));

it("clears statuses, errors, history and cached replies", () =>
  withApi(
    ({ path, json }) => (path === "/books" ? json({}, 404) : [book(1)]),
    async ({ requests }) => {
      await Promise.allSettled([cart.action.load(), cart.action.total(), bookStore.action.list()]);
      resetAllStores();
      expect([cart.action.load.status.value, bookStore.action.list.status.value]).toEqual(["idle", "idle"]);
      expect(bookStore.action.list.error.value).toBeNull();
      expect(useStoreHistory(cart).canUndo.value).toBe(false);
      await Promise.all([cart.action.load(), cart.action.total()]);
      expect(requests).toHaveLength(5);
    },
  ));

it("lets no late reply commit after a logout", () =>
  withApi(undefined, async (server) => {
    const reading = bookStore.action.list();
    const isolated = useStoreAction(bookStore, "get", { isolated: true }).execute({ params: { id: 1 } });
    await server.request(1);
    resetAllStores();
    for (const { path, json } of server.requests) json(path === "/books" ? [book(1)] : book(1));
    await expect(reading).rejects.toMatchObject(aborted);
    expect(await isolated).toBeUndefined();

    const next = bookStore.action.create({ body: {} });
    (await server.request(2)).json(book(2));
    await next;
    expect(bookStore.model.list.value).toEqual([book(2)]);
    expect(bookStore.model.current.value).toEqual(bookShape.defaults());
  }));

it("drops an optimistic row, and what a running handler writes later", () =>
  withApi(undefined, async () => {
    const { promise, resolve } = Promise.withResolvers<void>();
    const calls = Promise.allSettled([
      cart.action.add({ body: { title: "New" } }),
      cart.action.later({ payload: promise }),
    ]);
    expect(cart.model.lines.value).toHaveLength(2);
    resetAllStores();
    resolve();
    expect(await calls).toMatchObject([{ reason: aborted }, { reason: aborted }]);
    expect(cart.model.lines.value).toEqual([book(0)]);
  }));

it("empties a resource's lists, and asks again for one that was fresh", () => {
  const books = createResource({ name: "resource", url: "/books", shape: bookShape, staleTime: 60_000 });
  return withApi(
    () => [book(1)],
    async ({ requests }) => {
      await books.action.list();
      resetAllStores();
      expect([books.view.list.value, books.view.total.value]).toEqual([[], 0]);
      await books.action.list();
      expect(books.view.list.value).toEqual([book(1)]);
      expect(requests).toHaveLength(2);
    },
  );
});

it("drops the server's state of a store that was not used yet, and leaves other scopes alone", () => {
  const [server, browser] = [testScope(), testScope()];
  server.run(() => bookStore.model.list.add(book(1)));
  browser.hydrate(server.serialize());
  browser.run(resetAllStores);
  expect(browser.run(() => bookStore.model.list.value)).toEqual([]);
  expect(server.run(() => bookStore.model.list.value)).toEqual([book(1)]);
});

it("clears the rest when a persisted lazy store cannot be built", () =>
  testScope().run(() => {
    const model = () => {
      throw new Error("No session");
    };
    createStore({ name: "fragile", lazy: true, model, extensions: [persist()] });
    bookStore.model.list.add(book(1));
    resetAllStores();
    expect(bookStore.model.list.value).toEqual([]);
    expect(takeLogs()).toEqual([expect.stringMatching(/fragile.*No session/)]);
    // Later tests find a store that can be built.
    createStore({ name: "fragile", extensions: [persist()] });
  }));
