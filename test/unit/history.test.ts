import {
  createStore,
  history,
  type HistoryOptions,
  shape,
  transaction,
  useStoreHistory,
} from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape, bookStore, testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";

function setUp(options?: HistoryOptions) {
  const store = createStore({
    name: "shelf",
    model: ({ one, many }) => ({ list: many(bookShape), open: one(bookShape, { nullable: true }) }),
    action: ({ api }) => ({
      update: api.patch({ url: "/books/:id", optimistic: true }, { model: "list", mode: "patch" }),
    }),
    extensions: [history(options)],
  });
  const steps = useStoreHistory(store);
  const can = () => [steps.canUndo.value, steps.canRedo.value];
  return { ...store.model, ...store.action, ...steps, can };
}

it("undoes and redoes commits in order, and does nothing at either end", () =>
  testScope().run(() => {
    const { list, undo, redo, can } = setUp();
    expect(can()).toEqual([false, false]);
    list.add(book(1));
    list.add(book(2));
    const states = [undo, undo, undo, redo, redo, redo].map((move) => (move(), [list.value.length, ...can()]));
    expect(states).toEqual([
      [1, true, true],
      [0, false, true],
      [0, false, true],
      [1, true, true],
      [2, true, false],
      [2, true, false],
    ]);
  }));

it("drops what was undone at the next commit", () =>
  testScope().run(() => {
    const { list, undo, can } = setUp();
    list.add(book(1));
    undo();
    list.add(book(2));
    expect(can()).toEqual([true, false]);
  }));

it.each([
  [{ limit: 2 }, 58],
  [undefined, 10],
])("keeps a bounded number of steps with %o", (options, left) =>
  testScope().run(() => {
    const { list, undo, canUndo } = setUp(options);
    for (let id = 0; id < 60; id++) list.add(book(id));
    while (canUndo.value) undo();
    expect(list.value).toHaveLength(left);
  }),
);

it("counts a transaction as one step", () =>
  testScope().run(() => {
    const { list, open, undo, redo, can } = setUp();
    transaction(() => (list.add(book(1)), list.add(book(2)), open.set(book(1))));
    undo();
    expect([list.value, open.value, can()]).toEqual([[], null, [false, true]]);
    redo();
    expect([list.value, open.value]).toEqual([[book(1), book(2)], book(1)]);
  }));

it("makes no step of what changes nothing", () =>
  testScope().run(() => {
    const { list, can } = setUp();
    list.set([]);
    transaction(() => (list.add(book(1)), list.remove({ id: 1 })));
    expect(() => transaction(() => (list.add(book(1)), list.remove({})))).toThrow("empty matcher");
    expect(can()).toEqual([false, false]);
  }));

it("keeps its steps when a transaction that undid them fails", () =>
  testScope().run(() => {
    const { list, undo, can } = setUp();
    list.add(book(1));
    list.add(book(2));
    expect(() => transaction(() => (undo(), undo(), list.remove({})))).toThrow("empty matcher");
    expect(can()).toEqual([true, false]);
    undo();
    expect(list.value).toEqual([book(1)]);
  }));

it("forgets its steps and keeps the state with clear", () =>
  testScope().run(() => {
    const { list, undo, clear, can } = setUp();
    list.add(book(1));
    list.add(book(2));
    undo();
    clear();
    expect([list.value, can()]).toEqual([[book(1)], [false, false]]);
  }));

it("watches the named models alone", () =>
  testScope().run(() => {
    const { list, open, undo } = setUp({ models: ["list"] });
    list.add(book(1));
    open.set(book(1));
    undo();
    expect([list.value, open.value]).toEqual([[], book(1)]);
  }));

it("makes no step of a rolled-back write, and one of a confirmed write, which it undoes without a request", () =>
  withApi(
    ({ json, body }) => ((body as { price: number }).price < 0 ? json({}, 422) : book(1, body as object)),
    async ({ requests }) => {
      const { list, update, undo, clear, can } = setUp();
      list.add(book(1));
      clear();
      await expect(update({ params: { id: 1 }, body: { price: -1 } })).rejects.toThrow("422");
      expect(can()).toEqual([false, false]);
      await update({ params: { id: 1 }, body: { price: 1 } });
      undo();
      expect([list.value, can(), requests.length]).toEqual([[book(1)], [false, true], 2]);
    },
  ));

it("divides a transformed price once through load, patch, hydrate and undo", () => {
  const priced = shape((f) => ({ id: f.number(), title: f.string(), price: f.number().transform((n) => n / 100) }));
  const store = createStore({
    name: "priced",
    model: ({ many }) => ({ list: many(priced) }),
    action: ({ api }) => ({
      list: api.get({ url: "/books" }, { model: "list", mode: "set" }),
      update: api.patch({ url: "/books/:id" }, { model: "list", mode: "patch" }),
    }),
    extensions: [history()],
  });
  const { list } = store.model;
  return withApi(
    ({ method }) => (method === "GET" ? [{ id: 1, title: "Dune", price: 1250 }] : { id: 1, title: "Emma" }),
    async ({ url }) => {
      const [server, browser] = [testScope({ action: { endpoint: url } }), testScope()];
      await server.run(async () => {
        await store.action.list();
        await store.action.update({ params: { id: 1 }, body: { title: "Emma" } });
      });
      browser.hydrate(server.serialize());
      browser.run(() => {
        const { undo, redo, canUndo } = useStoreHistory(store);
        expect(canUndo.value).toBe(false);
        list.patch({ id: 1, title: "Ulysses" });
        undo();
        expect(list.value).toEqual([{ id: 1, title: "Emma", price: 12.5 }]);
        redo();
        expect(list.value).toEqual([{ id: 1, title: "Ulysses", price: 12.5 }]);
      });
    },
  );
});

it("says what is missing: the extension, or a model that it names", () =>
  testScope().run(() => {
    expect(() => useStoreHistory(bookStore)).toThrow("books: this store keeps no history. Add extensions: [history()]");
    expect(() => setUp({ models: ["lits"] })).toThrow("keeps no history");
    expect(takeLogs()).toEqual([expect.stringContaining('shelf.history: there is no model "lits"')]);
  }));
