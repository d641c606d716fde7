import { mount } from "@vue/test-utils";
import {
  createStore,
  resetAllStores,
  useStoreAction,
  useStoreCompose,
  useStoreItem,
  useStoreModel,
  useStoreView,
} from "nuxt-shapestore/runtime";
import { afterEach, describe, expect, it, vi } from "vitest";
import { createSSRApp, h, nextTick, ref, Suspense } from "vue";
import { renderToString } from "vue/server-renderer";
import { book, bookShape, bookStore, testScope } from "../support/books";
import { serve } from "../support/server";

afterEach(() => vi.useRealTimers());

async function start(handle) {
  const server = await serve(handle);
  const scope = testScope({ action: { endpoint: server.url, retry: 0 } });
  const show = (component) =>
    mount(
      {
        render: () =>
          h(
            "div",
            h(Suspense, () => h(component)),
          ),
      },
      { global: { plugins: [scope] } },
    );
  /** Mounts a component with this setup, and returns what it returned. */
  const use = (setup) => {
    let result;
    const wrapper = show({ setup: () => ((result = setup()), () => null) });
    return Object.assign(result, { unmount: () => wrapper.unmount() });
  };
  return { server, scope, show, use };
}

const loader = (options, child) => ({
  async setup() {
    const { execute, error } = useStoreAction(bookStore, "list");
    const { data } = useStoreView(bookStore, "count");
    await execute(options);
    return () => h("p", [error.value?.status ?? `${data.value};`, child && h(child)]);
  },
});

describe("page loads", () => {
  it("share one request between siblings and a child, and ask again on the next page", async () => {
    const { server, show } = await start(() => [book(1)]);
    const page = { render: () => h("div", [h(loader()), h(loader(undefined, loader()))]) };
    const first = show(page);
    await expect.poll(() => first.text()).toBe("1;1;1;");
    expect(server.requests).toHaveLength(1);

    const second = show(page);
    await expect.poll(() => second.text()).toBe("1;1;1;");
    expect(server.requests).toHaveLength(2);
  });

  it("are not refused by BLOCK when they differ", async () => {
    const { server, show } = await start(() => []);
    const wrapper = show({
      render: () =>
        h(
          "div",
          [1, 2].map((page) => h(loader({ query: { page } }))),
        ),
    });
    await expect.poll(() => wrapper.text()).toBe("0;0;");
    expect(server.requests.map(({ url }) => url).sort()).toEqual(["/books?page=1", "/books?page=2"]);
  });

  const detail = (id) => ({
    setup() {
      const { execute, status } = useStoreAction(bookStore, "get");
      execute({ params: { id } });
      return () => h("p", `${status.value} ${bookStore.view.book.value.id}`);
    },
  });

  it("end on the right row when a visitor goes from 1 to 2 and back before any reply", async () => {
    const { server, show } = await start();
    let page;
    for (const [index, id] of [1, 2, 1].entries()) {
      page?.unmount();
      page = show(detail(id));
      await server.request(index);
    }
    for (const [index, id] of [1, 2, 1].entries()) server.requests[index].json(book(id));
    await bookStore.action.get.whenIdle();
    await expect.poll(() => page.text()).toBe("success 1");
  });

  it.each(["fails", "hangs"])("are not disturbed when the load of a page that was left %s", async (fate) => {
    const { server, show } = await start();
    show(detail(404)).unmount();
    await server.request(0);
    const page = show(detail(2));
    await server.request(1);
    if (fate === "fails") {
      server.requests[0].json({}, 404);
      await bookStore.action.get.whenIdle(({ params }) => params.id === 404);
    }
    server.requests[1].json(book(2));
    await expect.poll(() => page.text()).toBe("success 2");
  });

  it("leave a failure to the template", async () => {
    const { show } = await start(({ json }) => json({}, 503));
    const wrapper = show(loader());
    await expect.poll(() => wrapper.text()).toBe("503");
  });

  it("are not repeated while a plain Vue app hydrates, and are afterwards", async () => {
    const { server, scope } = await start(() => [book(1)]);
    const page = {
      setup: () => (useStoreAction(bookStore, "list").execute(), () => h("p", bookStore.view.count.value)),
    };
    const root = document.createElement("div");
    const rendering = testScope({ action: { endpoint: server.url } });
    root.innerHTML = await renderToString(createSSRApp(page).use(rendering));
    // The setting that keeps a reply for the payload on a server.
    await rendering.run(() => bookStore.action.list({ staleTime: 0 }));

    scope.hydrate(rendering.serialize());
    createSSRApp(page).use(scope).mount(root);
    expect([root.textContent, bookStore.action.list.loading.value]).toEqual(["1", false]);
    const before = server.requests.length;
    await bookStore.action.list();
    expect(server.requests).toHaveLength(before + 1);
  });
});

describe("useStoreAction", () => {
  it("rejects a failure after mount, and resolves a cancelled call", async () => {
    const { server, use } = await start();
    const { execute, abort, error } = use(() => useStoreAction(bookStore, "list"));
    const failing = execute();
    (await server.request(0)).json({}, 500);
    await expect(failing).rejects.toMatchObject({ status: 500 });
    expect(error.value.status).toBe(500);

    const cancelled = execute();
    abort();
    expect([await cancelled, error.value]).toEqual([undefined, null]);
  });

  it("always rejects with throwOnError", async () => {
    const { use } = await start(({ json }) => json({}, 500));
    const { load, execute, abort } = use(() => {
      const action = useStoreAction(bookStore, "list", { throwOnError: true });
      return { ...action, load: action.execute() };
    });
    await expect(load).rejects.toMatchObject({ status: 500 });
    const cancelled = execute();
    abort();
    await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
  });

  it("has its own status, lock and last call when isolated", async () => {
    const { server, use } = await start();
    const [a, b] = use(() => [1, 2].map(() => useStoreAction(bookStore, "get", { isolated: true })));
    const calls = [a.execute({ params: { id: 1 } }), b.execute({ params: { id: 2 } })];
    expect([a.params.value, b.loading.value, bookStore.action.get.loading.value]).toEqual([{ id: 1 }, true, false]);
    await server.request(1);
    a.abort();
    for (const request of server.requests) request.json(book(2));
    await Promise.all(calls);
    expect([a.status.value, b.status.value]).toEqual(["idle", "success"]);
  });
});

describe("useStoreView", () => {
  it.each([
    [{}, [2, 4, 6]],
    [{ immediate: true, debounce: 50 }, [0, 6]],
    [{ throttle: 50 }, [2, 6]],
  ])("tracks with %j until the component ends", async (options, expected) => {
    const { use } = await start();
    vi.useFakeTimers();
    const seen = [];
    const { track, unmount } = use(() => useStoreView(bookStore, "count", (count) => count * 2));
    track((value) => seen.push(value), options);
    for (const id of [1, 2, 3]) {
      bookStore.model.list.add(book(id));
      await nextTick();
    }
    vi.advanceTimersByTime(50);
    expect(seen).toEqual(expected);

    unmount();
    bookStore.model.list.reset();
    await nextTick();
    expect([seen, vi.getTimerCount()]).toEqual([expected, 0]);
  });
});

describe("useStoreModel", () => {
  it("drops a write that still waits at a logout", async () => {
    const { use } = await start();
    vi.useFakeTimers();
    use(() => useStoreModel(bookStore, "current", { debounce: 50 })).set(book(1));
    resetAllStores();
    vi.advanceTimersByTime(50);
    expect(bookStore.model.current.value).toEqual(bookShape.defaults());
  });

  it("adds up debounced patches, keeps the order of writes, and loses none at unmount", async () => {
    const { use } = await start();
    vi.useFakeTimers();
    const { patch, reset, unmount } = use(() => useStoreModel(bookStore, "current", { debounce: 50 }));
    const { current } = bookStore.model;
    patch({ title: "A" });
    patch({ price: 1 });
    expect(current.value.title).toBe("");
    vi.advanceTimersByTime(50);
    expect(current.value).toEqual({ id: 0, title: "A", price: 1 });

    reset();
    patch({ price: 2 });
    unmount();
    expect([current.value, vi.getTimerCount()]).toEqual([{ id: 0, title: "", price: 2 }, 0]);
  });
});

it("useStoreItem follows its id, given as text too, and renders for its own row alone", async () => {
  const { show } = await start();
  const id = ref("1");
  let renders = 0;
  const wrapper = show({
    setup() {
      const row = useStoreItem(bookStore, "list", id);
      return () => (renders++, h("p", row.value?.title ?? "none"));
    },
  });
  const after = async (write) => (write(), await nextTick(), [wrapper.text(), renders]);
  expect(await after(() => bookStore.model.list.set([book(1), book(2)]))).toEqual(["Book 1", 2]);
  expect(await after(() => bookStore.model.list.patch({ id: 2, title: "Two" }))).toEqual(["Book 1", 2]);
  expect(await after(() => (id.value = 2))).toEqual(["Two", 3]);
  expect(await after(() => bookStore.model.list.remove({ id: 2 }))).toEqual(["none", 4]);
});

it("useStoreCompose runs a function and says while it does", async () => {
  const store = createStore({
    name: "composed",
    model: ({ many }) => ({ list: many(bookShape) }),
    compose: ({ model }) => ({ add: async (id) => model.list.add(book(id)) }),
  });
  const { execute, active } = (await start()).use(() => useStoreCompose(store, "add"));
  const adding = execute(1);
  expect(active.value).toBe(true);
  await adding;
  expect([active.value, store.model.list.value]).toEqual([false, [book(1)]]);
});
