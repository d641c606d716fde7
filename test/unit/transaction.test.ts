import { createStore, subscribeStore, transaction } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { nextTick, watch } from "vue";
import { book, bookShape, bookStore, testScope, withApi } from "../support/books";

const post = vi.fn();
const cart = createStore({ name: "cart", model: ({ many }) => ({ lines: many(bookShape, { post }) }) });
const { lines } = cart.model;
const { list } = bookStore.model;

function buy(id: number) {
  list.remove({ id });
  lines.add(book(id));
}
function failing(fn: () => void) {
  const attempt = () =>
    transaction(() => {
      fn();
      throw new Error("Declined");
    });
  expect(attempt).toThrow("Declined");
}

it("applies commits over two stores, shows them inside, and returns the result", () =>
  testScope().run(() => {
    list.set([book(1), book(2)]);
    expect(transaction(() => (buy(1), bookStore.view.count.value))).toBe(1);
    expect([list.value, lines.value]).toEqual([[book(2)], [book(1)]]);
  }));

it("takes every commit back when it throws, unseen by watchers and observers", () =>
  testScope().run(async () => {
    list.set([book(1), book(2)]);
    const before = list.value;
    const [watcher, success, error] = [vi.fn(), vi.fn(), vi.fn()];
    watch(bookStore.view.books, watcher);
    subscribeStore(cart, { success, error });
    post.mockClear();
    failing(() => [1, 2].forEach(buy));
    await nextTick();
    expect(list.value).toBe(before);
    expect(lines.value).toEqual([]);
    expect([watcher, success, post, error].map(({ mock }) => mock.calls.length)).toEqual([0, 0, 0, 2]);
  }));

it("takes the others back when one commit is refused", () =>
  testScope().run(() => {
    expect(() => transaction(() => (lines.add(book(1)), list.remove({})))).toThrow("empty matcher");
    expect(lines.value).toEqual([]);
  }));

it("tells subscribers once all stores have changed", () =>
  testScope().run(() => {
    list.set([book(1)]);
    const seen: number[][] = [];
    subscribeStore(bookStore, { success: () => seen.push([list.value.length, lines.value.length]) });
    transaction(() => buy(1));
    expect(seen).toEqual([[0, 1]]);
  }));

it("nests: an inner failure can be caught, and an outer one takes back both", () =>
  testScope().run(() => {
    transaction(() => {
      lines.add(book(1));
      failing(() => lines.add(book(2)));
      transaction(() => lines.add(book(3)));
    });
    failing(() => transaction(() => lines.add(book(4))));
    expect(lines.value).toEqual([book(1), book(3)]);
  }));

it("refuses an async function, and applies none of it", () =>
  testScope().run(async () => {
    const slow = async () => {
      lines.add(book(1));
      await null;
      lines.add(book(2));
    };
    const promising = () => Promise.resolve(lines.add(book(3)));
    for (const fn of [slow, promising]) expect(() => transaction(fn as never)).toThrow("Await first");
    await nextTick();
    expect(lines.value).toEqual([]);
  }));

it("leaves nothing for a late reply to bring back, once it has failed", () =>
  withApi(undefined, async (server) => {
    const listing = bookStore.action.list();
    const request = await server.request(0);
    failing(() => list.add(book(8)));
    transaction(() => list.add(book(9)));
    request.json([book(1)]);
    await listing;
    expect(list.value).toEqual([book(1), book(9)]);
  }));
