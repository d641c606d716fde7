import {
  prefetchResourceItem,
  prefetchResourceList,
  resetAllStores,
  useResourceItem,
  useResourceList,
} from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { testScope } from "../support/books";
import { bookResource, idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";
import { pagedApi, pagedBooks, showTable } from "../support/table";

const books = bookResource();
const prefetchBook = (api, id = 1) => api.scope.run(() => prefetchResourceItem(books, id));
const openBook = (api) => onScreen(api.scope, () => useResourceItem(books, "1"));

it("shows a prefetched row at once with no second request, and refreshes it at the visit after that", async () => {
  const api = await restApi();
  await prefetchBook(api);
  await prefetchBook(api);
  const item = openBook(api);
  expect([item.row.value.title, item.loading.value]).toEqual(["Book 1", false]);
  await settled(item);
  expect(api.takeLog()).toEqual(["GET /books/1"]);

  item.unmount();
  await settled(openBook(api));
  expect(api.takeLog()).toEqual(["GET /books/1"]);
});

it("lets the page take over a prefetch that is still running", async () => {
  const api = await restApi();
  api.hold();
  const hovers = [prefetchBook(api), prefetchBook(api)];
  const held = await api.next();
  const item = openBook(api);
  held.answer();
  await Promise.all([...hovers, settled(item)]);
  expect([item.row.value.title, api.takeLog()]).toEqual(["Book 1", ["GET /books/1"]]);
});

it("prefetches a list, and changes neither the current list and row nor the actions' status", async () => {
  const api = await restApi();
  await api.scope.run(() => books.action.list({ query: { price: 10 } }));
  const loading = api.scope.run(() => prefetchResourceList(books, { query: { price: 20 } }));
  expect(api.scope.run(() => books.action.list.loading.value)).toBe(false);
  await Promise.all([loading, prefetchBook(api, 3)]);
  const current = api.scope.run(() => [idsOf(books.view.list), books.view.current.value]);
  expect([current, api.takeLog().length]).toEqual([[[1], null], 3]);

  const list = onScreen(api.scope, () => useResourceList(books, { query: { price: 20 } }));
  expect(idsOf(list.rows)).toEqual([2]);
  await settled(list);
  expect(api.takeLog()).toEqual([]);
});

it("prefetches the first page of a table", async () => {
  const api = await pagedApi();
  const resource = pagedBooks();
  await api.scope.run(() => prefetchResourceList(resource, { query: { q: "Book" } }));
  const { ids } = await showTable({ api, resource, url: "/books?q=Book" });
  expect([ids(), api.takeLog().length]).toEqual([[1, 2, 3], 1]);
});

it.each([
  ["half a minute", (api, advance) => advance(30_000)],
  ["an invalidation", (api) => api.scope.run(() => books.action.get.invalidate())],
  ["a reset", (api) => api.scope.run(resetAllStores)],
])("asks again after %s", async (_, happen) => {
  const advance = fakeClock();
  const api = await restApi();
  await prefetchBook(api);
  await happen(api, advance);
  await settled(openBook(api));
  expect(api.takeLog()).toEqual(["GET /books/1", "GET /books/1"]);
});

it("does not answer a plain call, nor show a list from before a write", async () => {
  const api = await restApi();
  await api.scope.run(async () => {
    await Promise.all([prefetchResourceItem(books, 1), prefetchResourceList(books)]);
    api.takeLog();
    await books.action.get({ params: { id: 1 } });
    await books.action.create({ body: { title: "New", price: 1 } });
  });
  const list = onScreen(api.scope, () => useResourceList(books));
  await settled(list);
  expect(api.takeLog()).toEqual(["GET /books/1", "POST /books", "GET /books"]);
});

it("keeps a failure to itself, and the page then asks and reports", async () => {
  const api = await restApi([]);
  const onError = vi.fn();
  const scope = testScope({ action: { endpoint: api.url, onError } });
  for (const id of [1, null]) expect(await prefetchBook({ scope }, id)).toBeUndefined();
  expect([onError.mock.calls, scope.run(() => books.action.get.error.value)]).toEqual([[], null]);

  const item = openBook({ scope });
  await settled(item);
  expect([item.error.value.status, onError.mock.calls.length, api.takeLog().length]).toEqual([404, 1, 2]);
});
