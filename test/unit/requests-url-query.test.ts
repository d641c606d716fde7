import { createResource } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookShape, testScope } from "../support/books";
import { serve } from "../support/server";
import { wire } from "./wire";

it.each([
  ["/read?page=1", { page: 2 }, "/read?page=2"],
  ["/read?a=%20&page=1&per_page=5#top", { page: 2 }, "/read?a=%20&per_page=5&page=2"],
  ["/read?page[number]=1&page[size]=5", { page: { number: 2 } }, "/read?page[size]=5&page%5Bnumber%5D=2"],
  ["/read?page=1", { page: undefined, q: "x" }, "/read?page=1&q=x"],
  ["/read?tag=a", { tag: "b" }, "/read?tag=a&tag=b"],
])("sends %s with the query %j as %s", async (url, query, expected) => {
  const { call, sent } = await wire({ request: { url } });
  await call("read", { query });
  expect(sent().url).toBe(expected);
});

it.each([
  [{ kind: "offset", size: 5 }, "offset=0&limit=20&tag=a", { offset: 10, tag: "b" }, "limit=5&offset=10&tag=a&tag=b"],
  [{ kind: "offset", param: "$skip" }, "%24skip=0&limit=20", { $skip: 20 }, "%24skip=20&limit=20"],
  [{ kind: "cursor", next: "next" }, "cursor=start", { cursor: "x" }, "cursor=x"],
  [{ kind: "cursor", next: "next" }, "cursor=start", {}, "cursor=start"],
])("sends each parameter of the paging %j once", async (paging, search, query, expected) => {
  const server = await serve(() => ({ rows: [], next: null }));
  const books = createResource({
    name: "books",
    url: "/books",
    shape: bookShape,
    paging,
    unwrap: { list: "rows" },
    routes: { list: { url: `/books?${search}` } },
  });
  await testScope({ action: { endpoint: server.url } }).run(() => books.action.list({ query }));
  const sent = server.requests[0].query;
  sent.sort();
  expect(String(sent)).toBe(expected);
});
