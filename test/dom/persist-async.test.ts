import { resetAllStores, resetStore, useStoreField, useStoreHistory } from "nuxt-shapestore/runtime";
import { createStorage } from "unstorage";
import { expect, it, onTestFinished, vi } from "vitest";
import { book, testScope } from "../support/books";
import { serve } from "../support/server";
import { idle, KEY, modelsIn, openTab, storedForm } from "./persist-support";

const eventually = <Value>(read: () => Value) => expect.poll(read, { interval: 5, timeout: 10_000 });

/** unstorage, holding `models`. Its answers to one method are held back until `release`. */
async function slowStorage(models: object, slow: "getItem" | "setItem" = "getItem") {
  const real = createStorage();
  await real.setItem(KEY, storedForm(models));
  const { promise, resolve: release } = Promise.withResolvers<void>();
  onTestFinished(() => release());
  const held = vi.fn(async (key: string, text: never) => (await Promise.all([real[slow](key, text), promise]))[0]);
  const saved = async () => modelsIn(await real.getItemRaw(KEY));
  return { storage: { ...real, [slow]: held }, held, release, saved };
}

it("restores from unstorage what it saved there", async () => {
  const storage = createStorage();
  openTab({ storage: () => storage }).add(book(1, { title: "<b>" }));
  await eventually(() => storage.hasItem(KEY)).toBe(true);
  await eventually(openTab({ storage }).books).toEqual([book(1, { title: "<b>" })]);
});

it("does not take its own text for another tab's, though unstorage has parsed it", async () => {
  const { storage, release, saved } = await slowStorage({});
  release();
  const tab = openTab({ storage });
  // Another tab's row with this price would be refused, and reported.
  tab.add(book(1, { title: "<b>", price: NaN }));
  await eventually(async () => (await saved()).list).toHaveLength(1);
  tab.add(book(2));
  await eventually(async () => (await saved()).list).toHaveLength(2);
});

it("writes nothing before the restore, and replays earlier commits on top of it", async () => {
  const stored = { list: [book(1), book(2), book(3)] };
  const { storage, release, saved } = await slowStorage(stored);
  const tab = openTab({ storage });
  tab.run(() => {
    const { list } = tab.store.model;
    list.add([book(3, { price: 0 }), book(4)]);
    list.patch({ id: 1, title: "Dune" });
    list.remove({ id: 2 });
  });
  await idle();
  expect(await saved()).toEqual(stored);

  release();
  const merged = [book(1, { title: "Dune" }), book(3, { price: 0 }), book(4)];
  await eventually(async () => (await saved()).list).toEqual(merged);
  expect(tab.books()).toEqual(merged);
});

it("keeps the stored rows when a commit is undone before the restore", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)] });
  const tab = openTab({ storage });
  const { undo, redo } = tab.run(() => useStoreHistory(tab.store));
  tab.add(book(2));
  tab.add(book(3));
  undo();
  undo();
  redo();
  release();
  await eventually(async () => (await saved()).list).toEqual([book(1), book(2)]);
});

it("keeps the stored neighbours of a field that is typed into before the restore", async () => {
  const { storage, release, saved } = await slowStorage({
    owner: { name: "Ann", address: { street: "Elm", city: "" } },
  });
  const tab = openTab({ storage });
  tab.run(() => (useStoreField(tab.store, "owner", "address.city").value = "Oslo"));
  release();
  await eventually(async () => (await saved()).owner).toEqual({
    name: "Ann",
    address: { street: "Elm", city: "Oslo" },
  });
});

it("does not restore over a model, or a record's key, that a reply has set", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)], groups: { a: [book(1)], b: [book(2)] } });
  const tab = openTab({ storage }, (await serve(() => [book(7)])).url);
  await tab.run(() => Promise.all([tab.store.action.list(), tab.store.action.group({ params: { name: "a" } })]));
  release();
  await eventually(saved).toMatchObject({ list: [book(7)], groups: { a: [book(7)], b: [book(2)] } });
  expect(tab.books()).toEqual([book(7)]);
});

it("lets a reply win over a restore that came while it was on its way", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)] });
  const server = await serve();
  const tab = openTab({ storage }, server.url);
  const listing = tab.run(() => tab.store.action.list());
  const request = await server.request(0);
  release();
  await eventually(tab.books).toEqual([book(1)]);
  request.json([book(7)]);
  await listing;
  expect(tab.books()).toEqual([book(7)]);
  await eventually(async () => (await saved()).list).toEqual([book(7)]);
});

it("restores nothing that was being read at a reset", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)] });
  const tab = openTab({ storage });
  tab.add(book(2));
  tab.run(() => resetStore(tab.store));
  tab.add(book(3));
  release();
  await eventually(async () => (await saved())?.list).toEqual([book(3)]);
  expect(tab.books()).toEqual([book(3)]);
});

it("removes what was being written at a reset", async () => {
  const { storage, held, release, saved } = await slowStorage({}, "setItem");
  const tab = openTab({ storage });
  tab.add(book(1));
  await eventually(() => held).toHaveBeenCalled();
  tab.run(() => resetStore(tab.store));
  release();
  await eventually(saved).toBeUndefined();
});

it("writes one at a time, and ends with the latest state", async () => {
  const { storage, held, release, saved } = await slowStorage({}, "setItem");
  const tab = openTab({ storage });
  tab.add(book(1));
  await eventually(() => held).toHaveBeenCalled();
  for (const id of [2, 3]) {
    tab.add(book(id));
    await idle();
  }
  expect(held).toHaveBeenCalledOnce();
  release();
  await eventually(async () => (await saved()).list).toEqual([book(1), book(2), book(3)]);
  expect(held).toHaveBeenCalledTimes(2);
});

it("merges the commits of a scope that is disposed before the restore", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)] });
  const tab = openTab({ storage });
  tab.add(book(2));
  tab.dispose();
  release();
  await eventually(async () => (await saved()).list).toEqual([book(1), book(2)]);
});

it("is cleared by resetAllStores though no page has used the store", async () => {
  const { storage, release, saved } = await slowStorage({ list: [book(1)] });
  release();
  openTab({ storage });
  testScope().run(resetAllStores);
  await eventually(saved).toBeUndefined();
});
