import { parse, stringify } from "devalue";
import {
  ActionApiError,
  configureStores,
  createStore,
  createStoreScope,
  useStoreAction,
  useStoreView,
} from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { reactive } from "vue";
import { book, bookShape, bookStore, testScope } from "../support/books";
import { serve } from "../support/server";

const { model, view, action } = bookStore;

it("gives a test fresh state", async () => {
  const api = await serve(() => [{ id: 1, title: "Dune", price: 9 }]);
  const scope = createStoreScope({ action: { endpoint: api.url } });

  await scope.run(async () => {
    await bookStore.action.list();
    expect(bookStore.view.count.value).toBe(1);
  });
  scope.dispose();
  expect(testScope().run(() => bookStore.view.count.value)).toBe(0);
});

it("keeps state, statuses and locks apart, across awaits", async () => {
  const api = await serve(({ headers }) => [book(Number(headers["x-visitor"]))]);
  const visit = (id) =>
    testScope({ action: { endpoint: api.url, headers: { "x-visitor": String(id) } } }).run(async () => {
      await action.list();
      return view.books.value[0].id;
    });
  const ids = Array.from({ length: 20 }, (_, id) => id);
  expect(await Promise.all(ids.map(visit))).toEqual(ids);
});

it("works in plain Node on one default scope", async () => {
  const api = await serve(() => [book(1)]);
  configureStores({ action: { endpoint: api.url } });
  await action.list();
  expect([view.count.value, testScope().run(() => view.count.value)]).toEqual([1, 0]);
});

it("binds a composable to its scope once", () => {
  const scope = testScope();
  const { data } = scope.run(() => useStoreView(bookStore, "count"));
  scope.run(() => model.list.add([book(1), book(2)]));
  expect(testScope().run(() => data.value)).toBe(2);
});

it("runs a lazy store's factories at first use in each scope", () => {
  const factory = vi.fn(({ many }) => ({ list: many(bookShape) }));
  const store = createStore({ name: "lazy", lazy: true, model: factory, view: ({ from }) => ({ rows: from("list") }) });
  const [{ list }, { rows }] = [store.model, store.view];
  expect(factory).not.toHaveBeenCalled();

  testScope().run(() => {
    list.add(book(1));
    expect([rows.value, Object.keys(store.model)]).toEqual([[book(1)], ["list"]]);
    expect(() => store.view.nope.value).toThrow('lazy: there is no view "nope". Use one of: rows.');
  });
  expect(testScope().run(() => rows.value)).toEqual([]);
  expect(factory).toHaveBeenCalledTimes(2);
});

it("refuses two different stores with one name", () =>
  testScope().run(() => {
    const other = createStore({ name: "books", model: ({ many }) => ({ list: many(bookShape) }) });
    model.list.add(book(1));
    expect(() => other.model.list.value).toThrow(/books: two different stores have this name\. Rename one/);
    expect(reactive({ bookStore }).bookStore.view.count).toBe(1);
  }));

it("names a wrong key in a definition or a composable", () =>
  testScope().run(() => {
    const define = (config) => () =>
      createStore({ name: "typo", model: ({ many }) => ({ list: many(bookShape) }), ...config });
    expect(define({ view: ({ from }) => ({ rows: from("lsit") }) })).toThrow(
      'typo.rows: there is no model "lsit". Use one of: list.',
    );
    expect(define({ action: ({ api }) => ({ save: api.post({ url: "/", invalidates: ["load"] }) }) })).toThrow(
      'typo.save: there is no action "load"',
    );
    expect(() => useStoreAction(bookStore, "lsit")).toThrow('books: there is no action "lsit"');
    expect(() => useStoreAction({}, "list")).toThrow("Pass what createStore returned");
  }));

it("carries state, statuses and errors to another scope, with no stack or header", async () => {
  const api = await serve(({ path, json }) =>
    path === "/books" ? [book(1)] : json({ reason: "gone", stack: "at secret()" }, 410),
  );
  const first = testScope({ action: { endpoint: api.url, headers: { authorization: "secret" } } });
  await first.run(() => Promise.allSettled([action.list(), action.get({ params: { id: 2 } })]));
  const text = stringify(first.serialize());
  expect(text).not.toMatch(/secret|127\.0\.0\.1/);

  const second = testScope();
  second.hydrate(parse(text));
  second.run(() => {
    expect([view.books.value, action.list.status.value, action.get.status.value]).toEqual([
      [book(1)],
      "success",
      "error",
    ]);
    expect(action.get.error.value).toBeInstanceOf(ActionApiError);
    expect(action.get.error.value).toMatchObject({ status: 410, data: { reason: "gone" } });
  });
});

it("cancels its calls when it is disposed, and says so on later use", async () => {
  const scope = createStoreScope({ action: { endpoint: (await serve()).url } });
  const call = scope.run(() => action.list());
  scope.dispose();
  await expect(call).rejects.toMatchObject({ name: "AbortError" });
  expect(() => scope.run(() => view.count.value)).toThrow("books: its scope is disposed");
});
