import { persist, resetAllStores, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it, onTestFinished } from "vitest";
import { nextTick, ref } from "vue";
import { z } from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { bookResource, idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";
import { PAGED, pagedApi, pagedBooks, pageOf } from "../support/table";

const COUNTED = "2027-03-01T10:00:00.000Z";
const META = z.object({ sum: z.number(), countedAt: z.date().meta({ alias: "counted_at" }) });
const metaApi = (more) => pagedApi(4, (rows, request) => ({ ...pageOf(rows, request), counted_at: COUNTED, ...more }));
const booksWith = (options) => pagedBooks(PAGED, { listMeta: META, ...options });
const sumOf = (sum) => ({ sum, countedAt: new Date(COUNTED) });

it("gives each list its own meta, parsed, and follows a refetch and a reset", async () => {
  const books = booksWith();
  const { scope } = await metaApi();
  const lists = [{}, { q: "Book 2" }].map((query) => onScreen(scope, () => useResourceList(books, { query })));
  const metas = () => lists.map(({ meta }) => meta.value);
  expect(metas()).toEqual([undefined, undefined]);
  await settled(...lists);
  expect(metas()).toEqual([sumOf(100), sumOf(20)]);

  await books.action.update({ params: { id: 2 }, body: { price: 25 } });
  await settled(...lists);
  await lists[0].loadMore();
  expect(metas()).toEqual([sumOf(105), sumOf(25)]);
  scope.run(resetAllStores);
  expect(metas()).toEqual([undefined, undefined]);
});

it("hydrates the meta, and nothing else of the reply", async () => {
  const books = booksWith();
  const api = await metaApi({ secret: "hush" });
  await api.scope.run(() => books.action.list());
  const state = api.scope.serialize();
  expect(JSON.stringify(state)).not.toContain("hush");

  const browser = testScope({ action: { endpoint: api.url } });
  browser.hydrate(state);
  expect(onScreen(browser, () => useResourceList(books)).meta.value).toEqual(sumOf(100));
});

it("fails a list whose reply does not fit listMeta, and says where", async () => {
  const { scope } = await metaApi({ sum: null });
  const list = onScreen(scope, () => useResourceList(booksWith()));
  await settled(list);
  expect(list.error.value.message).toMatch(/books\.list: the reply does not fit listMeta: "sum" is null/);
  expect(list.rows.value).toEqual([]);
});

it.each(["drop", "warn"])("keeps the rows without the meta under validate: %s", async (validate) => {
  const { scope } = await metaApi({ sum: null });
  const list = onScreen(scope, () => useResourceList(booksWith({ request: { validate } })));
  await settled(list);
  expect([idsOf(list.rows), list.meta.value]).toEqual([[1, 2, 3], undefined]);
  expect(takeLogs()).toEqual([expect.stringContaining("does not fit listMeta")]);
});

it("reads the meta leniently where the rows are", async () => {
  const { scope } = await metaApi({ owners: null });
  const books = booksWith({ listMeta: z.object({ owners: z.array(z.string()) }), request: { validate: "lenient" } });
  const list = onScreen(scope, () => useResourceList(books));
  await settled(list);
  expect(list.meta.value).toEqual({ owners: [] });
});

it.each([
  ["the same listMeta", META, sumOf(100)],
  ["a listMeta that it no longer fits", z.object({ sum: z.string() }), undefined],
  ["no listMeta", undefined, undefined],
])("restores a persisted list for an app with %s", async (_, listMeta, meta) => {
  onTestFinished(() => localStorage.clear());
  const api = await metaApi();
  await settled(onScreen(api.scope, () => useResourceList(booksWith({ extensions: [persist()] }))));
  await expect.poll(() => JSON.stringify({ ...localStorage })).toContain("countedAt");
  api.scope.dispose();

  api.hold();
  const scope = testScope({ action: { endpoint: api.url } });
  const list = onScreen(scope, () => useResourceList(booksWith({ listMeta, extensions: [persist()] })));
  await expect.poll(() => idsOf(list.rows)).toEqual([1, 2, 3]);
  expect(list.meta.value).toEqual(meta);
});

it("tells that rows and meta are those of an earlier search: in the pause, while loading, and after a failure", async () => {
  const api = await metaApi();
  const q = ref("");
  const options = { keepPrevious: true, debounce: 100 };
  const list = onScreen(api.scope, () => useResourceList(booksWith(), () => ({ query: { q: q.value } }), options));
  const shown = () => [list.isPrevious.value, list.meta.value?.sum];
  expect(shown()).toEqual([false, undefined]);
  await settled(list);
  expect(shown()).toEqual([false, 100]);

  const advance = fakeClock();
  api.hold();
  q.value = "Book 2";
  await nextTick();
  expect(shown()).toEqual([true, 100]);
  await advance(100);
  (await api.next()).refuse(403);
  await settled(list);
  expect(shown()).toEqual([true, 100]);
  api.hold(false);
  await list.refresh();
  expect(shown()).toEqual([false, 20]);
});

it.each([true, false])("tells whether an item shows an earlier row, with keepPrevious: %s", async (keepPrevious) => {
  const api = await restApi();
  const id = ref(1);
  const item = onScreen(api.scope, () => useResourceItem(bookResource(), id, { keepPrevious }));
  await settled(item);
  id.value = 2;
  await nextTick();
  expect([item.isPrevious.value, item.row.value?.id]).toEqual(keepPrevious ? [true, 1] : [false, undefined]);
  await settled(item);
  expect([item.isPrevious.value, item.row.value.id]).toEqual([false, 2]);
});
