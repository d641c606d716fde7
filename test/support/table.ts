import { createResource, useResourceTable } from "nuxt-shapestore/runtime";
import { onTestFinished } from "vitest";
import { createApp, h } from "vue";
import { createMemoryHistory, createRouter } from "vue-router";
import { z } from "zod";
import { bookShape } from "./books";
import { restApi, someBooks } from "./rest";
import { settled } from "./screen";

export const PAGED = { kind: "page", size: 3, total: "total" };
export const FILTERS = z.object({ q: z.string().default(""), price: z.number().optional() });

export const pagedBooks = (paging = PAGED, options = {}) =>
  createResource({ name: "books", url: "/books", shape: bookShape, unwrap: { list: "rows" }, paging, ...options });

/** Searches, and pages by whichever of `page`, `offset` and `cursor` it is asked for. */
export function pageOf(all, { query }, maxSize = Infinity) {
  const found = all.filter(({ title }) => title.includes(query.get("q") ?? ""));
  const size = Math.min(Number(query.get("size") ?? query.get("limit") ?? maxSize), maxSize, 1000);
  const start = Number(
    query.get("offset") ?? query.get("cursor")?.slice(1) ?? (Number(query.get("page") ?? 1) - 1) * size,
  );
  const next = start + size < found.length ? `c${start + size}` : null;
  const sum = found.reduce((total, { price }) => total + price, 0);
  return { rows: found.slice(start, start + size), total: found.length, next, sum };
}

export const pagedApi = (count = 8, list = pageOf) => restApi(someBooks(count), { list });

export async function routerAt(url, children = []) {
  // The router reads it for scroll positions, also with a history in memory.
  globalThis.history ??= window.history;
  const component = { render: () => null };
  const routes = [
    { path: "/books", component, children: children.map((path) => ({ path, component })) },
    { path: "/other", component },
  ];
  const router = createRouter({ history: createMemoryHistory(), routes });
  await router.push(url);
  return router;
}

/** Mounts what `setup` makes in an app with a router. `idle()` waits for the URL and for all requests. */
export async function mountWithRouter(api, router, setup) {
  let tables;
  const app = createApp({ setup: () => ((tables = setup()), () => h("p")) });
  app.use(api.scope).use(router).mount(document.createElement("div"));
  onTestFinished(() => app.unmount());
  const url = () => decodeURIComponent(router.currentRoute.value.fullPath);
  async function idle() {
    do await settled(...tables);
    while (tables.some(({ loading }) => loading.value));
  }
  async function back() {
    const done = new Promise((resolve) => router.afterEach(resolve));
    router.back();
    await done;
    await idle();
  }
  await idle();
  return { tables, url, idle, back };
}

export async function showTable({ url = "/books", api, resource = pagedBooks(), children, ...options } = {}) {
  api ??= await pagedApi();
  const router = await routerAt(url, children);
  const { tables, ...screen } = await mountWithRouter(api, router, () => [
    useResourceTable(resource, { filters: FILTERS, sortable: ["title", "price"], ...options }),
  ]);
  const table = { ...tables[0] };
  return { api, router, resource, table, ids: () => table.rows.value.map(({ id }) => id), ...screen };
}
