import { useResourceTable } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { createSSRApp, h } from "vue";
import { createMemoryHistory, createRouter } from "vue-router";
import { renderToString } from "vue/server-renderer";
import { FILTERS, PAGED, pagedApi, pagedBooks } from "../support/table";

const books = pagedBooks(PAGED);

async function render(url, { awaits, ...options } = {}) {
  const api = await pagedApi();
  const draw = (table) => () => h("p", `${table.page.value}: ${table.rows.value.map(({ id }) => id)}`);
  function setup() {
    const table = useResourceTable(books, { filters: FILTERS, ...options });
    return awaits ? table.then(draw) : draw(table);
  }
  const router = createRouter({ history: createMemoryHistory(), routes: [{ path: "/books", component: { setup } }] });
  await router.push(url);
  const html = await renderToString(createSSRApp({ setup }).use(api.scope).use(router));
  return { html, requests: api.takeLog(), url: router.currentRoute.value.fullPath };
}

it.each([true, false])("renders the last page for one past the end, awaited: %s", async (awaits) => {
  expect(await render("/books?page=999", { awaits })).toEqual({
    html: "<p>3: 7,8</p>",
    requests: ["GET /books?page=999&size=3", "GET /books?page=3&size=3"],
    url: "/books?page=999",
  });
});

it("renders each of several visitors their own URL's table", async () => {
  const pages = await Promise.all(["page=2", "q=8", "price=10"].map((query) => render(`/books?${query}`)));
  expect(pages.map(({ html }) => html)).toEqual(["<p>2: 4,5,6</p>", "<p>1: 8</p>", "<p>1: 1</p>"]);
});

it.each([{ server: false }, { enabled: false }])("loads nothing with %o", async (options) => {
  expect(await render("/books?page=2", options)).toMatchObject({ html: "<p>2: </p>", requests: [] });
});
