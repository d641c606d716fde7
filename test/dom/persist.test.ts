import { readFileSync } from "node:fs";
import {
  createStore,
  persist,
  resetAllStores,
  resetStore,
  shape,
  transaction,
  useStoreHistory,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createSSRApp, h } from "vue";
import { book, bookShape, testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { serve } from "../support/server";
import { BACKUP, idle, KEY, modelsIn, openTab, storedForm } from "./persist-support";

const saved = () => modelsIn(localStorage.getItem(KEY));

it("has the stored state at the first use after a reload", async () => {
  openTab().add(book(1));
  await idle();
  expect(openTab().books()).toEqual([book(1)]);
});

it("writes nothing until something changes", async () => {
  openTab().books();
  await idle();
  expect(localStorage.length).toBe(0);
});

it("writes once for a burst of commits", async () => {
  const setItem = vi.fn();
  const tab = openTab({ storage: { getItem: () => null, setItem, removeItem() {} } });
  for (let id = 1; id <= 1500; id++) tab.add(book(id));
  await idle();
  expect(setItem).toHaveBeenCalledOnce();
  expect(modelsIn(setItem.mock.calls[0]![1]).list).toHaveLength(1500);
});

it("uses sessionStorage when asked to", async () => {
  openTab({ storage: "session" }).add(book(1));
  await idle();
  expect(localStorage.length).toBe(0);
  expect(openTab({ storage: "session" }).books()).toEqual([book(1)]);
});

it("keeps the named models alone", async () => {
  const tab = openTab({ models: ["list"] });
  tab.add(book(1));
  tab.run(() => tab.store.model.owner.patch({ name: "Ann" }));
  await idle();
  expect(saved()).toEqual({ list: [book(1)] });
});

it("carries along a stored model that it does not keep", async () => {
  localStorage.setItem(KEY, storedForm({ list: [], wishes: [book(9)] }));
  openTab({ models: ["list"] }).add(book(1));
  await idle();
  expect(saved()).toEqual({ list: [book(1)], wishes: [book(9)] });
});

it("names a model that does not exist, and a version that is no number", () => {
  openTab({ models: ["lits"] }).books();
  expect(takeLogs()).toEqual([expect.stringContaining('shelf.persist: there is no model "lits". Use one of: list')]);
  expect(() => persist({ version: "1.2.0" as never })).toThrow('version is "1.2.0". Give it a number');
});

it("saves the last commit of a scope that is disposed at once", async () => {
  const tab = openTab();
  tab.add(book(1));
  tab.dispose();
  await idle();
  expect(saved().list).toEqual([book(1)]);
});

it("saves an undo, and makes no step of a restore", async () => {
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  const tab = openTab();
  const { undo, canUndo } = tab.run(() => useStoreHistory(tab.store));
  expect(canUndo.value).toBe(false);
  tab.add(book(2));
  await idle();
  undo();
  await idle();
  expect(saved().list).toEqual([book(1)]);
});

it("keeps the stored state when a store's first use is a transaction that fails", async () => {
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  const tab = openTab();
  const failing = () => {
    tab.add(book(2));
    throw new Error("No");
  };
  expect(() => tab.run(() => transaction(failing))).toThrow("No");
  tab.add(book(3));
  await idle();
  expect(saved().list).toEqual([book(1), book(3)]);
});

it("stores confirmed values only", async () => {
  const server = await serve();
  const tab = openTab({}, server.url);
  const creating = tab.run(() => tab.store.action.create({ body: { title: "Draft", price: 1 } }));
  tab.add(book(1));
  const request = await server.request(0);
  expect(tab.books()).toHaveLength(2);
  expect(saved().list).toEqual([book(1)]);

  request.json(book(2));
  await creating;
  await idle();
  expect(saved().list).toEqual([book(1), book(2)]);
});

it("runs no transform on a restored value", async () => {
  const priced = shape((f) => ({ id: f.number(), price: f.number().transform((cents) => cents / 100) }));
  const store = createStore({ name: "priced", model: ({ many }) => ({ list: many(priced) }), extensions: [persist()] });
  testScope().run(() => store.model.list.add({ id: 1, price: 12.5 }));
  await idle();
  expect(testScope().run(() => store.model.list.value)).toEqual([{ id: 1, price: 12.5 }]);
});

describe("the stored form", () => {
  const sample = readFileSync(new URL("../fixtures/stored/format-1.txt", import.meta.url), "utf8").trim();
  const rowShape = shape((f) => ({
    id: f.bigint(),
    title: f.string(),
    added: f.date(),
    tags: f.set(f.string()),
    stock: f.map(f.string(), f.number()),
    note: f.string().optional(),
  }));
  const store = createStore({
    name: "sample",
    model: ({ one, many }) => ({
      list: many(rowShape),
      chosen: one(bookShape, { nullable: true }),
      groups: many(bookShape, { kind: "record" }),
    }),
    extensions: [persist({ version: 3 })],
  });
  const list = [
    {
      id: 9007199254740993n,
      title: "</script> Café",
      added: new Date("2026-03-04T10:00:00Z"),
      tags: new Set(["old", "rare"]),
      stock: new Map([["Paris", 2]]),
      note: undefined,
    },
  ];
  const groups = Object.fromEntries([["__proto__", [book(1)]]]);

  it("opens a sample of format 1, with its Date, Map, Set and BigInt", () => {
    localStorage.setItem("shapestore:sample", sample);
    testScope().run(() => {
      expect(store.model.list.value).toEqual(list);
      expect(store.model.chosen.value).toBeNull();
      expect(Object.entries(store.model.groups.value)).toEqual([["__proto__", [book(1)]]]);
    });
  });

  it("writes that sample", async () => {
    testScope().run(() => {
      store.model.list.set(list);
      store.model.groups.set(groups);
    });
    await idle();
    expect(localStorage.getItem("shapestore:sample")).toBe(sample);
  });
});

describe("versions", () => {
  const version1 = storedForm({ list: [{ id: 1, name: "Book 1", price: 10 }] });
  const rename = ({ list }: Record<string, unknown>) => ({
    list: (list as { name: string }[]).map(({ name, ...row }) => ({ ...row, title: name })),
  });

  it("migrates once, and stores the result under the new version", async () => {
    localStorage.setItem(KEY, version1);
    const migrate = vi.fn(rename);
    expect(openTab({ version: 3, migrate }).books()).toEqual([book(1)]);
    await idle();
    expect(JSON.parse(localStorage.getItem(KEY)!)).toMatchObject({ format: 1, version: 3 });
    expect(openTab({ version: 3, migrate }).books()).toEqual([book(1)]);
    expect(migrate.mock.calls).toEqual([[modelsIn(version1), 1]]);
  });

  it("waits for an async migrate, and keeps what was written meanwhile", async () => {
    localStorage.setItem(KEY, version1);
    const { promise, resolve } = Promise.withResolvers<void>();
    openTab({ version: 2, migrate: (models) => promise.then(() => rename(models)) }).add(book(2));
    await idle();
    expect(localStorage.getItem(KEY)).toBe(version1);
    resolve();
    await idle();
    expect(saved().list).toEqual([book(1), book(2)]);
  });

  it("needs no migrate for older data that still fits", () => {
    localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
    expect(openTab({ version: 2 }).books()).toEqual([book(1)]);
  });
});

describe("hydration", () => {
  function hydrate(tab: ReturnType<typeof openTab>, state: Parameters<typeof tab.hydrate>[0], setup = () => {}) {
    const root = Object.assign(document.createElement("div"), { innerHTML: "<p>0</p>" });
    const app = createSSRApp({ setup: () => (setup(), () => h("p", tab.store.model.list.value.length)) });
    tab.hydrate(state);
    app.use(tab).mount(root);
    onTestFinished(() => app.unmount());
    return root;
  }

  it("restores afterwards, with no mismatch, under what setup wrote", async () => {
    localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
    const tab = openTab();
    const root = hydrate(tab, { state: {}, stores: {} }, () => tab.store.model.owner.patch({ name: "Ann" }));
    await idle();
    expect(root.textContent).toBe("1");
    expect(saved()).toMatchObject({ list: [book(1)], owner: { name: "Ann" } });
  });

  it("does not restore over the server's reply, even an empty one, and stores that", async () => {
    const server = openTab({ storage: "session" }, (await serve(() => [])).url);
    await server.run(() => server.store.action.list());
    localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
    const root = hydrate(openTab(), server.serialize());
    await idle();
    expect(root.textContent).toBe("0");
    expect(saved().list).toEqual([]);
  });

  it("restores nothing after a reset in setup", async () => {
    localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
    const tab = openTab();
    hydrate(tab, { state: {}, stores: {} }, () => resetStore(tab.store));
    await idle();
    expect(tab.books()).toEqual([]);
    expect(localStorage.length).toBe(0);
  });
});

describe("reset", () => {
  it("removes the store's copy and its backups, and no other store's", async () => {
    for (const key of [KEY, BACKUP, `${BACKUP}-2`, "shapestore:other"]) localStorage.setItem(key, storedForm({}));
    const tab = openTab();
    tab.add(book(1));
    tab.run(() => resetStore(tab.store));
    await idle();
    expect(Object.keys(localStorage)).toEqual(["shapestore:other"]);
  });

  it("saves what is written right after it, and nothing from before", async () => {
    localStorage.setItem(KEY, storedForm({ list: [book(1)], wishes: [book(9)] }));
    const tab = openTab({ models: ["list"] });
    tab.run(() => resetStore(tab.store));
    tab.add(book(2));
    await idle();
    expect(saved()).toEqual({ list: [book(2)] });
  });

  it("of all stores removes the copies of stores whose code is not loaded, and leaves other keys", async () => {
    localStorage.setItem("shapestore:checkout", storedForm({}));
    sessionStorage.setItem("shapestore:wizard", storedForm({}));
    localStorage.setItem("theme", "dark");
    testScope().run(resetAllStores);
    await idle();
    expect([...Object.keys(localStorage), ...Object.keys(sessionStorage)]).toEqual(["theme"]);
  });
});
