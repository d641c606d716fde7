import { createResource, createStore, resetAllStores, useResourceList, useStoreBulk } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookShape } from "../support/books";
import { bookResource, idsOf, restApi, someBooks } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";

const books = bookResource();
const callsFor = (count) => Array.from({ length: count }, (_, index) => ({ params: { id: index + 1 } }));
const ids = (entries) => entries.map(({ call }) => call.params.id);

async function bulkDelete(count) {
  const api = await restApi(someBooks(count));
  const list = onScreen(api.scope, () => useResourceList(books));
  const bulk = onScreen(api.scope, () => useStoreBulk(books, "delete"));
  await settled(list);
  api.takeLog();
  return { api, list, bulk };
}

async function takeHeld(api, count) {
  const held = [];
  while (held.length < count) held.push(await api.next());
  return held;
}

it("makes six calls at a time, and counts those that have ended", async () => {
  const { api, bulk } = await bulkDelete(8);
  api.hold(/DELETE/);
  const running = bulk.execute(callsFor(8));
  expect([bulk.loading.value, bulk.progress.value]).toEqual([true, { finished: 0, total: 8 }]);
  const [first, ...others] = await takeHeld(api, 6);
  expect(books.action.delete.isRunning(({ params }) => params.id === 7)).toBe(false);

  first.answer();
  const seventh = await api.next();
  expect([seventh.request.path, bulk.progress.value.finished]).toEqual(["/books/7", 1]);
  api.hold(false);
  for (const held of [...others, seventh]) held.answer();
  expect(ids((await running).done)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect([bulk.loading.value, bulk.progress.value]).toEqual([false, { finished: 8, total: 8 }]);
});

it("goes on after a failure, and gives each call with its result or its error", async () => {
  const { api, bulk } = await bulkDelete(3);
  const calls = [{ params: { id: 1 } }, { params: { id: 99 } }, { params: {} }, { params: { id: 3 } }];
  const { done, failed } = await bulk.execute(calls);
  expect(done).toEqual([0, 3].map((index) => ({ call: calls[index], result: undefined })));
  expect(failed.map(({ call, error }) => [call, error.status])).toEqual([
    [calls[1], 404],
    [calls[2], undefined],
  ]);
  expect(api.rows.map(({ id }) => id)).toEqual([2]);
});

it("refetches the lists and what the resource invalidates once, however long it takes", async () => {
  const others = createResource({ name: "others", url: "/others", shape: bookShape });
  const linked = bookResource({ invalidates: [others.action.list] });
  const api = await restApi(someBooks(20));
  const lists = [linked, others].map((resource) => onScreen(api.scope, () => useResourceList(resource)));
  const bulk = onScreen(api.scope, () => useStoreBulk(linked, "delete"));
  await settled(...lists);
  api.takeLog();

  const advance = fakeClock();
  api.hold(/DELETE/);
  const running = bulk.execute(callsFor(14));
  for (let count = 0; count < 14; count++) {
    (await api.next()).answer();
    await advance(1500);
  }
  await running;
  await settled(...lists);
  const log = api.takeLog();
  expect([log.length, log.slice(14).sort()]).toEqual([16, ["GET /books", "GET /others"]]);
  expect(idsOf(lists[0].rows)).toEqual([15, 16, 17, 18, 19, 20]);
});

it("sends each call once on a double click, and both clicks get the outcome", async () => {
  const { api, bulk } = await bulkDelete(9);
  const [first, second] = await Promise.all([bulk.execute(callsFor(8)), bulk.execute(callsFor(9))]);
  expect([first.done.length, second.done.length, bulk.progress.value]).toEqual([8, 9, { finished: 9, total: 9 }]);
  expect(api.takeLog().filter((line) => line.startsWith("DELETE"))).toHaveLength(9);
});

it("begins no further call after abort, still refetches, and can run again at once", async () => {
  const { api, list, bulk } = await bulkDelete(10);
  api.hold(/DELETE/);
  const running = bulk.execute(callsFor(9));
  (await takeHeld(api, 6)).find(({ request }) => request.path === "/books/1").answer();
  await api.next();
  api.hold(false);
  bulk.abort();
  expect(bulk.loading.value).toBe(false);
  const again = bulk.execute([{ params: { id: 10 } }]);

  const { done, failed } = await running;
  expect([ids(done), ids(failed)]).toEqual([[1], [2, 3, 4, 5, 6, 7, 8, 9]]);
  expect(new Set(failed.map(({ error }) => error.name))).toEqual(new Set(["AbortError"]));
  expect([ids((await again).done), bulk.progress.value]).toEqual([[10], { finished: 1, total: 1 }]);
  await settled(list);
  expect(api.takeLog().slice(7)).toEqual(["DELETE /books/10", "GET /books"]);
});

it("sends nothing more after a reset, also when its component is gone", async () => {
  const { api, bulk } = await bulkDelete(10);
  api.hold(/DELETE/);
  const running = bulk.execute(callsFor(10));
  bulk.unmount();
  (await takeHeld(api, 6))[0].answer();
  await api.next();
  api.takeLog();

  api.scope.run(resetAllStores);
  expect((await running).failed).toHaveLength(9);
  await settled();
  expect([books.action.list.loading.value, api.takeLog()]).toEqual([false, []]);
});

it("runs an action that blocks, and lets calls with one concurrentKey take turns", async () => {
  const store = createStore({
    name: "plain",
    action: ({ api }) => ({
      blocks: api.patch({ url: "/books/:id" }),
      byRow: api.patch({ url: "/books/:id", concurrentKey: "params" }),
    }),
  });
  const api = await restApi();
  for (const name of ["blocks", "byRow"]) {
    const bulk = onScreen(api.scope, () => useStoreBulk(store, name));
    const calls = [1, 1, 2].map((id, price) => ({ params: { id }, body: { price } }));
    expect((await bulk.execute(calls)).failed).toEqual([]);
  }
  expect(api.rows[0].price).toBe(1);
});

it("resolves at once for no calls, and names the mistake of a call that is no list", async () => {
  const { bulk } = await bulkDelete(1);
  expect([await bulk.execute([]), bulk.loading.value]).toEqual([{ done: [], failed: [] }, false]);
  expect(() => bulk.execute({ params: { id: 1 } })).toThrow(/books\.delete: a bulk takes a list of calls/);
});
