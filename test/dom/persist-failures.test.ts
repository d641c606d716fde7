import { createStore, persist, resetStore, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { book, testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { BACKUP, fragileStorage, idle, KEY, modelsIn, openTab, storedForm } from "./persist-support";

const saved = () => modelsIn(localStorage.getItem(KEY));
const full = new DOMException("The quota has been exceeded.", "QuotaExceededError");
const forbidden = new DOMException("Access is denied.", "SecurityError");

describe("data that cannot be read", () => {
  const old = storedForm({ list: [book(1)] });
  const fail = () => {
    throw new Error("Bad migration");
  };

  it.each([
    ["text cut short", old.slice(0, 40), "JSON"],
    ["an empty text", "", "JSON"],
    ["another library's JSON", '{"list":[]}', "no format and version"],
    ["a later format", '{"format":2,"version":1,"models":[]}', "it has format 2"],
    ["a later version", storedForm({ list: [book(1)] }, 3), "it has version 3, and the store has version 2"],
    ["a model of another kind", storedForm({ list: book(1) }, 2), 'the model "list" does not fit its shape'],
    ["a migrate that throws", old, "Bad migration", fail],
    ["a migrate that rejects", old, "Bad migration", async () => fail()],
    ["a migrate that returns nothing", old, "migrate returned nothing", () => undefined as never],
    ["a migrate that returns bad rows", old, "row 0", () => ({ list: [{ id: "x" }] })],
  ])("is set aside and reported: %s", async (_, text, cause, migrate?) => {
    localStorage.setItem(KEY, text);
    const tab = openTab({ version: 2, migrate });
    tab.add(book(5));
    await idle();
    expect(localStorage.getItem(BACKUP)).toBe(text);
    expect(saved().list).toEqual([book(5)]);
    const [message, ...more] = takeLogs();
    expect(message).toMatch(/^\[shapestore\] shelf\.persist: .*set aside under "shapestore:shelf:backup"/s);
    expect(message).toContain(cause);
    expect(more).toEqual([]);
  });

  it("stays in place until there is something to save, so a release with a mended migrate still finds it", async () => {
    localStorage.setItem(KEY, old);
    for (let load = 0; load < 2; load++) {
      openTab({ version: 2, migrate: fail, onError() {} }).books();
      await idle();
    }
    expect(Object.keys(localStorage)).toEqual([KEY, BACKUP]);
    expect(openTab({ version: 2, migrate: (models) => models }).books()).toEqual([book(1)]);
  });

  it("costs only the rows that do not fit", async () => {
    const text = storedForm({ list: [book(1), book(2, { price: null }), book(3)], groups: { a: [book(4)] } });
    localStorage.setItem(KEY, text);
    const tab = openTab();
    expect(tab.books()).toEqual([book(1), book(3)]);
    expect(tab.run(() => tab.store.model.groups.value)).toEqual({ a: [book(4)] });
    await idle();
    expect(localStorage.getItem(BACKUP)).toBe(text);
    expect(takeLogs()).toEqual([expect.stringMatching(/row 1: "price" is null/)]);
  });

  it("never replaces an earlier backup", async () => {
    localStorage.setItem(BACKUP, "first");
    localStorage.setItem(KEY, "second");
    openTab({ onError() {} }).books();
    await idle();
    expect([localStorage.getItem(BACKUP), localStorage.getItem(`${BACKUP}-2`)]).toEqual(["first", "second"]);
  });

  it("is not written over while there is no room for its backup", async () => {
    const { storage, items } = fragileStorage("unreadable");
    let room = false;
    const setItem = (key: string, text: string) => {
      if (!room && !items.has(key)) throw full;
      storage.setItem(key, text);
    };
    const tab = openTab({ storage: { ...storage, setItem } });
    tab.add(book(1));
    await idle();
    expect([...items]).toEqual([[KEY, "unreadable"]]);
    expect(takeLogs()).toEqual([expect.stringContaining("could not be set aside")]);

    room = true;
    tab.add(book(2));
    await idle();
    expect(items.get(BACKUP)).toBe("unreadable");
    expect(modelsIn(items.get(KEY)).list).toEqual([book(1), book(2)]);
    expect(takeLogs()).toEqual([expect.stringContaining("It was set aside")]);
  });
});

describe("a full storage", () => {
  it("is reported once, keeps its last copy, and catches up when there is room", async () => {
    const { storage, items, broken } = fragileStorage(storedForm({ list: [book(1)] }));
    const onError = vi.fn();
    const tab = openTab({ storage, onError });
    broken.setItem = full;
    for (const id of [2, 3]) {
      tab.add(book(id));
      await idle();
    }
    expect(tab.books()).toHaveLength(3);
    expect(modelsIn(items.get(KEY)).list).toEqual([book(1)]);
    expect(onError.mock.calls).toMatchObject([
      [{ message: expect.stringContaining("Free some storage"), cause: full }],
    ]);

    delete broken.setItem;
    tab.run(() => tab.store.model.owner.patch({ name: "Ann" }));
    await idle();
    expect(modelsIn(items.get(KEY)).list).toEqual([book(1), book(2), book(3)]);
  });

  it("catches up after thousands of missed commits too", async () => {
    const { storage, items, broken } = fragileStorage();
    const tab = openTab({ storage, onError() {} });
    broken.setItem = full;
    for (let id = 1; id <= 2000; id++) tab.add(book(id));
    await idle();
    delete broken.setItem;
    tab.add(book(2001));
    await idle();
    expect(modelsIn(items.get(KEY)).list).toHaveLength(2001);
  });
});

describe("a forbidden storage", () => {
  it("is reported once, and the store works in memory", async () => {
    const spy = vi.spyOn(window, "localStorage", "get").mockImplementation(() => {
      throw forbidden;
    });
    onTestFinished(() => spy.mockRestore());
    const tab = openTab();
    for (const id of [1, 2]) {
      tab.add(book(id));
      await idle();
    }
    expect(tab.books()).toEqual([book(1), book(2)]);
    expect(takeLogs()).toEqual([expect.stringMatching(/cannot be read: Access is denied.\nAllow storage/)]);
  });

  it("is not written before it was read, and is merged once it can be", async () => {
    const text = storedForm({ list: [book(1)] });
    const { storage, items, broken } = fragileStorage(text);
    broken.getItem = forbidden;
    const onError = vi.fn();
    const tab = openTab({ storage, onError });
    tab.add(book(2));
    await vi.waitUntil(() => onError.mock.calls.length);
    expect(items.get(KEY)).toBe(text);

    delete broken.getItem;
    tab.add(book(3));
    await expect.poll(() => modelsIn(items.get(KEY)).list).toEqual([book(1), book(2), book(3)]);
    expect(tab.books()).toEqual([book(1), book(2), book(3)]);
  });

  it("is left as it is for good once it has missed more commits than can be replayed", async () => {
    const text = storedForm({ list: [book(1)] });
    const { storage, items, broken } = fragileStorage(text);
    const tab = openTab({ storage, onError() {} });
    tab.run(() => {
      // The first read fails, and so does the one before the first save.
      broken.getItem = forbidden;
      for (let count = 0; count <= 1000; count++) tab.store.model.owner.patch({ name: `Ann ${count}` });
    });
    await idle();
    delete broken.getItem;
    tab.add(book(2));
    await idle();
    expect(tab.books()).toEqual([book(2)]);
    expect(items.get(KEY)).toBe(text);
  });

  it("does not bring back what a reset could not remove", async () => {
    const { storage, items, broken } = fragileStorage(storedForm({ list: [book(1)] }));
    const tab = openTab({ storage });
    broken.removeItem = forbidden;
    tab.run(() => resetStore(tab.store));
    await idle();
    expect(takeLogs()).toEqual([expect.stringContaining("could not be removed")]);

    delete broken.removeItem;
    tab.add(book(2));
    await idle();
    expect(modelsIn(items.get(KEY)).list).toEqual([book(2)]);
  });
});

it("reports a value that cannot be stored, and keeps the last copy", async () => {
  const store = createStore({
    name: "shelf",
    model: ({ one }) => ({ draft: one(shape((f) => ({ file: f.unknown() }))) }),
    extensions: [persist()],
  });
  const text = storedForm({ draft: { file: "none" } });
  localStorage.setItem(KEY, text);
  testScope().run(() => store.model.draft.set({ file: new Blob() }));
  await idle();
  expect(localStorage.getItem(KEY)).toBe(text);
  expect(takeLogs()).toEqual([expect.stringContaining("Keep class instances and functions out")]);
});

it("goes on saving after an onError that throws", async () => {
  localStorage.setItem(KEY, "unreadable");
  openTab({ onError: () => Promise.reject(new Error("Offline")) }).add(book(1));
  await idle();
  expect(saved().list).toEqual([book(1)]);
  expect(takeLogs()).toEqual([expect.stringContaining("Offline")]);
});
