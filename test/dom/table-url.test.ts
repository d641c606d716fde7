import { useResourceTable } from "nuxt-shapestore/runtime";
import { expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { takeLogs } from "../support/console";
import { fakeClock, onScreen, settled } from "../support/screen";
import { FILTERS, mountWithRouter, PAGED, pagedApi, pagedBooks, routerAt, showTable } from "../support/table";

it("starts from the URL, with one request", async () => {
  const { api, table, ids } = await showTable({ url: "/books?q=Book&page=2&pageSize=2&sort=-price,title" });
  expect(api.takeLog()).toEqual(["GET /books?q=Book&sort=-price%2Ctitle&page=2&size=2"]);
  expect([ids(), table.filters.q, table.page.value, table.pageSize.value, table.pageCount.value]).toEqual([
    [3, 4],
    "Book",
    2,
    2,
    4,
  ]);
  expect(table.sorting.value).toEqual([
    { id: "price", desc: true },
    { id: "title", desc: false },
  ]);
});

it("makes a history entry for each choice, leaves defaults out, and follows Back", async () => {
  const { table, url, idle, back, ids } = await showTable({ url: "/books?tab=all#top" });
  table.page.value = 2;
  await idle();
  expect(url()).toBe("/books?tab=all&page=2#top");
  table.filters.price = 20;
  table.sorting.value = [{ id: "title", desc: true }];
  await idle();
  expect([url(), ids()]).toEqual(["/books?tab=all&price=20&sort=-title#top", [2]]);

  await back();
  expect([table.filters.price, table.sorting.value, ids()]).toEqual([undefined, [], [4, 5, 6]]);
  await back();
  expect([url(), ids()]).toEqual(["/books?tab=all#top", [1, 2, 3]]);
});

it("waits for a pause in typing, goes to page 1, and adds no history entry", async () => {
  const { api, table, url, idle, back } = await showTable();
  table.page.value = 2;
  await idle();
  api.takeLog();
  const advance = fakeClock();
  for (const text of ["B", "Bo", "Book "]) {
    table.filters.q = text;
    await advance(299);
  }
  expect([api.takeLog(), table.page.value]).toEqual([[], 2]);
  await advance(1);
  await idle();
  expect([api.takeLog(), table.filters.q]).toEqual([["GET /books?q=Book%20&page=1&size=3"], "Book "]);

  table.filters.q = "";
  await advance(300);
  await idle();
  expect([url(), api.takeLog()]).toEqual(["/books", ["GET /books?page=1&size=3"]]);
  table.filters.q = "dropped";
  await back();
  expect(url()).toBe("/books");
});

it("treats a number as typed while its input has the focus, until the visitor leaves that", async () => {
  const { api, table, url, idle } = await showTable();
  const input = Object.assign(document.createElement("input"), { type: "number" });
  document.body.append(input);
  onTestFinished(() => input.remove());
  input.focus();
  api.takeLog();
  fakeClock();
  table.filters.price = 2;
  await idle();
  table.filters.price = 20;
  input.blur();
  await idle();
  expect([url(), api.takeLog()]).toEqual(["/books?price=20", ["GET /books?price=20&page=1&size=3"]]);
});

it("takes a text from a select at once, with a history entry", async () => {
  const { table, url, idle, back } = await showTable({ url: "/books?page=2" });
  const select = document.body.appendChild(document.createElement("select"));
  onTestFinished(() => select.remove());
  select.focus();
  fakeClock();
  table.filters.q = "Book";
  await idle();
  expect(url()).toBe("/books?q=Book");
  await back();
  expect(url()).toBe("/books?page=2");
});

it("drops text that was still waiting when a link sets the filters", async () => {
  const { router, table, url, idle } = await showTable();
  const advance = fakeClock();
  table.filters.q = "half";
  await router.push("/books?price=10");
  await advance(1000);
  await idle();
  expect([url(), { ...table.filters }]).toEqual(["/books?price=10", { q: "", price: 10 }]);
});

it.each([
  ["page=abc", "page=1&size=3"],
  ["page=0", "page=1&size=3"],
  ["page=-2", "page=1&size=3"],
  ["page=1.5", "page=1&size=3"],
  ["page=99999999999999999999", "page=1&size=3"],
  ["page", "page=1&size=3"],
  ["page=2&page=3", "page=2&size=3"],
  ["pageSize=100000&page=2", "page=2&size=3"],
  ["price=cheap&page=2", "page=2&size=3"],
  ["price=9007199254740993", "page=1&size=3"],
  ["price=&cursor=x", "page=1&size=3"],
  ["sort=secret", "page=1&size=3"],
  ["sort=-secret,-price,price,__proto__", "sort=-price&page=1&size=3"],
])("lets a bad value fall back alone: ?%s", async (query, sent) => {
  const { api } = await showTable({ url: `/books?q=Book&${query}` });
  expect(api.takeLog()).toEqual([`GET /books?q=Book&${sent}`]);
});

const RICH = z.object({
  open: z.boolean().optional(),
  from: z.date().meta({ format: "date", alias: "due_after" }).optional(),
  tags: z.array(z.string()).default([]),
  owners: z.array(z.number()).default([7]),
  level: z.literal([1, 2]).nullable().default(1),
  code: z.string().trim().min(2).optional(),
  big: z.bigint().optional(),
  range: z.object({ min: z.number() }).optional(),
});

it("sends every kind of filter as its schema says, and reads it back after a reload", async () => {
  const values = {
    open: false,
    from: new Date("2027-03-01"),
    tags: ["a,b", "007"],
    owners: [],
    level: null,
    code: "007",
    big: 2n ** 60n,
    range: { min: 1 },
  };
  const first = await showTable({ filters: RICH });
  expect(first.api.takeLog()).toEqual(["GET /books?owners=7&level=1&page=1&size=3"]);
  Object.assign(first.table.filters, values);
  await first.idle();
  const sent = first.api.takeLog();
  expect(sent.map(decodeURIComponent)).toEqual([
    `GET /books?open=false&due_after=2027-03-01&tags=a,b&tags=007&code=007&big=${2n ** 60n}&range[min]=1&page=1&size=3`,
  ]);

  const second = await showTable({ filters: RICH, url: first.router.currentRoute.value.fullPath });
  expect([{ ...second.table.filters }, second.api.takeLog()]).toEqual([values, sent]);
});

it("reads the texts that plain inputs give, and leaves what does not fit in the input alone", async () => {
  const { table, url, idle } = await showTable({ filters: RICH, debounce: 0 });
  Object.assign(table.filters, { open: "true", from: "2027-03-01", level: "2", code: "a" });
  table.filters.owners.push("8");
  await idle();
  expect([url(), table.filters.code]).toEqual(["/books?open=true&from=2027-03-01&owners=7&owners=8&level=2", "a"]);
});

it("limits sorting to sortable, starts with the given one, and sends it as sortQuery says", async () => {
  const { api, table, url, idle } = await showTable({
    sorting: [{ id: "price", desc: true }],
    sortQuery: ([{ id, desc }]) => ({ by: id, order: desc ? "desc" : "asc" }),
  });
  expect([url(), api.takeLog()]).toEqual(["/books", ["GET /books?by=price&order=desc&page=1&size=3"]]);
  table.sorting.value = [{ id: "id", desc: false }];
  await idle();
  expect([table.sorting.value, url(), api.takeLog()]).toEqual([[], "/books?sort=", ["GET /books?page=1&size=3"]]);
});

it("keeps two tables apart by their prefixes, also when both change in one tick", async () => {
  const books = pagedBooks();
  const { tables, url, idle } = await mountWithRouter(await pagedApi(), await routerAt("/books?b.page=2"), () =>
    ["a.", "b.", false].map((prefix) => useResourceTable(books, { url: prefix })),
  );
  expect(tables.map(({ page }) => page.value)).toEqual([1, 2, 1]);
  for (const { page } of tables) page.value = 3;
  await idle();
  expect([url(), tables.map(({ rows }) => rows.value[0].id)]).toEqual(["/books?b.page=3&a.page=3", [7, 7, 7]]);
});

it("neither cancels a navigation to another page, nor reads or writes that page's query", async () => {
  const { router, table, url, idle, ids } = await showTable({ url: "/books?page=2" });
  const advance = fakeClock();
  let arrive;
  router.beforeResolve(() => new Promise((resolve) => (arrive = resolve)));
  table.filters.q = "Book";
  const leaving = router.push("/other?page=3");
  await advance(300);
  arrive();
  expect(await leaving).toBeUndefined();
  await idle();
  expect([url(), ids()]).toEqual(["/other?page=3", [1, 2, 3]]);
  table.page.value = 2;
  await idle();
  expect(url()).toBe("/other?page=3");
});

it("finds a search again with Back, though a link was followed before the URL had it", async () => {
  const { router, table, url, idle, back } = await showTable({ debounce: 0 });
  // Nuxt waits for a frame in each navigation.
  const stop = router.beforeResolve(() => new Promise(() => {}));
  table.filters.q = "Book";
  await idle();
  stop();
  await router.push("/other");
  await back();
  expect([url(), table.filters.q]).toEqual(["/books?q=Book", "Book"]);
});

it("keeps its page while a child route is open, and pages there too", async () => {
  const { router, table, url, idle } = await showTable({ url: "/books?page=2", children: [":id"] });
  await router.push("/books/5");
  expect(table.page.value).toBe(2);
  table.page.value = 3;
  await idle();
  expect(url()).toBe("/books/5?page=3");
});

it("goes on in memory when a guard refuses its navigation", async () => {
  const { router, table, url, idle, ids } = await showTable();
  const stop = router.beforeEach(() => false);
  table.page.value = 2;
  await idle();
  expect([url(), ids()]).toEqual(["/books", [4, 5, 6]]);
  stop();
  table.page.value = 3;
  await idle();
  expect(url()).toBe("/books?page=3");
});

it("works in an app without a router", async () => {
  const api = await pagedApi();
  const table = onScreen(api.scope, () => useResourceTable(pagedBooks(), { filters: FILTERS }));
  table.filters.price = 30;
  await settled(table);
  expect(table.rows.value.map(({ id }) => id)).toEqual([3]);
});

it("leaves the encoding to a list's queryInput, and warns of a name that it would drop", async () => {
  const queryInput = z.object({ from: RICH.shape.from, page: z.number(), size: z.number() });
  const resource = pagedBooks(PAGED, { routes: { list: { queryInput } } });
  const filters = RICH.pick({ from: true });
  const { api } = await showTable({ resource, filters, url: "/books?from=2027-03-01&sort=title" });
  expect(api.takeLog()).toEqual(["GET /books?due_after=2027-03-01&page=1&size=3"]);
  expect(takeLogs()).toEqual([expect.stringMatching(/books\.list: its queryInput has no "sort"/)]);
});

it.each([
  [{ filters: { q: z.string() } }, /books\.list: a table's filters are no Zod object/],
  [{ filters: z.object({ page: z.number() }) }, /keeps its own "page" in the URL.*alias/],
  [{ pageSize: 0 }, /pageSize is 0/],
])("names a mistake in its options", async (options, message) => {
  const { scope } = await pagedApi();
  expect(() => scope.run(() => useResourceTable(pagedBooks(), options))).toThrow(message);
});
