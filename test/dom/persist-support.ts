import { stringify, unflatten } from "devalue";
import { createStore, history, persist, type PersistOptions, shape } from "nuxt-shapestore/runtime";
import { beforeEach } from "vitest";
import { bookShape, testScope } from "../support/books";

export const KEY = "shapestore:shelf";
export const BACKUP = `${KEY}:backup`;

beforeEach(() => {
  localStorage.clear();
  sessionStorage.clear();
});

const ownerShape = shape((f) => ({ name: f.string(), address: f.object({ street: f.string(), city: f.string() }) }));

/** One page load, or one tab: a fresh scope with a persisted store. */
export function openTab(options: PersistOptions = {}, endpoint?: string) {
  const store = createStore({
    name: "shelf",
    model: ({ one, many }) => ({
      list: many(bookShape),
      owner: one(ownerShape),
      groups: many(bookShape, { kind: "record" }),
    }),
    action: ({ api }) => ({
      list: api.get({ url: "/books" }, { model: "list", mode: "set" }),
      group: api.get({ url: "/groups/:name" }, { model: "groups", mode: "set", key: ({ params }) => params.name! }),
      create: api.post({ url: "/books", optimistic: true }, { model: "list", mode: "add" }),
    }),
    extensions: [history(), persist(options)],
  });
  const scope = testScope({ action: { endpoint } });
  const { run } = scope;
  return {
    ...scope,
    store,
    books: () => run(() => store.model.list.value),
    add: (row: { id: number; title: string; price: number }) => run(() => store.model.list.add(row)),
  };
}

export const storedForm = (models: object, version = 1) =>
  `{"format":1,"version":${version},"models":${stringify(models)}}`;

export const modelsIn = (text: unknown) => (text ? unflatten(JSON.parse(text as string).models) : undefined);

/** Lets all work end that waits for neither a timer nor I/O, as a save to a synchronous storage does. */
export const idle = () => new Promise((resolve) => setImmediate(resolve));

/** What the browser tells the other tabs after a write to `localStorage`. */
export function tellTabs(key: string | null = KEY) {
  window.dispatchEvent(new StorageEvent("storage", { key, storageArea: localStorage }));
  return idle();
}

/** A synchronous storage whose methods throw while `broken` names them. */
export function fragileStorage(text?: string) {
  const items = new Map(text === undefined ? [] : [[KEY, text]]);
  const broken: { getItem?: Error; setItem?: Error; removeItem?: Error } = {};
  const unless = (error: Error | undefined) => {
    if (error) throw error;
    return items;
  };
  const storage = {
    getItem: (key: string) => unless(broken.getItem).get(key) ?? null,
    setItem: (key: string, value: string) => void unless(broken.setItem).set(key, value),
    removeItem: (key: string) => void unless(broken.removeItem).delete(key),
  };
  return { storage, items, broken };
}
