import { resetStore, useStoreHistory } from "nuxt-shapestore/runtime";
import { createStorage } from "unstorage";
import { expect, it, vi } from "vitest";
import { book } from "../support/books";
import { takeLogs } from "../support/console";
import { serve } from "../support/server";
import { BACKUP, idle, KEY, modelsIn, openTab, storedForm, tellTabs } from "./persist-support";

const saved = () => modelsIn(localStorage.getItem(KEY));

function twoTabs(...args: Parameters<typeof openTab>) {
  const tabs = [openTab(...args), openTab(...args)] as const;
  for (const tab of tabs) tab.books();
  return tabs;
}

it("follows another tab, keeps the identity of unchanged rows, and writes nothing back", async () => {
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  const tab = openTab();
  const [row] = tab.books();
  const text = storedForm({ list: [book(1), book(2)] });
  localStorage.setItem(KEY, text);
  await tellTabs();
  expect(tab.books()).toEqual([book(1), book(2)]);
  expect(tab.books()[0]).toBe(row);
  expect(localStorage.getItem(KEY)).toBe(text);
});

it("keeps the writes of two tabs that have not heard of each other", async () => {
  const [first, second] = twoTabs();
  first.add(book(1));
  second.add(book(2));
  await idle();
  expect(saved().list).toEqual([book(1), book(2)]);
  await tellTabs();
  expect([first.books(), second.books()]).toEqual([saved().list, saved().list]);
});

it("does so with an async storage too, which has no storage event", async () => {
  const tabs = twoTabs({ storage: createStorage() });
  for (let id = 0; id < 20; id++) {
    tabs[id % 2]!.add(book(id));
    if (id % 3 === 0) await idle();
  }
  await expect.poll(() => tabs.map((tab) => tab.books().length), { timeout: 10_000 }).toEqual([20, 20]);
  expect(tabs[0].books()).toEqual(tabs[1].books());
});

it("catches up when the page comes back from the back-forward cache", async () => {
  const [tab] = twoTabs();
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  window.dispatchEvent(Object.assign(new window.Event("pageshow"), { persisted: true }));
  await idle();
  expect(tab.books()).toEqual([book(1)]);
});

it("lets no undo wipe what another tab wrote", async () => {
  const [first, second] = twoTabs();
  first.add(book(1));
  second.add(book(2));
  await idle();
  await tellTabs();
  first.run(() => useStoreHistory(first.store).undo());
  expect(first.books()).toEqual([book(1), book(2)]);
});

it("keeps its own reply, without writing that over the other tab's later change", async () => {
  const [first, second] = twoTabs({}, (await serve(() => [book(1)])).url);
  await first.run(() => first.store.action.list());
  await tellTabs();
  second.add(book(2));
  await idle();
  await tellTabs();
  first.run(() => first.store.model.owner.patch({ name: "Ann" }));
  await idle();
  expect(first.books()).toEqual([book(1)]);
  expect(saved()).toMatchObject({ list: [book(1), book(2)], owner: { name: "Ann" } });
});

it("follows another tab's reset, in a model that a reply has set too", async () => {
  const [first, second] = twoTabs({}, (await serve(() => [book(1)])).url);
  await first.run(() => first.store.action.list());
  await idle();
  second.run(() => resetStore(second.store));
  await idle();
  await tellTabs();
  expect(first.books()).toEqual([]);
  expect(localStorage.length).toBe(0);
});

it("follows localStorage.clear()", async () => {
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  const [tab] = twoTabs();
  localStorage.clear();
  await tellTabs(null);
  expect(tab.books()).toEqual([]);
});

it("saves nothing over a newer release in another tab, and says so once", async () => {
  const old = openTab();
  old.books();
  const newer = openTab({ version: 2 });
  for (const id of [1, 2]) {
    newer.add(book(id));
    await idle();
    old.add(book(10 + id));
    await tellTabs();
  }
  expect(saved().list).toEqual([book(1), book(2)]);
  expect(Object.keys(localStorage)).toEqual([KEY]);
  expect(old.books()).toEqual([book(11), book(12)]);
  expect(takeLogs()).toEqual([expect.stringContaining("Another tab runs a newer release")]);
});

it("backs up another tab's unreadable writes only before it writes over one", async () => {
  const onError = vi.fn();
  const tab = openTab({ onError });
  tab.books();
  for (const text of ["a", "ab", "abc"]) {
    localStorage.setItem(KEY, text);
    await tellTabs();
  }
  expect(Object.keys(localStorage)).toEqual([KEY]);
  tab.add(book(1));
  await idle();
  expect(localStorage.getItem(BACKUP)).toBe("abc");
  expect(saved().list).toEqual([book(1)]);
  expect(onError).toHaveBeenCalledOnce();
});

it("stops following when its scope is disposed", async () => {
  const [tab] = twoTabs();
  const getItem = vi.fn(() => null);
  const other = openTab({ storage: { getItem, setItem() {}, removeItem() {} } });
  other.books();
  other.dispose();
  await idle();
  localStorage.setItem(KEY, storedForm({ list: [book(1)] }));
  window.dispatchEvent(Object.assign(new window.Event("pageshow"), { persisted: true }));
  await idle();
  expect(tab.books()).toEqual([book(1)]);
  expect(getItem).toHaveBeenCalledOnce();
});
