import { createResource, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick, ref } from "vue";
import { book, bookShape } from "../support/books";
import { bookResource, idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled, show } from "../support/screen";

const MINUTE = 60_000;
const books = bookResource({ optimistic: true, staleTime: 60 * MINUTE });

async function start() {
  const pass = fakeClock();
  const api = await restApi();
  async function showList(query = {}) {
    const list = onScreen(api.scope, () => useResourceList(books, () => ({ query })));
    await settled(list);
    return list;
  }
  return { api, pass, showList };
}

it("drops a list five minutes after its last use, with the rows that only it held", async () => {
  const { api, pass, showList } = await start();
  const all = await showList();
  const kept = await showList({ price: 20 });
  await settled(onScreen(api.scope, () => useResourceItem(books, 3)));
  await pass(2 * MINUTE);
  all.unmount();
  await pass(5 * MINUTE - 1);
  expect(idsOf(books.model.rows)).toEqual([1, 2, 3]);
  await pass(1);
  expect([idsOf(books.model.rows), idsOf(kept.rows)]).toEqual([[2, 3], [2]]);
});

it("loads a dropped list again, though its staleTime is not over", async () => {
  const { pass, showList } = await start();
  (await showList()).unmount();
  await pass(5 * MINUTE);
  expect(books.model.rows.value).toEqual([]);
  expect(idsOf((await showList()).rows)).toEqual([1, 2, 3]);
});

it("keeps rows that were written by hand", async () => {
  const { pass, showList } = await start();
  (await showList()).unmount();
  books.model.rows.add(book(9));
  await pass(5 * MINUTE);
  expect(idsOf(books.model.rows)).toEqual([9]);
});

const extended = createResource({
  name: "books",
  url: "/books",
  shape: bookShape,
  view: ({ from }) => ({ all: from("rows"), dear: from("rows", (rows) => rows.filter(({ price }) => price > 10)) }),
});

it.each([
  ["list", "1,2,3"],
  ["all", "1,2,3"],
  ["dear", "2,3"],
] as const)("keeps the rows while the view %s is on screen, and no longer", async (view, text) => {
  const { api, pass } = await start();
  const { element, unmount } = show(api.scope, () => idsOf(extended.view[view]).join());
  await extended.action.list();
  await pass(20 * MINUTE);
  expect(element.textContent).toBe(text);
  unmount();
  await pass(10 * MINUTE);
  expect(extended.model.rows.value).toEqual([]);
});

it("keeps a row that is on screen under its temporary id", async () => {
  const { api, pass, showList } = await start();
  (await showList()).unmount();
  const creating = books.action.create({ body: { title: "New", price: 1 } });
  const { id } = books.view.list.value[3]!;
  const item = onScreen(api.scope, () => useResourceItem(books, id));
  await creating;
  await settled(item);
  await pass(20 * MINUTE);
  expect(books.model.rows.value).toEqual([api.rows[3]]);
});

it("lets go of a row when the id is taken away", async () => {
  const { api, pass } = await start();
  const id = ref<number | null>(1);
  await settled(onScreen(api.scope, () => useResourceItem(books, id)));
  id.value = null;
  await nextTick();
  await pass(5 * MINUTE);
  expect(books.model.rows.value).toEqual([]);
});
