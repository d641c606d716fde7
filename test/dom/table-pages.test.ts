import { expect, it } from "vitest";
import { ref } from "vue";
import { bookResource, restApi, someBooks } from "../support/rest";
import { PAGED, pagedApi, pagedBooks, pageOf, showTable } from "../support/table";

const CURSOR = { kind: "cursor", size: 3, next: "next" };
const OFFSET = { kind: "offset", size: 3, total: "total" };

async function readAllPages({ table, idle, ids }) {
  const pages = [ids()];
  while (table.page.value < table.pageCount.value) {
    table.page.value++;
    await idle();
    pages.push(ids());
  }
  return pages.map(String);
}

it.each([
  ["numbers", PAGED],
  ["numbers without a total", { kind: "page", size: 3 }],
  ["offsets", OFFSET],
  ["cursors", CURSOR],
])("counts pages from 1 with %s, and steps back when the last one empties", async (_, paging) => {
  const shown = await showTable({ resource: pagedBooks(paging), api: await pagedApi(7) });
  const { table, resource, idle, ids, url, back } = shown;
  expect([await readAllPages(shown), table.total.value]).toEqual([["1,2,3", "4,5,6", "7"], 7]);

  await resource.action.delete({ params: { id: 7 } });
  await idle();
  expect([table.page.value, ids(), url()]).toEqual([2, [4, 5, 6], expect.stringContaining("page=2")]);
  await back();
  expect(table.page.value).toBe(2);
});

it("asks for page 0 where the API counts from there", async () => {
  const { api } = await showTable({ resource: pagedBooks({ ...PAGED, first: 0 }), url: "/books?page=3" });
  expect(api.takeLog()).toEqual(["GET /books?page=2&size=3"]);
});

it.each([
  ["numbers, and its own size", { kind: "page", total: "total" }],
  ["numbers, and a smaller size than was asked for", { ...PAGED, size: 5 }],
  ["offsets, and a smaller size than was asked for", { ...OFFSET, size: 5 }],
  ["offsets, and its own size", { kind: "offset", total: "total" }],
])("reaches every row of a server with %s", async (_, paging) => {
  const api = await pagedApi(8, (rows, request) => pageOf(rows, request, 3));
  const shown = await showTable({ resource: pagedBooks(paging), api });
  expect([shown.table.pageSize.value, await readAllPages(shown)]).toEqual([3, ["1,2,3", "4,5,6", "7,8"]]);
});

function refusingEmptyPages(rows, request) {
  const page = pageOf(rows, request);
  if (page.rows.length || !rows.length) return page;
  const { res } = request;
  const writeHead = res.writeHead.bind(res);
  res.writeHead = (_, headers) => writeHead(404, headers);
  return { detail: "Invalid page." };
}

function givingLastPage(rows, request) {
  const page = pageOf(rows, request);
  return page.rows.length ? page : { ...page, rows: rows.slice(6) };
}

it.each([
  ["no rows", PAGED, pageOf, 3],
  ["no rows, by offset", OFFSET, pageOf, 3],
  ["no rows and no total", { kind: "page", size: 3 }, pageOf, 1],
  ["a 404", PAGED, refusingEmptyPages, 1],
  ["its last page", PAGED, givingLastPage, 3],
])("leaves a page past the end, where the server answers with %s", async (_, paging, list, page) => {
  const api = await pagedApi(8, list);
  const { table, url, ids } = await showTable({ resource: pagedBooks(paging), api, url: "/books?page=999" });
  expect([table.page.value, table.error.value, ids()[0]]).toEqual([page, null, page * 3 - 2]);
  expect([url(), table.pageSize.value]).toEqual([page > 1 ? "/books?page=3" : "/books", 3]);
  expect(api.takeLog().length).toBeLessThan(4);
});

it("steps back by one where the emptied page is answered with a 404", async () => {
  const shown = await showTable({ api: await pagedApi(7, refusingEmptyPages), url: "/books?page=3" });
  await shown.resource.action.delete({ params: { id: 7 } });
  await shown.idle();
  expect([shown.table.page.value, shown.table.error.value]).toEqual([2, null]);
});

it("reaches the next page of cursors and no further, and forgets them with the filters", async () => {
  const { api, table, idle, url } = await showTable({
    resource: pagedBooks(CURSOR),
    api: await pagedApi(20),
    debounce: 0,
  });
  table.page.value = 5;
  await idle();
  expect([url(), table.pageCount.value]).toEqual(["/books?page=2&cursor=c3", 3]);
  table.page.value = 1;
  await idle();
  expect([url(), table.pageCount.value]).toEqual(["/books", 3]);
  table.filters.q = "Book 1";
  await idle();
  expect([table.pageCount.value, api.takeLog().at(-1)]).toEqual([2, "GET /books?q=Book%201&limit=3"]);
});

it("opens a link to a later page of cursors, and finds the page before it", async () => {
  const { api, table, idle, url, ids } = await showTable({
    resource: pagedBooks(CURSOR),
    url: "/books?page=3&cursor=c6",
  });
  expect([ids(), api.takeLog()]).toEqual([[7, 8], ["GET /books?cursor=c6&limit=3"]]);
  table.page.value = 2;
  await idle();
  expect([ids(), url(), table.isPrevious.value]).toEqual([[4, 5, 6], "/books?page=2&cursor=c3", false]);
});

it("follows a next link that has a second parameter, after a reload too", async () => {
  const resource = pagedBooks(CURSOR);
  const withLink = (rows, request) => {
    const page = pageOf(rows, request);
    return { ...page, next: page.next && `/books?cursor=${page.next}&seen=1` };
  };
  const first = await showTable({ resource, api: await pagedApi(8, withLink) });
  expect(await readAllPages(first)).toEqual(["1,2,3", "4,5,6", "7,8"]);
  const second = await showTable({ resource, url: first.router.currentRoute.value.fullPath });
  expect(second.api.takeLog()).toEqual(["GET /books?seen=1&cursor=c6&limit=3"]);
});

it("lets a cursor in the URL replace none of the table's own parameters", async () => {
  const cursor = encodeURIComponent("?cursor=c3&shop=other&shop[]=more&limit=500");
  const url = `/books?page=2&cursor=${cursor}`;
  const { api } = await showTable({ resource: pagedBooks(CURSOR), url, query: { shop: "mine" } });
  expect(api.takeLog()).toEqual(["GET /books?shop=mine&cursor=c3&limit=3"]);
});

it.each(["page=999", "page=999&cursor=c5000"])("shows the first page of cursors for ?%s", async (query) => {
  const { table, ids } = await showTable({ resource: pagedBooks(CURSOR), url: `/books?${query}` });
  expect([table.page.value, ids()]).toEqual([1, [1, 2, 3]]);
});

it("cuts the pages itself where the resource has no paging", async () => {
  const shown = await showTable({ resource: bookResource(), api: await restApi(someBooks(5)), pageSize: 2 });
  expect([await readAllPages(shown), shown.api.takeLog()]).toEqual([["1,2", "3,4", "5"], ["GET /books"]]);
  await shown.resource.action.delete({ params: { id: 1 } });
  await shown.idle();
  expect([shown.table.page.value, shown.ids()]).toEqual([2, [4, 5]]);
});

it("goes to page 1 with another page size, and ignores what is no count", async () => {
  const { table, idle, url, ids } = await showTable({ url: "/books?page=2" });
  for (const bad of ["", null, 0, 1.5, NaN]) table.page.value = table.pageSize.value = bad;
  expect([table.page.value, table.pageSize.value]).toEqual([2, 3]);
  table.pageSize.value = "5";
  await idle();
  expect([url(), ids(), table.pageCount.value]).toEqual(["/books?pageSize=5", [1, 2, 3, 4, 5], 2]);
});

it("says that the rows are the previous page's while the next loads, and after that has failed", async () => {
  const { api, table, idle, ids } = await showTable();
  api.hold();
  table.page.value = 2;
  const held = await api.next();
  expect([ids(), table.isPrevious.value]).toEqual([[1, 2, 3], true]);
  held.refuse(403);
  await idle();
  expect([ids(), table.isPrevious.value, table.page.value, table.error.value.status]).toEqual([
    [1, 2, 3],
    true,
    2,
    403,
  ]);
  api.hold(false);
  await table.refresh();
  expect([ids(), table.isPrevious.value]).toEqual([[4, 5, 6], false]);
});

it("keeps the URL's page until it is enabled, and goes to page 1 under other params", async () => {
  const shop = ref();
  const { api, table, idle, url } = await showTable({
    resource: pagedBooks(PAGED, { url: "/shops/:shop/books" }),
    url: "/books?page=2",
    enabled: () => !!shop.value,
    params: () => ({ shop: shop.value.name }),
  });
  shop.value = { name: "a" };
  await idle();
  table.selection.value = { 4: true };
  shop.value = { name: "b" };
  await idle();
  expect(api.takeLog()).toEqual(["GET /shops/a/books?page=2&size=3", "GET /shops/b/books?page=1&size=3"]);
  expect([url(), table.selection.value]).toEqual(["/books", {}]);
});
