import { createStore, type QueryOptions, useStoreQuery } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { h, nextTick, ref, Suspense } from "vue";
import { book, bookShape, bookStore } from "../support/books";
import { restApi } from "../support/rest";
import { fakeClock, onScreen, settled, show } from "../support/screen";

async function showBook(options?: QueryOptions, first = 1) {
  const api = await restApi();
  const id = ref(first);
  const query = onScreen(api.scope, () =>
    useStoreQuery(bookStore, "get", () => ({ params: { id: id.value } }), options),
  );
  await settled(query);
  return { api, id, query, shown: bookStore.view.book };
}

it("holds a Suspense until its first load is done", async () => {
  const api = await restApi();
  const page = {
    async setup() {
      const { status } = await useStoreQuery(bookStore, "list");
      return () => `${status.value}: ${bookStore.view.count.value}`;
    },
  };
  const resolved = Promise.withResolvers<void>();
  const { element } = show(api.scope, () => h(Suspense, { onResolve: resolved.resolve }, () => h(page)));
  await resolved.promise;
  expect(element.textContent).toBe("success: 3");
});

it("lets the latest input win, and stays loading until it has", async () => {
  const { api, id, query, shown } = await showBook();
  api.hold();
  id.value = 2;
  const older = await api.next();
  id.value = 3;
  const newer = await api.next();
  older.answer();
  expect([query.loading.value, query.error.value, shown.value]).toEqual([true, null, book(1)]);
  newer.answer();
  await settled(query);
  expect([query.status.value, shown.value]).toEqual(["success", book(3)]);
});

it("holds a failure in error until a refresh succeeds", async () => {
  const { api, query, shown } = await showBook({}, 9);
  expect([query.status.value, query.error.value?.status]).toEqual(["error", 404]);
  await expect(query.refresh()).resolves.toBeUndefined();
  api.rows.push(book(9));
  await query.refresh();
  expect([query.status.value, query.error.value, shown.value]).toEqual(["success", null, book(9)]);
});

it("does not run again for an input that is equal", async () => {
  const api = await restApi();
  const text = ref("a");
  const query = onScreen(api.scope, () =>
    useStoreQuery(bookStore, "list", () => ({ query: { q: text.value.trim() } })),
  );
  await settled(query);
  text.value = "a ";
  await settled(query);
  expect(api.takeLog()).toEqual(["GET /books?q=a"]);
});

it("runs again when its body or its headers change", async () => {
  const api = await restApi();
  const search = createStore({
    name: "search",
    model: ({ many }) => ({ found: many(bookShape) }),
    action: ({ api }) => ({ run: api.post({ url: "/search" }) }),
  });
  const [text, language] = [ref("a"), ref("en")];
  const input = () => ({ body: { text: text.value }, headers: { "accept-language": language.value } });
  const query = onScreen(api.scope, () => useStoreQuery(search, "run", input, { staleTime: 60_000 }));
  await settled(query);
  text.value = "b";
  await settled(query);
  language.value = "fr";
  await settled(query);
  expect(api.requests.map(({ body, headers }) => [body, headers["accept-language"]])).toEqual([
    [{ text: "a" }, "en"],
    [{ text: "b" }, "en"],
    [{ text: "b" }, "fr"],
  ]);
});

it("runs a handler with its payload", async () => {
  const { scope } = await restApi();
  const store = createStore({
    name: "local",
    model: ({ one }) => ({ current: one(bookShape) }),
    action: ({ handler }) => ({ pick: handler<number>(({ model, payload }) => model.current.set(book(payload))) }),
  });
  const id = ref(1);
  const query = onScreen(scope, () => useStoreQuery(store, "pick", () => ({ payload: id.value })));
  id.value = 2;
  await settled(query);
  expect(store.model.current.value).toEqual(book(2));
});

it("runs nothing while it is not enabled, not even on refresh or invalidation", async () => {
  const enabled = ref(false);
  const { api, query } = await showBook({ enabled });
  bookStore.action.get.invalidate();
  await query.refresh();
  expect([query.status.value, api.takeLog()]).toEqual(["idle", []]);
  enabled.value = true;
  await settled(query);
  expect(api.takeLog()).toEqual(["GET /books/1"]);
});

it("cancels its request when it is disabled, and when its component goes", async () => {
  const enabled = ref(true);
  const { id, query, shown } = await showBook({ enabled });
  id.value = 2;
  await nextTick();
  enabled.value = false;
  await settled(query);
  expect([query.status.value, shown.value]).toEqual(["idle", book(1)]);
  enabled.value = true;
  await nextTick();
  expect(bookStore.action.get.isRunning()).toBe(true);
  query.unmount();
  expect(bookStore.action.get.isRunning()).toBe(false);
});

it("loads at once, and then waits for the input to rest", async () => {
  const pass = fakeClock();
  const { api, id, query } = await showBook({ debounce: 300 });
  for (const next of [2, 3]) {
    id.value = next;
    await nextTick();
    await pass(299);
  }
  expect(query.loading.value).toBe(false);
  await pass(1);
  await settled(query);
  expect(api.takeLog()).toEqual(["GET /books/1", "GET /books/3"]);
});

it("refreshes with the newest input, though that is still being debounced", async () => {
  const pass = fakeClock();
  const { api, id, query } = await showBook({ debounce: 300 });
  id.value = 2;
  await query.refresh();
  await pass(300);
  await settled(query);
  expect(api.takeLog()).toEqual(["GET /books/1", "GET /books/2"]);
});

it("empties the model for a new input with keepPrevious: false", async () => {
  const { id, query, shown } = await showBook({ keepPrevious: false });
  id.value = 2;
  await nextTick();
  expect(shown.value).toEqual(bookShape.defaults());
  await settled(query);
  expect(shown.value).toEqual(book(2));
});

it("uses a fresh reply on the next mount, and asks anyway on refresh", async () => {
  fakeClock();
  const { api, query } = await showBook({ staleTime: 1000 });
  query.unmount();
  const next = onScreen(api.scope, () =>
    useStoreQuery(bookStore, "get", () => ({ params: { id: "1" } }), { staleTime: 1000 }),
  );
  expect([next.status.value, api.takeLog().length]).toEqual(["success", 1]);
  await next.refresh();
  expect(api.takeLog()).toHaveLength(1);
});
