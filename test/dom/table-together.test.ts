import {
  createStoreScope,
  realtime,
  useOfflineQueue,
  useRealId,
  useResourceTable,
  useStoreBulk,
} from "nuxt-shapestore/runtime";
import { expect, it, onTestFinished } from "vitest";
import { setOnline, setUp } from "../support/offline";
import { manualSource } from "../support/realtime";
import { idsOf } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import { PAGED, pagedApi, pagedBooks, showTable } from "../support/table";

const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 5 });

it("loses a selected row that an event deletes, and steps back from the page that this empties", async () => {
  const feed = manualSource();
  const resource = pagedBooks(PAGED, { extensions: [realtime(feed.source)] });
  const { api, table, ids } = await showTable({ resource, api: await pagedApi(4), url: "/books?page=2" });
  feed.setStatus("open");
  table.selection.value = { 4: true };
  api.rows.pop();
  feed.push({ type: "delete", id: 4 });
  await eventually(() => [ids(), table.selection.value, table.page.value]).toEqual([[1, 2, 3], {}, 1]);
});

it("queues a bulk without a network, for rows that were created without one", async () => {
  const { server, openTab } = await setUp();
  const tab = openTab();
  const table = onScreen(tab.scope, () => useResourceTable(tab.tasks));
  const bulk = onScreen(tab.scope, () => useStoreBulk(tab.tasks, "update"));
  await settled(table);
  setOnline(false);
  for (const title of ["Pack", "Mail"]) await tab.add(title);
  table.selection.value = Object.fromEntries(table.rows.value.map((row) => [table.rowId(row), true]));
  const calls = table.selected.value.map(({ id, title }) => ({ params: { id }, body: { title: `${title}ed` } }));
  expect((await bulk.execute(calls)).done).toHaveLength(2);

  setOnline(true);
  await eventually(() => server.tables.tasks.map(({ title }) => title)).toEqual(["Packed", "Mailed"]);
  await eventually(() => [table.selection.value, idsOf(table.selected)]).toEqual([{ 1: true, 2: true }, [1, 2]]);
});

it("finds the real id for a URL that is opened after a reload", async () => {
  const { openTab } = await setUp();
  const first = openTab();
  setOnline(false);
  const temporary = String((await first.add("Pack")).id);
  first.close();

  const { id } = onScreen(openTab().scope, () => ({ id: useRealId(temporary) }));
  expect(id.value).toBe(temporary);
  setOnline(true);
  await eventually(() => id.value).toBe("1");
});

it("puts the real id into the envelope of a queued write, on a page without its store", async () => {
  const wrap = (body, { params }) => ({ ...body, ref: params.id?.toString() });
  const { server, storage, openTab } = await setUp({ tasks: { wrap } });
  const first = openTab();
  setOnline(false);
  await first.edit((await first.add("Pack")).id, { title: "Ship" });
  first.close();

  setOnline(true);
  const scope = createStoreScope({ action: { endpoint: server.url } });
  onTestFinished(scope.dispose);
  scope.run(() => useOfflineQueue({ user: () => "ann", storage }));
  await eventually(() => server.tables.tasks).toEqual([{ id: 1, title: "Ship", ref: "1" }]);
});
