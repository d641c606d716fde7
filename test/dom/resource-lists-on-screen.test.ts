import { createResource, mutable, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { defineComponent, h, KeepAlive, nextTick, ref } from "vue";
import { book, bookShape } from "../support/books";
import { bookResource, idsOf, restApi, someBooks, titlesOf } from "../support/rest";
import { onScreen, settled, show } from "../support/screen";

const books = bookResource();
const matches = (row, query) => !query.price || row.price === query.price;

it("takes its input as a value or a ref, and hands out a copy for a table", async () => {
  const api = await restApi();
  const input = ref({ query: { price: 10 } });
  const fixed = onScreen(api.scope, () => useResourceList(books, { query: { price: 30 } }));
  const moving = onScreen(api.scope, () => useResourceList(books, input));
  input.value.query.price = 20;
  await settled(fixed, moving);
  mutable(moving.rows.value).push(book(9));
  expect([idsOf(fixed.rows), idsOf(moving.rows)]).toEqual([[3], [2]]);
});

describe("a list that is not enabled", () => {
  it.each([false, true])("is empty once its input is cleared (keepPrevious: %s)", async (keepPrevious) => {
    const api = await restApi();
    const country = ref({ price: 10 });
    const list = onScreen(api.scope, () =>
      useResourceList(books, () => ({ query: { price: country.value.price } }), {
        enabled: () => !!country.value,
        keepPrevious,
      }),
    );
    await settled(list);
    country.value = null;
    await nextTick();
    expect([list.rows.value, list.total.value]).toEqual([[], 0]);
    country.value = { price: 20 };
    await nextTick();
    expect(list.rows.value).toEqual([]);
    await settled(list);
    expect(idsOf(list.rows)).toEqual([2]);
  });

  it("is empty until it was enabled, and then keeps its rows for the same input", async () => {
    const api = await restApi();
    await api.scope.run(() => books.action.list());
    const enabled = ref(false);
    const list = onScreen(api.scope, () => useResourceList(books, {}, { enabled }));
    expect(list.rows.value).toEqual([]);
    for (enabled.value of [true, false]) await settled(list);
    expect(idsOf(list.rows)).toEqual([1, 2, 3]);
  });
});

it("makes the visible page's row and list current under KeepAlive, and lets hidden pages rest", async () => {
  const api = await restApi();
  const fresh = bookResource({ staleTime: 60_000 });
  const route = ref(1);
  const page = defineComponent(() => {
    useResourceItem(fresh, route);
    useResourceList(fresh, () => ({ query: { price: route.value * 10 } }));
    return () => null;
  });
  show(api.scope, () => h(KeepAlive, () => h(page, { key: route.value })));
  const requests = [];
  for (route.value of [1, 2, 1]) {
    await settled(fresh.action.get, fresh.action.list);
    expect([fresh.view.current.value.id, idsOf(fresh.view.list)]).toEqual([route.value, [route.value]]);
    requests.push(api.takeLog().length);
  }
  expect(requests).toEqual([2, 2, 0]);
});

it("sends nothing for a hidden page when the route that it reads changes", async () => {
  const api = await restApi();
  const route = ref(1);
  const page = defineComponent(() => (useResourceItem(books, route), () => null));
  show(api.scope, () => h(KeepAlive, () => (route.value === 1 ? h(page) : null)));
  for (route.value of [1, 2, 3]) await settled(books.action.get);
  expect(api.takeLog()).toEqual(["GET /books/1"]);
});

describe("matches", () => {
  async function showLists(options, inputs, server) {
    const api = await restApi(someBooks(3), server);
    const resource = createResource({
      name: "books",
      url: "/books",
      shape: bookShape,
      optimistic: true,
      matches,
      ...options,
    });
    const lists = inputs.map((input) => onScreen(api.scope, () => useResourceList(resource, input)));
    await settled(...lists);
    api.hold();
    return { api, resource, lists, ids: () => lists.map(({ rows }) => idsOf(rows).join()) };
  }
  const byPrice = [{ query: { price: 10 } }, { query: { price: 20 } }, {}];

  it("moves an edited row between lists at once, and back when the edit fails", async () => {
    const { api, resource, ids } = await showLists({}, byPrice);
    const saving = resource.action.update({ params: { id: 1 }, body: { price: 20 } });
    expect(ids()).toEqual(["", "2,1", "1,2,3"]);
    (await api.next()).refuse();
    await expect(saving).rejects.toThrow();
    expect(ids()).toEqual(["1", "2", "1,2,3"]);
  });

  it("puts a created row into each list that it fits, also one that comes on screen later", async () => {
    const { api, resource, lists, ids } = await showLists({}, byPrice);
    lists[0].unmount();
    const creating = resource.action.create({ body: { title: "New", price: 10 } });
    (await api.next()).answer();
    await creating;
    const again = onScreen(api.scope, () => useResourceList(resource, byPrice[0]));
    expect([idsOf(again.rows), ...ids().slice(1)]).toEqual([[1, 4], "2", "1,2,3,4"]);
  });

  it("follows direct writes, until the server has been asked again", async () => {
    const { api, resource, lists, ids } = await showLists({}, byPrice);
    resource.model.rows.add(book(9, { price: 10 }));
    resource.model.rows.patch({ title: "Book 2", price: 10 }, { by: "title" });
    expect(ids()).toEqual(["1,9,2", "", "1,2,3,9"]);
    api.hold(false);
    await Promise.all(lists.map((list) => list.refresh()));
    expect(ids()).toEqual(["1", "2", "1,2,3"]);
  });

  it("keeps a row out of another parent's lists", async () => {
    const inputs = [1, 2].map((shelf) => ({ params: { shelf } }));
    const { resource, lists } = await showLists({ url: "/shelves/:shelf/books" }, inputs);
    resource.action.create({ params: { shelf: 1 }, body: { title: "New", price: 1 } }).catch(() => {});
    expect(lists.map(({ rows }) => titlesOf(rows).includes("New"))).toEqual([true, false]);
  });

  it("takes a row on one numbered page, and none that is on another already", async () => {
    const pages = [2, 1].map((page) => ({ query: { page } }));
    const list = (rows, { query }) => rows.slice((query.get("page") - 1) * 2).slice(0, 2);
    const { resource, lists } = await showLists({ paging: { kind: "page", size: 2 } }, pages, { list });
    resource.action.create({ body: { title: "New", price: 1 } }).catch(() => {});
    resource.action.update({ params: { id: 3 }, body: { title: "Edited" } }).catch(() => {});
    expect(lists.map(({ rows }) => titlesOf(rows))).toEqual([["Edited"], ["Book 1", "Book 2", "New"]]);
  });
});
