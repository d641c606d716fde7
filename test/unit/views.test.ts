import { createStore, ViewClone } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { isProxy, isRef } from "vue";
import { book, bookShape, bookStore, testScope } from "../support/books";

const byPrice = (rows) => rows.sort((a, b) => b.price - a.price).map(({ id }) => id);
const sum = vi.fn((rows) => rows.reduce((total, { price }) => total + price, 0));
const { model, view } = createStore({
  name: "views",
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
  view: ({ from, merge }) => ({
    rows: from("list"),
    sum: from("list", sum),
    position: merge(["current", "list"], (current, rows) => rows.findIndex(({ id }) => id === current.id)),
    sorted: from("list", byPrice, { clone: ViewClone.SHALLOW }),
    inPlace: from("list", byPrice),
    free: from("list", (rows) => rows.map((row) => Object.assign(row, { price: 0 })), { clone: ViewClone.DEEP }),
    both: from("list", (rows) => rows.length + bookStore.view.count.value),
  }),
});

it("computes once per change, from plain rows", () =>
  testScope().run(() => {
    model.list.set([book(1), book(2)]);
    model.current.set(book(2));
    expect([view.sum.value, view.position.value]).toEqual([30, 1]);
    model.current.set(book(1));
    model.list.set([book(1), book(2)]);
    expect([view.sum.value, view.position.value]).toEqual([30, 0]);
    expect(sum).toHaveBeenCalledTimes(1);
    expect([isRef(view.rows), isProxy(view.rows.value), isProxy(view.rows.value[0])]).toEqual([true, false, false]);
  }));

it("hands a resolver a copy that it may change, when asked to", () =>
  testScope().run(() => {
    model.list.set([book(1), book(2)]);
    expect([view.sorted.value, view.free.value[0].price]).toEqual([[2, 1], 0]);
    expect(() => view.inPlace.value).toThrow(TypeError);
    expect(model.list.value).toEqual([book(1), book(2)]);
  }));

it("takes the clone from the config", () =>
  testScope({ view: { clone: "shallow" } }).run(() => {
    model.list.set([book(1), book(2)]);
    expect(view.inPlace.value).toEqual([2, 1]);
  }));

it("follows another store's view, in its own scope", () => {
  const [first, second] = [testScope(), testScope()];
  const read = () => [first, second].map((scope) => scope.run(() => view.both.value));
  expect(read()).toEqual([0, 0]);
  first.run(() => bookStore.model.list.add(book(1)));
  expect(read()).toEqual([1, 0]);
});
