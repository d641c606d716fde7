import {
  createResource,
  createStore,
  history,
  shape,
  snapshotStore,
  subscribeStore,
  transaction,
  useResourceItem,
  useResourceList,
  useRowKey,
  useStoreHistory,
  useStoreRows,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { computed, h, nextTick, ref, watch } from "vue";
import { book, bookShape, testScope } from "../support/books";
import { times } from "../support/desk";
import { bookResource, idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled, show } from "../support/screen";

const rowShape = shape((f) => ({ id: f.number(), price: f.number() }));
const shelfWith = (options = {}) =>
  createStore({
    name: "shelf",
    model: ({ one, many }) => ({ list: many(rowShape), current: one(rowShape) }),
    view: ({ from }) => ({ sum: from("list", (rows) => rows.reduce((sum, { price }) => sum + price, 0)) }),
    action: () => ({}),
    ...options,
  });
const byPrice = (a, b) => b.price - a.price;

/** A list whose ids count from 1, with these prices, and a selection from it on screen. */
function select(prices, options, shelf = shelfWith()) {
  const scope = testScope();
  scope.run(() => shelf.model.list.set(prices.map((price, at) => ({ id: at + 1, price }))));
  const live = onScreen(scope, () => useStoreRows(shelf, "list", options));
  void live.rows.value;
  const write = (mode, ...args) => scope.run(() => shelf.model.list[mode](...args));
  return { ...live, scope, shelf, write, all: () => scope.run(() => shelf.model.list.value) };
}

describe("useStoreRows", () => {
  it("filters, sorts and cuts, and counts before the cut", () => {
    const { rows, total } = select([5, 1, 9, 7, 3], {
      where: ({ price }) => price > 1,
      sort: byPrice,
      offset: 1,
      limit: 2,
    });
    expect([idsOf(rows), total.value]).toEqual([[4, 1], 4]);
  });

  it("refills and reorders its window, and keeps the model's order for ties", () => {
    const { rows, write } = select([5, 5, 9, 5, 1], { sort: byPrice, limit: 3 });
    expect(idsOf(rows)).toEqual([3, 1, 2]);
    write("remove", { id: 1 });
    expect(idsOf(rows)).toEqual([3, 2, 4]);
    write("patch", { id: 3, price: 5 });
    expect(idsOf(rows)).toEqual([2, 3, 4]);
    write("add", { id: 6, price: 5 }, { prepend: true });
    expect(idsOf(rows)).toEqual([6, 2, 3]);
  });

  it("follows the refs that where, sort, limit and offset read", () => {
    const [least, direction, limit, offset] = [0, 1, 2, 0].map((value) => ref(value));
    const where = ({ price }) => price >= least.value;
    const { rows, write } = select([1, 2, 3, 4], {
      where,
      sort: (a, b) => direction.value * byPrice(a, b),
      limit,
      offset,
    });
    write("remove", { id: 4 });
    expect(idsOf(rows)).toEqual([3, 2]);
    direction.value = -1;
    expect(idsOf(rows)).toEqual([1, 2]);
    least.value = 2;
    expect(idsOf(rows)).toEqual([2, 3]);
    [limit.value, offset.value] = [undefined, 1];
    expect(idsOf(rows)).toEqual([3]);
  });

  it("follows a ref that only a row which came later has made it read", async () => {
    const showsFree = ref(false);
    const { rows, write } = select([], { where: ({ price }) => price > 0 || showsFree.value });
    const seen = [];
    watch(rows, () => seen.push(idsOf(rows)));
    for (const row of [
      { id: 1, price: 0 },
      { id: 2, price: 1 },
    ]) {
      write("add", row);
      await nextTick();
    }
    showsFree.value = true;
    await nextTick();
    expect(seen).toEqual([[2], [1, 2]]);
  });

  it.each([100, 5000])("visits the changed rows alone, of %i", (count) => {
    const where = vi.fn(() => true);
    const noise = ref(1);
    const isOn = computed(() => noise.value > 0);
    const { rows, write, scope, shelf } = select(
      times(count, (id) => id),
      { where: (row) => isOn.value && where(row), sort: byPrice, limit: 2 },
      shelfWith({ extensions: count < 1000 ? [history()] : [] }),
    );
    const visited = (change) => (where.mockClear(), change(), void rows.value, where.mock.calls.map(([{ id }]) => id));
    expect(visited(() => write("patch", { id: 7, price: 1e6 }))).toEqual([7]);
    expect(
      visited(() =>
        write("patch", [
          { id: 1, price: 0 },
          { id: 90, price: 0 },
        ]),
      ),
    ).toEqual([1, 90]);
    expect(visited(() => write("add", { id: 0, price: 1e7 }))).toEqual([0]);
    expect(visited(() => write("remove", { id: 50 }))).toEqual([]);
    expect(visited(() => noise.value++)).toEqual([]);
    if (count < 1000) expect(visited(() => scope.run(() => useStoreHistory(shelf).undo()))).toEqual([50]);
    expect(idsOf(rows)).toEqual([0, 7]);
  });

  it("keeps its array when a write is outside the window", () => {
    const { rows, total, write } = select([1, 2, 3], { sort: byPrice, limit: 1 });
    const before = rows.value;
    write("add", { id: 4, price: 0 });
    expect(rows.value).toBe(before);
    expect(total.value).toBe(4);
  });

  it("recovers from a where that has thrown", () => {
    const { rows, write } = select([1, 2], { where: ({ price }) => price.toFixed() });
    write("patch", [
      { id: 1, price: 3 },
      { id: 2, price: null },
    ]);
    expect(() => rows.value).toThrow(TypeError);
    write("patch", { id: 2, price: 4 });
    expect(rows.value.map(({ price }) => price)).toEqual([3, 4]);
  });

  it("stays right after its component has gone", () => {
    const least = ref(0);
    const { rows, write, unmount } = select([1, 2], { where: ({ price }) => price > least.value });
    unmount();
    write("add", { id: 3, price: 3 });
    least.value = 1;
    expect(idsOf(rows)).toEqual([2, 3]);
  });

  it("refuses a model that is no list", () => {
    expect(() => testScope().run(() => useStoreRows(shelfWith(), "current"))).toThrow(/shelf\.current: .*from a list/);
  });

  it("selects from all parents of a nested resource", () => {
    const nested = createResource({ name: "nested", url: "/shops/:shop/books", shape: bookShape, perParent: true });
    const scope = testScope();
    const { rows } = onScreen(scope, () => useStoreRows(nested, "rows", { sort: byPrice }));
    for (const shop of [1, 2]) {
      scope.run(() => nested.model.rows.add({ ...book(1), price: shop }, { params: { shop } }));
      expect(rows.value.map(({ price }) => price)).toEqual(shop === 1 ? [1] : [2, 1]);
    }
  });

  it("loses a row that the server has deleted once its list has refetched, and keeps one that is open", async () => {
    const api = await restApi();
    const books = bookResource();
    const list = onScreen(api.scope, () => useResourceList(books));
    const item = onScreen(api.scope, () => useResourceItem(books, 3));
    const live = onScreen(api.scope, () => useStoreRows(books, "rows", { sort: byPrice }));
    await settled(list, item);
    api.rows.splice(1, 2);
    await list.refresh();
    await expect.poll(() => idsOf(live.rows)).toEqual([3, 1]);
  });

  it("keeps a resource's rows while they are on screen", async () => {
    const advance = fakeClock();
    const api = await restApi();
    const books = bookResource();
    await api.scope.run(() => books.action.list());
    const { element, unmount } = show(api.scope, {
      setup() {
        const { rows } = useStoreRows(books, "rows");
        return () => idsOf(rows).join();
      },
    });
    await advance(30 * 60_000);
    expect(element.textContent).toBe("1,2,3");
    unmount();
    await advance(11 * 60_000);
    expect(api.scope.run(() => books.model.rows.value)).toEqual([]);
  });
});

describe("a long list under a live selection", () => {
  const long = (shelf) => select(Array(2000).fill(1), { sort: byPrice, limit: 1 }, shelf);

  it("keeps every row in order through many writes of each kind", () => {
    const { rows, write, all } = select(
      times(3500, (id) => id % 40),
      { where: ({ price }) => price > 0, sort: byPrice, offset: 990 },
    );
    for (let round = 1; round <= 1500; round++) {
      const id = ((round * 7919) % 3500) + 1;
      if (round % 50 === 0)
        write(
          "remove",
          times(100, (at) => ({ id: ((id + at * 40) % 3500) + 1 })),
        );
      else if (round % 70 === 0) write("add", { id: -round, price: round % 45 }, { prepend: true });
      else write("patch", { id, price: round % 45 });
      const shown = rows.value;
      if (round % 100) continue;
      const sorted = all()
        .filter(({ price }) => price > 0)
        .toSorted(byPrice);
      expect(shown.map(({ id }) => id).join()).toBe(
        sorted
          .slice(990)
          .map(({ id }) => id)
          .join(),
      );
      expect(shown.length).toBeGreaterThan(100);
    }
  });

  it("never changes an array that someone has read", () => {
    const { rows, write, all } = long();
    const read = [all()];
    for (const id of [1, 2, 3]) {
      write("patch", { id, price: 0 });
      write("patch", { id, price: id * 10 });
      expect(idsOf(rows)).toEqual([id]);
      read.push(all());
    }
    expect(
      read.map((list) =>
        list
          .slice(0, 3)
          .map(({ price }) => price)
          .join(),
      ),
    ).toEqual(["1,1,1", "10,1,1", "10,20,1", "10,20,30"]);
    expect([Object.isFrozen(read[3]), structuredClone(read[3]).length, all() === read[3]]).toEqual([true, 2000, true]);
  });

  it("tells views, watchers and subscribers of each patch", () => {
    const { write, scope, shelf } = long();
    const heard = [];
    scope.run(() => {
      watch(
        () => shelf.view.sum.value,
        (sum) => heard.push(sum),
        { flush: "sync" },
      );
      subscribeStore(shelf, { success: ({ mode }) => heard.push(mode) });
    });
    write("patch", { id: 1, price: 2 });
    write("patch", { id: 2, price: 3 });
    expect(heard).toEqual([2001, "patch", 2003, "patch"]);
  });

  it("has its patches in a snapshot, in the serialized state, and under a transaction that fails", () => {
    const { rows, write, all, scope, shelf } = long();
    write("patch", { id: 1, price: 2 });
    const snapshot = scope.run(() => snapshotStore(shelf));
    write("patch", { id: 2, price: 3 });
    expect(scope.serialize().state.shelf.list[1].price).toBe(3);
    write("patch", { id: 3, price: 4 });
    const fail = () => {
      write("patch", { id: 4, price: 5 });
      throw new Error("No");
    };
    expect(() => scope.run(() => transaction(fail))).toThrow("No");
    expect(idsOf(rows)).toEqual([3]);
    scope.run(() => snapshot.restore());
    expect([idsOf(rows), all()[1].price]).toEqual([[1], 1]);
  });

  it("can be undone patch by patch", () => {
    const { rows, write, scope, shelf } = long(shelfWith({ extensions: [history()] }));
    write("patch", { id: 5, price: 2 });
    write("patch", { id: 6, price: 3 });
    scope.run(() => useStoreHistory(shelf).undo());
    expect(idsOf(rows)).toEqual([5]);
  });

  it("keeps a resource's list in step", async () => {
    const api = await restApi(times(1200, book));
    const books = bookResource();
    const list = onScreen(api.scope, () => useResourceList(books));
    const top = onScreen(api.scope, () => useStoreRows(books, "rows", { sort: byPrice, limit: 1 }));
    await settled(list);
    const before = list.rows.value;
    for (const id of [1, 2]) api.scope.run(() => books.model.rows.patch({ id, price: id * 1e6 }));
    expect([idsOf(top.rows), list.rows.value[0].price, list.rows.value[1].price]).toEqual([[2], 1e6, 2e6]);
    expect(before[0].price).toBe(10);
  });
});

it("gives a row a key that stays when its temporary id becomes real", async () => {
  const api = await restApi();
  const books = bookResource({ optimistic: true });
  let list;
  const { element } = show(api.scope, {
    setup() {
      list = useResourceList(books);
      const keyOf = useRowKey(books, "rows");
      return () => list.rows.value.map((row) => h("input", { key: keyOf(row), name: row.id }));
    },
  });
  await settled(list);
  const created = api.scope.run(() => books.action.create({ body: { ...book(4), id: undefined } }));
  await nextTick();
  const inputs = [...element.children];
  expect(Number(inputs[3].name)).toBeLessThan(0);
  await created;
  await settled(list);
  expect([...element.children].map((input, at) => input === inputs[at] && input.name)).toEqual(["1", "2", "3", "4"]);
});
