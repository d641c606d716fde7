import {
  createResource,
  createStoreScope,
  offline,
  shape,
  useOfflineQueue,
  useResourceList,
} from "../src/runtime/index.ts";
import { createApp, h, nextTick, ref, watch } from "vue";

// The page of bench/offline.ts: a list of 100 books, and how many writes are waiting.

const bookShape = shape((z) => ({ id: z.number(), title: z.string(), price: z.number() }));
const books = createResource({
  name: "books",
  url: "/books",
  shape: bookShape,
  extensions: [offline({ user: () => "ann", idempotencyHeader: "Idempotency-Key" })],
});

const isOnline = ref(false);
Object.defineProperty(navigator, "onLine", { get: () => isOnline.value });
const scope = createStoreScope();

/** Milliseconds from nothing to a page that shows `count` waiting writes. */
async function open(count: number): Promise<number> {
  const start = performance.now();
  const [list, { writes }] = scope.run(() => [useResourceList(books), useOfflineQueue()] as const);
  const render = (): unknown => [
    h("p", `${writes.value.length} waiting`),
    list.rows.value.slice(0, 100).map(({ id, title, price }) => h("p", { key: id }, `${title}: ${price}`)),
  ];
  createApp({ render }).use(scope).mount("main");
  await list;
  while (writes.value.length < count) await new Promise((resolve) => watch(writes, resolve, { once: true }));
  await nextTick();
  return performance.now() - start;
}

/** Of four writes, one creates a book, one edits that book, and two edit the books that the server has. */
async function fill(count: number): Promise<void> {
  const { create, update } = books.action;
  for (let made = 0; made < count; made += 4) {
    const { id } = await create({ body: { title: `New book ${made}`, price: 1 } });
    for (const edited of [id, (made % 100) + 1, (made % 100) + 2]) {
      await update({ params: { id: edited }, body: { price: made } });
    }
  }
}

async function drain(): Promise<number> {
  const { flush, writes } = useOfflineQueue();
  const start = performance.now();
  isOnline.value = true;
  await flush();
  if (writes.value.length) throw new Error(`${writes.value.length} writes are left.`);
  return performance.now() - start;
}

Object.assign(window, { bench: { open, fill, drain, rows: () => books.view.list.value } });
