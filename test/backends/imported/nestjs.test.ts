import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, run, startServer } from "../../support/app";
import { describeJobs, importLive, readToTheEnd, times } from "./support";

const APP = join(ROOT, "test/backends/nestjs");

const live = importLive("nestjs", {
  document: "/api-json",
  async start() {
    await run(process.execPath, ["node_modules/typescript/bin/tsc"], APP);
    return startServer(process.execPath, () => ["dist/main.js"], APP);
  },
  async seed(send) {
    await send("POST", "/users", { email: "ada@example.com", password: "12345678", name: "Ada", age: 36 });
    await send("POST", "/users", { email: "bo@example.com", password: "12345678" });
    await times(23, (n) =>
      send("POST", "/articles", { title: `Article ${n}`, description: n % 2 ? "Odd" : undefined }),
    );
    await times(3, (n) => send("POST", `/articles/${(n % 2) + 1}/comments`, { text: `Comment ${n}` }));
    await times(45, (n) =>
      send("POST", "/products", { name: `Product ${n}`, price: n, categoryId: n % 3 || undefined }),
    );
  },
});

it.each([
  ["users", "/users", {}],
  ["articles", "/articles?limit=50", {}],
  ["comments", "/articles/2/comments", { articleId: 2 }],
  ["categories", "/categories", {}],
  ["products", "/products?take=50", {}],
  ["payments", "/payments", {}],
])("reads %s to the end, with every value", async (store, path, params) => {
  const reply = await live.send("GET", path);
  const withoutEmpty = (rows) =>
    JSON.parse(JSON.stringify(rows, (_, value) => (value?.length === 0 ? undefined : (value ?? undefined))));
  const rows = await readToTheEnd(live, store, { params });
  expect(rows.length).toBeGreaterThan(1);
  expect(withoutEmpty(rows)).toEqual(withoutEmpty(reply.results ?? reply.data ?? reply));
});

describeJobs(live, {
  store: "users",
  held: (id) => `/users/${id}`,
  create: [
    { email: "cy@example.com", password: "12345678", name: "Cy", age: 30, role: "admin" },
    { email: "cy@example.com", name: "Cy", age: 30, role: "admin" },
  ],
  edit: [{ name: "Cyril" }],
  clear: [{ age: "" }, { age: null }],
});

describeJobs(live, {
  store: "articles",
  held: (id) => `/articles/${id}`,
  create: [{ title: "New", published: true, publishAt: "2027-01-02T03:04:05.000Z" }],
  edit: [{ title: "Newer", tags: ["a"] }],
  clear: [{ publishAt: "" }, { publishAt: null }],
  moving: ["updatedAt"],
});

describeJobs(live, {
  store: "comments",
  params: { articleId: 1 },
  held: (id) => `/articles/1/comments/${id}`,
  create: [{ text: "Fine", stars: 4 }],
  edit: [{ text: "Good" }],
  clear: [{ stars: "" }, { stars: null }],
});

describeJobs(live, {
  store: "products",
  held: (id) => `/products/${id}`,
  create: [
    { name: "Sencha", price: 4.5, note: "Green", categoryId: 1 },
    { name: "Sencha", price: 4.5, note: "Green", category: { id: 1 } },
  ],
  edit: [{ price: 5 }],
  clear: [{ note: "" }],
});
