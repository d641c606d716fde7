import { createResource, type QueryOptions, useResourceItem } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick, ref } from "vue";
import { book, bookShape } from "../support/books";
import { bookResource, restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";

const books = bookResource({ optimistic: true });

async function showItem(first: number | string | null, options?: QueryOptions) {
  const api = await restApi();
  const id = ref(first);
  const item = onScreen(api.scope, () => useResourceItem(books, () => id.value, options));
  await settled(item);
  return { api, id, item };
}

it("follows its id, as text too, and makes that row the current one", async () => {
  const { id, item } = await showItem(1);
  id.value = "2";
  expect(item.row.value).toBeNull();
  await settled(item);
  expect([item.row.value, books.view.current.value]).toEqual([book(2), book(2)]);
});

it("has no row, no request and no error while it has no id", async () => {
  const { api, id, item } = await showItem(null);
  expect([item.row.value, item.status.value, api.requests]).toEqual([null, "idle", []]);
  id.value = 9;
  await settled(item);
  expect(item.error.value?.status).toBe(404);
  id.value = null;
  await settled(item);
  expect([item.status.value, item.error.value]).toEqual(["idle", null]);
});

it("shows a row that a list has loaded while it refreshes", async () => {
  const { api, id, item } = await showItem(null);
  await books.action.list();
  api.rows[1]!.title = "Newer";
  id.value = 2;
  await nextTick();
  expect([item.row.value, item.loading.value]).toEqual([book(2), true]);
  await settled(item);
  expect(books.view.list.value[1]!.title).toBe("Newer");
});

it("is saving while its own row is being written", async () => {
  const { item } = await showItem("1");
  const other = books.action.update({ params: { id: 2 }, body: { price: 1 } });
  expect(item.saving.value).toBe(false);
  const own = books.action.delete({ params: { id: 1 } });
  expect(item.saving.value).toBe(true);
  await Promise.all([other, own]);
  expect([item.saving.value, item.row.value]).toEqual([false, null]);
});

it("keeps the previous row until the next has come, through a debounce too", async () => {
  const pass = fakeClock();
  const { id, item } = await showItem(1, { keepPrevious: true, debounce: 100 });
  id.value = 2;
  await nextTick();
  expect(item.row.value).toEqual(book(1));
  await pass(100);
  await settled(item);
  expect(item.row.value).toEqual(book(2));
});

it("does not fall back to the previous row once its own is deleted", async () => {
  const { id, item } = await showItem(1, { keepPrevious: true });
  id.value = 2;
  await nextTick();
  expect(item.row.value).toEqual(book(1));
  await settled(item);
  await books.action.delete({ params: { id: 2 } });
  const refreshing = item.refresh();
  expect(item.row.value).toBeNull();
  await refreshing;
});

it("follows a new row from its temporary id to its real one", async () => {
  const { api, id, item } = await showItem(null);
  await books.action.list();
  const creating = books.action.create({ body: { title: "New", price: 1 } });
  id.value = books.view.list.value[3]!.id;
  expect(item.row.value?.title).toBe("New");
  await creating;
  await settled(item);
  expect([item.row.value, api.takeLog().at(-1)]).toEqual([api.rows[3], "GET /books/4"]);
});

it("takes the other parameters of a nested URL", async () => {
  const api = await restApi();
  const shelved = createResource({ name: "shelved", url: "/shelves/:shelf/books", shape: bookShape });
  const shelf = ref(7);
  const item = onScreen(api.scope, () => useResourceItem(shelved, 1, { params: () => ({ shelf: shelf.value }) }));
  await settled(item);
  shelf.value = 8;
  await settled(item);
  expect(api.takeLog()).toEqual(["GET /shelves/7/books/1", "GET /shelves/8/books/1"]);
});
