import { createStore, useResourceItem, useResourceList, useStoreQuery } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { createSSRApp, h } from "vue";
import { renderToString } from "vue/server-renderer";
import { takeLogs } from "../support/console";
import { bookResource, type RestApi, restApi, titlesOf } from "../support/rest";
import { bookShape } from "../support/books";

const books = bookResource();

function render(api: RestApi, ...setups: (() => () => unknown)[]) {
  const page = { render: () => setups.map((setup) => h({ setup })) };
  return renderToString(createSSRApp(page).use(api.scope));
}

it("renders a list and a row on the server without being awaited, with one request for equal queries", async () => {
  const api = await restApi();
  const list = () => {
    const { rows, total } = useResourceList(books);
    return () => `${total.value}: ${titlesOf(rows)}`;
  };
  const html = await render(api, list, list, () => {
    const { row } = useResourceItem(books, () => 2);
    return () => `Row: ${row.value?.title}`;
  });
  expect(html.match(/3: Book 1,Book 2,Book 3/g)).toHaveLength(2);
  expect(html).toContain("Row: Book 2");
  expect(api.takeLog().sort()).toEqual(["GET /books", "GET /books/2"]);
});

it("renders a failure, and logs it", async () => {
  const html = await render(await restApi(), () => {
    const { error } = useResourceItem(books, () => 9);
    return () => `Status ${error.value?.status}`;
  });
  expect(html).toContain("Status 404");
  expect(takeLogs()).toEqual([expect.stringContaining("books.get")]);
});

it("leaves a query with server: false to the browser", async () => {
  const api = await restApi();
  const html = await render(api, () => {
    const { status } = useResourceList(books, () => ({}), { server: false });
    return () => status.value;
  });
  expect(html).toContain("idle");
  expect(api.requests).toEqual([]);
});

it("keeps queries apart that differ in their body alone", async () => {
  const api = await restApi();
  const search = createStore({
    name: "search",
    model: ({ many }) => ({ found: many(bookShape) }),
    action: ({ api }) => ({ run: api.post({ url: "/search" }) }),
  });
  const searching = (title: string) => () => (useStoreQuery(search, "run", () => ({ body: { title } })), () => null);
  await render(api, searching("a"), searching("b"), searching("a"));
  expect(api.requests.map(({ text }) => text).sort()).toEqual(['{"title":"a"}', '{"title":"b"}']);
});

it("starts no timer on the server, whatever the options", async () => {
  const api = await restApi();
  const timers = [vi.spyOn(globalThis, "setTimeout"), vi.spyOn(globalThis, "setInterval")];
  const options = { interval: 1234, debounce: 1234, staleTime: 1234, refetchOnFocus: true, refetchOnReconnect: true };
  await render(
    api,
    () => (useResourceList(books, () => ({}), options), useResourceItem(books, 1, options), () => null),
  );
  await api.scope.run(() => useResourceList(books, () => ({ query: { price: 10 } }), options));
  const delays = timers.flatMap((timer) => timer.mock.calls.map(([, ms]) => ms));
  vi.restoreAllMocks();
  expect(api.requests).toHaveLength(3);
  // Requests have timers of their own while they run.
  expect(delays.filter((ms) => ms === 1234 || ms === 5 * 60_000)).toEqual([]);
});
