import { createStore, defineStorePart, shape, useStoreField, useStoreModel } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { book, bookShape, testScope } from "../support/books";

const catalogue = defineStorePart({
  model: ({ many }) => ({ list: many(bookShape) }),
  view: ({ from }) => ({ count: from("list", (rows) => rows.length) }),
  action: ({ handler }) => ({ seed: handler(({ model }) => model.list.set([book(1), book(2)])) }),
});
const selection = defineStorePart({
  parts: [catalogue],
  model: ({ one }) => ({ selected: one(shape((f) => ({ id: f.number() }))) }),
  view: ({ merge }) => ({ chosen: merge(["list", "selected"], (rows, { id }) => rows.find((row) => row.id === id)) }),
  compose: ({ model }) => ({ select: (id: number) => model.selected.set({ id }) }),
});

it("joins parts, and one that two of them share, with the store's own factories", () =>
  testScope().run(async () => {
    const store = createStore({
      name: "books",
      parts: [catalogue, selection],
      compose: ({ action, view }) => ({ load: () => action.seed().then(() => view.count.value) }),
    });
    expect(await store.compose.load()).toBe(2);
    store.compose.select(2);
    expect(store.view.chosen.value).toEqual(book(2));
  }));

it("gives each store its own state and statuses of a shared part", () =>
  testScope().run(async () => {
    const stores = ["first", "second"].map((name) => createStore({ name, parts: [catalogue] }));
    await stores[0]!.action.seed();
    expect(stores.map(({ view, action }) => [view.count.value, action.seed.status.value])).toEqual([
      [2, "success"],
      [0, "idle"],
    ]);
  }));

it("lets the store replace what a part gives", () =>
  testScope().run(() => {
    const store = createStore({
      name: "books",
      parts: [catalogue],
      view: ({ from }) => ({ count: from("list", () => -1) }),
    });
    expect(store.view.count.value).toBe(-1);
  }));

it("refuses two parts that define one name", () => {
  const other = defineStorePart({ model: ({ many }) => ({ list: many(bookShape) }) });
  expect(() => createStore({ name: "books", parts: [catalogue, other] })).toThrow(
    'books: two parts define the model "list". Rename one.',
  );
});

describe.each([false, true])("a private model, with lazy: %s", (lazy) => {
  // In the Elm style: the one way to change the state is to send a message.
  const update = ({ count }: { count: number }, message: "up" | "down") => ({
    count: count + (message === "up" ? 1 : -1),
  });
  const counter = createStore({
    name: "counter",
    lazy,
    model: ({ one }) => ({
      state: one(
        shape((f) => ({ count: f.number() })),
        { private: true },
      ),
    }),
    view: ({ from }) => ({ count: from("state", ({ count }) => count) }),
    action: ({ handler }) => ({
      send: handler<"up" | "down">(({ model, payload }) => model.state.set(update(model.state.value, payload))),
    }),
  });

  it("is written by the store's actions, read by its views, and hydrated", async () => {
    const [server, browser] = [testScope(), testScope()];
    await server.run(() => counter.action.send({ payload: "up" }));
    browser.hydrate(server.serialize());
    expect(browser.run(() => counter.view.count.value)).toBe(1);
  });

  it("is out of reach from outside", () =>
    testScope().run(() => {
      expect(Object.keys(counter.model)).toEqual([]);
      expect(() => useStoreModel(counter, "state" as never)).toThrow('no model "state"');
      expect(() => useStoreField(counter, "state" as never, "count" as never)).toThrow('no model "state"');
    }));
});
