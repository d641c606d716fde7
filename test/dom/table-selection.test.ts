import { belongsTo, createResource, resetAllStores, useStoreItem } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick } from "vue";
import { z } from "zod";
import { bookShape } from "../support/books";
import { idsOf, restApi, titlesOf } from "../support/rest";
import { fakeClock } from "../support/screen";
import { PAGED, pagedApi, pagedBooks, pageOf, showTable } from "../support/table";

it("keeps a selection across pages and orders, with the rows as they are now", async () => {
  const { table, resource, idle } = await showTable();
  table.selection.value = { [table.rowId(table.rows.value[1])]: true };
  table.page.value = 2;
  await idle();
  table.selection.value[5] = true;
  table.selection.value[6] = false;
  table.sorting.value = [{ id: "title", desc: false }];
  await resource.action.update({ params: { id: 5 }, body: { title: "New" } });
  await idle();
  expect([table.selection.value, titlesOf(table.selected)]).toEqual([{ 2: true, 5: true }, ["Book 2", "New"]]);
});

it("keeps selected rows from eviction, until they are no longer selected", async () => {
  const advance = fakeClock();
  const { api, table, resource, idle } = await showTable({ keepPrevious: false });
  const isCached = (id) => api.scope.run(() => useStoreItem(resource, "rows", id).value !== undefined);
  table.selection.value = { 1: true };
  table.page.value = 2;
  await idle();
  await advance(20 * 60_000);
  expect([idsOf(table.selected), isCached(2)]).toEqual([[1], false]);
  table.selection.value = {};
  await advance(20 * 60_000);
  expect(isCached(1)).toBe(false);
});

it("loses a deleted row, and has it again when an optimistic delete fails", async () => {
  const { api, table, resource, idle } = await showTable({ resource: pagedBooks(PAGED, { optimistic: true }) });
  table.selection.value = { 1: true, 2: true, 3: true };
  api.hold(/DELETE/);
  const deleting = Promise.allSettled([1, 2].map((id) => resource.action.delete({ params: { id } })));
  await nextTick();
  expect(table.selection.value).toEqual({ 3: true });
  (await api.next(/1$/)).answer();
  (await api.next(/2$/)).refuse();
  await deleting;
  await idle();
  expect([table.selection.value, idsOf(table.selected)]).toEqual([{ 2: true, 3: true }, [2, 3]]);
});

it("follows a selected row from its temporary id to its real one", async () => {
  const resource = pagedBooks(PAGED, { optimistic: true });
  const { table, idle } = await showTable({ resource, api: await pagedApi(1) });
  const creating = resource.action.create({ body: { title: "New", price: 1 } });
  table.selection.value = { [table.rowId(table.rows.value[1])]: true };
  await creating;
  await idle();
  expect(table.selection.value).toEqual({ 2: true });
});

it("is cleared by other filters, from the URL too, and by a reset", async () => {
  const { api, router, table, idle } = await showTable();
  const changes = [() => (table.filters.price = 10), () => router.push("/books"), () => api.scope.run(resetAllStores)];
  for (const change of changes) {
    table.selection.value = { 1: true };
    await idle();
    expect(idsOf(table.selected)).toEqual([1]);
    await change();
    await idle();
    await table.refresh();
    expect([table.selection.value, table.selected.value]).toEqual([{}, []]);
  }
});

it("gives the selected rows of other pages their relations", async () => {
  const prices = createResource({ name: "prices", url: "/prices", shape: bookShape });
  const rows = [1, 2, 3, 4].map((id) => ({ id, title: `Book ${id}`, price: 5 - id }));
  const api = await restApi(rows, { list: pageOf });
  const { table, idle } = await showTable({ api, include: { other: belongsTo(prices, "price") } });
  table.selection.value = { 1: true };
  table.page.value = 2;
  await idle();
  expect([table.rows, table.selected].map(({ value }) => value.map(({ id, other }) => [id, other.id]))).toEqual([
    [[4, 1]],
    [[1, 4]],
  ]);
});

it("selects rows that have a key of several fields", async () => {
  const shape = z.object({ title: z.string(), price: z.number() });
  const resource = pagedBooks(PAGED, { shape, identifier: ["title", "price"] });
  const rows = [10, 20, 30, 40].map((price, id) => ({ id, title: "Same", price }));
  const { table, idle } = await showTable({ resource, api: await restApi(rows, { list: pageOf }) });
  table.selection.value = { [table.rowId(table.rows.value[1])]: true };
  table.page.value = 2;
  await idle();
  expect(table.selected.value).toEqual([{ title: "Same", price: 20 }]);
});
