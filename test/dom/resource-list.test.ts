import { type QueryOptions, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { createSSRApp, h, nextTick, ref } from "vue";
import { renderToString } from "vue/server-renderer";
import { book, testScope } from "../support/books";
import { bookResource, idsOf, restApi, titlesOf } from "../support/rest";
import { onScreen, settled } from "../support/screen";

const books = bookResource({ optimistic: true });

async function showTwoLists() {
  const api = await restApi([book(1), book(2, { price: 10 }), book(3)]);
  const cheap = onScreen(api.scope, () => useResourceList(books, () => ({ query: { price: 10 } })));
  const all = onScreen(api.scope, () => useResourceList(books));
  await settled(cheap, all);
  api.takeLog();
  return { api, cheap, all };
}

async function showByPrice(options?: QueryOptions) {
  const api = await restApi();
  const price = ref(10);
  const list = onScreen(api.scope, () => useResourceList(books, () => ({ query: { price: price.value } }), options));
  await settled(list);
  return { api, price, list };
}

it("shows an edit in two filtered lists at once, and lets the server say where the row belongs", async () => {
  const { cheap, all } = await showTwoLists();
  const saving = books.action.update({ params: { id: 1 }, body: { title: "Dear", price: 99 } });
  expect([titlesOf(cheap.rows)[0], titlesOf(all.rows)[0]]).toEqual(["Dear", "Dear"]);
  await saving;
  await settled(cheap, all);
  expect([idsOf(cheap.rows), idsOf(all.rows)]).toEqual([[2], [1, 2, 3]]);
});

it("shows a new row in the list last asked for, then refetches the lists on screen", async () => {
  const { api, cheap, all } = await showTwoLists();
  const creating = books.action.create({ body: { title: "New", price: 10 } });
  expect([cheap.total.value, all.total.value, titlesOf(all.rows)[3]]).toEqual([2, 4, "New"]);
  await creating;
  await settled(cheap, all);
  expect([idsOf(cheap.rows).join(), idsOf(all.rows).join()]).toEqual(["1,2,4", "1,2,3,4"]);
  expect(api.takeLog().sort()).toEqual(["GET /books", "GET /books?price=10", "POST /books"]);
});

it("makes one request for equal lists, on mount and after a write", async () => {
  const api = await restApi();
  const lists = [1, 2].map(() => onScreen(api.scope, () => useResourceList(books)));
  await settled(...lists);
  await books.action.delete({ params: { id: 1 } });
  await settled(...lists);
  expect(api.takeLog()).toEqual(["GET /books", "DELETE /books/1", "GET /books"]);
});

it("keeps the very same rows when nothing of this list has changed", async () => {
  const { cheap, all } = await showTwoLists();
  const before = cheap.rows.value;
  await books.action.update({ params: { id: 3 }, body: { title: "Other" } });
  await settled(cheap, all);
  expect(cheap.rows.value).toBe(before);
});

it("shows cached rows while they refresh, and does not make an await wait for that", async () => {
  const { api, all } = await showTwoLists();
  all.unmount();
  api.rows.pop();
  api.hold();
  const { ready } = onScreen(api.scope, () => ({ ready: useResourceList(books) }));
  const again = await ready;
  expect([idsOf(again.rows), again.loading.value]).toEqual([[1, 2, 3], true]);
  (await api.next()).answer();
  await settled(again);
  expect(idsOf(again.rows)).toEqual([1, 2]);
});

it("keeps its rows when a refresh fails, and leaves the other list without an error", async () => {
  const { api, cheap, all } = await showTwoLists();
  api.hold();
  void all.refresh();
  (await api.next()).refuse(403);
  await settled(all);
  expect([idsOf(all.rows), all.error.value?.status, cheap.error.value]).toEqual([[1, 2, 3], 403, null]);
});

it.each([
  [false, []],
  [true, [1]],
])("with keepPrevious: %s, shows %j while a new filter loads", async (keepPrevious, meanwhile) => {
  const { price, list } = await showByPrice({ keepPrevious });
  for (const next of [20, 30]) {
    price.value = next;
    await nextTick();
    expect(idsOf(list.rows)).toEqual(meanwhile);
  }
  await settled(list);
  expect(idsOf(list.rows)).toEqual([3]);
});

it("goes back to a fresh filter with no request", async () => {
  const { api, price, list } = await showByPrice({ staleTime: 600_000 });
  price.value = 20;
  await settled(list);
  price.value = 10;
  await nextTick();
  expect([idsOf(list.rows), list.loading.value, api.requests.length]).toEqual([[1], false, 2]);
});

it("hydrates with no request, and then loads what was left to the browser", async () => {
  const api = await restApi();
  const page = (onServer: boolean) => ({
    setup() {
      const { rows, loading } = useResourceList(books);
      const { error } = useResourceItem(books, 9);
      if (!onServer) useResourceItem(books, 2, { server: false });
      return () => h("p", `${idsOf(rows)} ${loading.value} ${error.value?.status}`);
    },
  });
  const element = document.createElement("div");
  element.innerHTML = await renderToString(createSSRApp(page(true)).use(api.scope));
  api.takeLog();

  const browser = testScope({ action: { endpoint: api.url } });
  browser.hydrate(structuredClone(api.scope.serialize()));
  createSSRApp(page(false)).use(browser).mount(element);
  await settled(books.action.list, books.action.get);
  expect([element.textContent, api.takeLog()]).toEqual(["1,2,3 false 404", ["GET /books/2"]]);
});
