import { useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookResource, idsOf, restApi, someBooks } from "../support/rest";
import { onScreen, settled } from "../support/screen";

async function showList(count, paging, list, input, options) {
  const api = await restApi(someBooks(count), { list });
  const books = bookResource({ unwrap: { list: "rows" }, paging });
  const shown = onScreen(api.scope, () => useResourceList(books, input, options));
  await settled(shown);
  return { api, ...shown };
}

const pagesOf =
  (size) =>
  (rows, { query }) => ({ rows: rows.slice((query.get("page") - 1) * size).slice(0, size), total: rows.length });

it("knows whether a numbered page is the last, whatever size the server keeps to", async () => {
  for (const [count, size] of [
    [50, 15],
    [45, 15],
    [5, 2],
    [31, 30],
  ]) {
    for (const asked of [undefined, 10, 20, 100]) {
      for (let page = 1; page <= Math.ceil(count / size); page++) {
        const { hasMore } = await showList(count, { kind: "page", size: asked, total: "total" }, pagesOf(size), {
          query: { page },
        });
        expect(hasMore.value, `page ${page} of ${count} rows by ${size}, asked by ${asked}`).toBe(page * size < count);
      }
    }
  }
});

it("names the paging options when the server ignores the position", async () => {
  const list = await showList(5, { kind: "page", param: "p", total: "total" }, (rows) => ({
    rows: rows.slice(0, 2),
    total: 5,
  }));
  await list.loadMore();
  expect(list.error.value.message).toMatch(/books\.list: .*paging\.kind and paging\.param/s);
  expect(idsOf(list.rows)).toEqual([1, 2]);
});

const withHeader =
  (name, value) =>
  (rows, { res }) => (res.setHeader(name, value), { rows });

it.each([
  ['</b?after=2>; rel="last next"', "2"],
  ["</b?after=1>; rel=prev, </b?after=2,3>; REL = NEXT", "2,3"],
  ['</b?after=1>; title="a, b; rel=next"; rel="prev", </b?after=2>; title="x,y"; rel="next"', "2"],
  ['</b?after=1>; rel="next-archive"', undefined],
  ['</b?after=1>; rel="prev"; rel="next"', undefined],
])("reads the Link header %s", async (link, cursor) => {
  const list = await showList(
    2,
    { kind: "cursor", param: "after", next: { header: "link" } },
    withHeader("link", link),
  );
  await list.loadMore();
  expect(list.api.requests[1]?.query.get("after")).toBe(cursor);
});

it.each([
  ["0-9/3573", 3573],
  ["items 0-9/3573", 3573],
  ["blog-posts 0-0/319", 319],
  ["api.v2_posts 0-9/319", 319],
  ["*/10", 10],
  ["0-9/*", 10],
])("reads the total in the Content-Range %s", async (range, total) => {
  const list = await showList(
    10,
    { kind: "offset", total: { header: "Content-Range" } },
    withHeader("content-range", range),
  );
  expect([list.total.value, list.error.value]).toEqual([total, null]);
});

it.each(["page", "cursor"])('ends a list of %ss at "next": 0', async (kind) => {
  const list = await showList(2, { kind, next: "next" }, (rows) => ({ rows, next: 0 }));
  expect(list.hasMore.value).toBe(false);
});

it("loads every page with all", async () => {
  const list = await showList(7, { kind: "page", total: "total" }, pagesOf(2), {}, { all: true });
  expect([list.rows.value, list.hasMore.value, list.error.value]).toEqual([someBooks(7), false, null]);
});

it("stops at 100 pages, and says so", async () => {
  const list = await showList(101, { kind: "page", total: "total" }, pagesOf(1), {}, { all: true });
  expect([list.rows.value.length, list.hasMore.value]).toEqual([100, true]);
  expect(list.error.value.message).toMatch(/books\.list: .*100 pages.*paging\.size/);
});
