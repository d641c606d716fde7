import { type PagingOptions, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { ref } from "vue";
import { book } from "../support/books";
import { takeLogs } from "../support/console";
import { bookResource, idsOf, restApi, type RestOptions, type Row, someBooks } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import type { Received } from "../support/server";

type Options = Parameters<typeof bookResource>[0];

/** Two rows a page, whatever is asked for, from the page number or the offset in the query. */
function slice(rows: Row[], { query }: Received) {
  const start = query.has("offset") ? Number(query.get("offset")) : (Number(query.get("page") ?? 1) - 1) * 2;
  return { data: rows.slice(start, start + 2), more: start + 2 < rows.length, page: start / 2 + 1 };
}

const laravel: RestOptions = {
  list: (rows, request) => ({ data: slice(rows, request).data, meta: { per_page: 2, total: rows.length } }),
  item: (data) => ({ data }),
};
const LARAVEL = {
  unwrap: { list: "data", item: "data" },
  paging: { kind: "page", size: 2, sizeParam: "per_page", total: "meta.total" },
} satisfies Options;

function cursors(link: (cursor: string) => string): RestOptions {
  return {
    list(rows, { query }) {
      const rest = rows.filter(({ id }) => id > Number(query.get("after")?.slice(2) ?? 0));
      return { items: rest.slice(0, 2), page: { next: rest.length > 2 ? link(`c+${rest[1]!.id}`) : null } };
    },
  };
}
const CURSOR = {
  unwrap: { list: "items" },
  paging: { kind: "cursor", param: "after", next: "page.next" },
} satisfies Options;

async function showPages(options: Options = LARAVEL, server = laravel, count = 5, first = {}) {
  const api = await restApi(someBooks(count), server);
  const books = bookResource(options);
  const query = ref<Record<string, unknown>>(first);
  const list = onScreen(api.scope, () => useResourceList(books, () => ({ query: query.value })));
  await settled(list);
  const state = () => [idsOf(list.rows).join(), list.total.value, list.hasMore.value];
  return { api, books, list, query, state };
}

const withPaging = (paging: PagingOptions): Options => ({ ...LARAVEL, paging });
const byCursor = ["", "?after=c%2B2", "?after=c%2B4"];

it.each<[string, Options, RestOptions, string[]]>([
  ["Laravel", LARAVEL, laravel, [1, 2, 3].map((page) => `?page=${page}&per_page=2`)],
  [
    "a server that picks the size",
    withPaging({ kind: "page", total: "meta.total" }),
    laravel,
    [1, 2, 3].map((page) => `?page=${page}`),
  ],
  [
    "a server that caps the size",
    withPaging({ kind: "page", size: 100, total: "meta.total" }),
    laravel,
    [1, 2, 3].map((page) => `?page=${page}&size=100`),
  ],
  [
    "Django REST",
    { unwrap: { list: "results" }, paging: { kind: "page", total: "count", next: "next" } },
    {
      list(rows, request) {
        const { data, more, page } = slice(rows, request);
        const next = more ? `http://${request.headers.host}/books/?page=${page + 1}` : null;
        return { count: rows.length, next, previous: null, results: data };
      },
    },
    [1, 2, 3].map((page) => `?page=${page}`),
  ],
  [
    "offsets, with the total in a header",
    { paging: { kind: "offset", size: 2, total: { header: "X-Total-Count" } } },
    { list: (rows, request) => (request.res.setHeader("x-total-count", rows.length), slice(rows, request).data) },
    [0, 2, 4].map((offset) => `?offset=${offset}&limit=2`),
  ],
  [
    "a Link header",
    { paging: { kind: "page", next: { header: "Link" } } },
    {
      list(rows, request) {
        const { data, more } = slice(rows, request);
        request.res.setHeader("link", `</books?page=1>; rel="first"${more ? ', </books?page=n>; rel="next"' : ""}`);
        return data;
      },
    },
    [1, 2, 3].map((page) => `?page=${page}`),
  ],
  [
    "bare pages, until a short one",
    { paging: { kind: "page", size: 2 } },
    { list: (rows, request) => slice(rows, request).data },
    [1, 2, 3].map((page) => `?page=${page}&size=2`),
  ],
  ["cursors", CURSOR, cursors((cursor) => cursor), byCursor],
  ["cursors in a URL", CURSOR, cursors((cursor) => `/books?after=${encodeURIComponent(cursor)}`), byCursor],
  ["cursors in a bare query", CURSOR, cursors((cursor) => `?after=${encodeURIComponent(cursor)}`), byCursor],
])("pages to the end by options alone: %s", async (_, options, server, queries) => {
  const { api, list, state } = await showPages(options, server);
  expect(state()).toEqual(["1,2", options?.paging?.total ? 5 : 2, true]);
  await list.loadMore();
  await list.loadMore();
  expect(state()).toEqual(["1,2,3,4,5", 5, false]);
  await list.loadMore();
  expect(api.takeLog()).toEqual(queries.map((query) => `GET /books${query}`));
});

it("has no more after a full last page, nor for an empty list", async () => {
  const { list, query, state } = await showPages(LARAVEL, laravel, 4);
  await list.loadMore();
  expect(state()).toEqual(["1,2,3,4", 4, false]);
  query.value = { price: 0 };
  await settled(list);
  expect(state()).toEqual(["", 0, false]);
});

it("shows one page at a time when the query names it", async () => {
  const { list, query, state } = await showPages(LARAVEL, laravel, 5, { page: "2" });
  expect(state()).toEqual(["3,4", 5, true]);
  query.value = { page: 3 };
  await settled(list);
  expect(state()).toEqual(["5", 5, false]);
});

it("reads and writes single rows through the envelope", async () => {
  const { books } = await showPages();
  expect(await books.action.get({ params: { id: 5 } })).toEqual(book(5));
  expect(await books.action.update({ params: { id: 5 }, body: { price: 1 } })).toEqual(book(5, { price: 1 }));
  expect(await books.action.create({ body: { title: "Book 6", price: 60 } })).toEqual(book(6));
});

it("loads one page for a double click", async () => {
  const { list, state } = await showPages();
  await Promise.all([list.loadMore(), list.loadMore()]);
  expect(state()).toEqual(["1,2,3,4", 5, true]);
});

it("lists a row once when it has slid into the next page", async () => {
  const { api, list, state } = await showPages();
  api.rows.unshift(book(9));
  await list.loadMore();
  expect(state()).toEqual(["1,2,3", 6, true]);
});

it("keeps its rows when a page fails, and tries that page again", async () => {
  const { api, list, state } = await showPages();
  api.hold();
  const loading = list.loadMore();
  (await api.next()).refuse(403);
  await loading;
  expect([...state(), list.error.value?.status]).toEqual(["1,2", 5, true, 403]);
  api.hold(false);
  await list.loadMore();
  expect([...state(), list.error.value]).toEqual(["1,2,3,4", 5, true, null]);
});

it.each([
  ["pages", LARAVEL, laravel],
  ["cursors", CURSOR, cursors((cursor) => cursor)],
])("refreshes all the %s that it has loaded", async (_, options, server) => {
  const { api, list } = await showPages(options, server, 6);
  await list.loadMore();
  api.rows.shift();
  await list.refresh();
  expect([idsOf(list.rows), list.hasMore.value]).toEqual([[2, 3, 4, 5], true]);
});

it("does not bring back old pages when a list shrinks and grows again", async () => {
  const { api, list, state } = await showPages({ ...LARAVEL, staleTime: 600_000 });
  await list.loadMore();
  api.rows.length = 2;
  await list.refresh();
  expect(state()).toEqual(["1,2", 2, false]);
  api.rows.push(book(9));
  await list.refresh();
  expect(state()).toEqual(["1,2", 3, true]);
  await list.loadMore();
  expect(state()).toEqual(["1,2,9", 3, false]);
});

it("still adds the page when a write makes the list refetch meanwhile", async () => {
  const { api, books, list, state } = await showPages();
  api.hold(/page=2/);
  const loading = list.loadMore();
  await api.next();
  api.hold(false);
  await books.action.delete({ params: { id: 1 } });
  await loading;
  expect(state()).toEqual(["2,3,4,5", 4, false]);
});

it("leaves a page out of the next filter's list, and lets that list load more at once", async () => {
  const { api, list, query, state } = await showPages();
  api.hold(/./);
  void list.loadMore();
  const late = await api.next();
  query.value = { sort: "id" };
  const first = await api.next();
  api.hold(false);
  const loading = list.loadMore();
  late.answer();
  first.answer();
  await loading;
  expect(state()).toEqual(["1,2,3,4", 5, true]);
  expect(api.takeLog().at(-1)).toBe("GET /books?sort=id&page=2&per_page=2");
});

it("moves the total with optimistic writes, and back when they fail", async () => {
  const { api, books, list } = await showPages({ ...LARAVEL, optimistic: true });
  api.hold();
  const deleting = books.action.delete({ params: { id: 1 } });
  expect(list.total.value).toBe(4);
  const creating = books.action.create({ body: { title: "New", price: 1 } });
  expect(list.total.value).toBe(5);
  (await api.next(/DELETE/)).refuse();
  await expect(deleting).rejects.toThrow();
  expect(list.total.value).toBe(6);
  (await api.next()).refuse();
  await expect(creating).rejects.toThrow();
  expect(list.total.value).toBe(5);
});

it("ends when the server answers with the cursor that it was given", async () => {
  const { list, state } = await showPages(CURSOR, {
    list: (rows, { query }) => ({ items: query.has("after") ? [] : rows, page: { next: "end" } }),
  });
  await list.loadMore();
  expect(state()).toEqual(["1,2,3,4,5", 5, false]);
});

it.each<[Options, RestOptions, RegExp]>([
  [withPaging({ kind: "page", total: "count" }), laravel, /books\.list: .*total.*paging\.total/s],
  [withPaging({ kind: "page", total: { header: "x-total" } }), laravel, /Access-Control-Expose-Headers/],
  [CURSOR, cursors(() => "/books?from=2"), /books\.list: .*"after".*paging\.param/s],
])("names the paging option that does not fit the reply (%#)", async (options, server, message) => {
  const { list } = await showPages(options, server);
  expect(list.error.value?.message).toMatch(message);
  expect(list.rows.value).toEqual([]);
});

it.each([
  ["links.nxt", /books\.list: the reply has 2 of 5 rows .*Check paging\.next\.$/s],
  [{ header: "link" }, /"link" in Access-Control-Expose-Headers/],
])("warns when the total tells of more rows, and the reply has no %j", async (next, message) => {
  const { state } = await showPages(withPaging({ ...LARAVEL.paging, next }));
  expect(state()).toEqual(["1,2", 5, false]);
  expect(takeLogs()).toEqual([expect.stringMatching(message)]);
});

it("does not warn of a missing next page when the first is the whole list", async () => {
  const { state } = await showPages(withPaging({ ...LARAVEL.paging, next: "links.next" }), laravel, 2);
  expect([state(), takeLogs()]).toEqual([["1,2", 2, false], []]);
});
