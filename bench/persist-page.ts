// The page that bench/persist.ts bundles: a persisted list that follows events, and a second tab that follows the first.
import { createFetch } from "ofetch";
import * as z from "zod";
import { createResource, createStoreScope, persist, realtime, useResourceList } from "../src/runtime/index";

const count = Number(location.hash.slice(1));
const books = Array.from({ length: count }, (_, id) => ({ id, title: `Book number ${id}`, shelf: "shop", price: 1 }));

// Web Storage holds about five million characters, which is too few for 100,000 rows.
const memory = new Map<string, string>();
const inMemory = { getItem: (key: string) => memory.get(key), setItem: memory.set.bind(memory) };
const base = count > 10_000 ? inMemory : localStorage;
const page = { saves: 0, isReady: false, push, openSecondTab, lastPrice: (): unknown => undefined };
const storage = {
  getItem: (key: string) => base.getItem(key),
  setItem: (key: string, text: string) => void (base.setItem(key, text), page.saves++),
  removeItem() {},
};

let send: (event: never) => void;
const source = (context: { push: typeof send }): void => void (send ??= context.push);
const resource = createResource({
  name: "books",
  url: "/books",
  shape: z.object({ id: z.number(), title: z.string(), shelf: z.string(), price: z.number() }),
  matches: (book, { shelf }) => book.shelf === shelf,
  extensions: [persist({ storage }), realtime(source)],
});

async function openTab(): Promise<void> {
  const scope = createStoreScope({ action: { fetch: createFetch({ fetch: async () => Response.json(books) }) } });
  const { rows } = await scope.run(() => useResourceList(resource, { query: { shelf: "shop" } }));
  page.lastPrice = () => rows.value[0]!.price;
  page.isReady = true;
}

function openSecondTab(): void {
  page.isReady = false;
  void openTab();
}

/** Pushes that many events, ten at a time, all over the list. The last gives the first row this price. */
async function push(events: number, price: number): Promise<void> {
  for (let left = events - 1; left >= 0; left--) {
    send({ type: "patch", row: { id: (left * 7919) % count, price } } as never);
    if (left % 10 === 0) await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

Object.assign(window, { page });
void openTab();
