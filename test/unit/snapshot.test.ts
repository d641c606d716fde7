import { createStore, history, snapshotStore, useStoreHistory } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape, testScope, withApi } from "../support/books";

const store = createStore({
  name: "drafts",
  model: ({ one, many }) => ({ list: many(bookShape), open: one(bookShape, { nullable: true }) }),
  action: ({ api }) => ({ create: api.post({ url: "/books", optimistic: true }, { model: "list", mode: "add" }) }),
  extensions: [history()],
});
const { list, open } = store.model;

it("keeps the state as it was, and restores it any number of times", () =>
  testScope().run(() => {
    list.add(book(1));
    const { state, restore } = snapshotStore(store);
    for (const id of [2, 3]) {
      list.patch({ id: 1, price: id });
      open.set(book(id));
      expect(state).toEqual({ list: [book(1)], open: null });
      restore();
      expect({ list: list.value, open: open.value }).toEqual(state);
    }
  }));

it("restores as one step of history", () =>
  testScope().run(() => {
    const { restore } = snapshotStore(store);
    list.add(book(1));
    open.set(book(1));
    restore();
    useStoreHistory(store).undo();
    expect([list.value, open.value]).toEqual([[book(1)], book(1)]);
  }));

it("leaves out an optimistic write", () =>
  withApi(
    ({ json }) => json({}, 422),
    async () => {
      const creating = store.action.create({ body: { title: "New" } });
      const { state } = snapshotStore(store);
      expect([list.value.length, state.list.length]).toEqual([1, 0]);
      await expect(creating).rejects.toThrow("422");
    },
  ));

it("restores into the scope that it was taken in", () => {
  const [mine, other] = [testScope(), testScope()];
  const { restore } = mine.run(() => snapshotStore(store));
  for (const scope of [mine, other]) scope.run(() => list.add(book(1)));
  other.run(restore);
  expect([mine, other].map((scope) => scope.run(() => list.value))).toEqual([[], [book(1)]]);
});
