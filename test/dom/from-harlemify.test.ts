import { createStore, useStoreModel, useStoreView } from "nuxt-shapestore/runtime";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { book, bookShape, testScope } from "../support/books";

// What docs/reference/harlemify.md says of debounce and throttle, which a server does not have.

const store = createStore({
  name: "books",
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
  view: ({ from }) => ({ title: from("current", ({ title }) => title) }),
});

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("applies both of two debounced patches, and the last of three throttled writes", () => {
  testScope().run(() => {
    const debounced = useStoreModel(store, "current", { debounce: 10 });
    const throttled = useStoreModel(store, "list", { throttle: 10 });
    debounced.patch({ title: "Dune" });
    debounced.patch({ price: 9 });
    for (const id of [1, 2, 3]) throttled.set([book(id)]);
    expect([debounced.value.title, throttled.value]).toEqual(["", [book(1)]]);
    vi.runAllTimers();
    expect([debounced.value, throttled.value]).toEqual([bookShape.defaults({ title: "Dune", price: 9 }), [book(3)]]);
  });
});

it("tells a debounced tracker at once under immediate, and not after its stop", async () => {
  const seen = [];
  const scope = testScope();
  const { track } = scope.run(() => useStoreView(store, "title"));
  const stop = track((title) => seen.push(title), { immediate: true, debounce: 10 });
  scope.run(() => store.model.current.patch({ title: "Dune" }));
  await vi.advanceTimersByTimeAsync(5);
  stop();
  vi.runAllTimers();
  expect(seen).toEqual([""]);
});
