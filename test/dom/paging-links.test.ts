import { useResourceList, useResourceTable } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, testScope } from "../support/books";
import { bookResource, idsOf } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";

const BY_HEADER = { kind: "cursor", param: "after", next: { header: "link" } };
const IN_BODY = { kind: "cursor", param: "after", next: "next" };

/** Loads every page of an API at `/api` that gives one of `links` with each. Returns the URLs that it was asked for. */
async function follow(links, { paging = BY_HEADER, query = {}, config = {}, ...options } = {}) {
  const server = await serve(({ json, headers }) => {
    const index = server.requests.length;
    const given = links[index - 1] ?? null;
    const next = typeof given === "string" ? given.replace("ORIGIN", `http://${headers.host}`) : given;
    const inHeader = next && typeof paging.next === "object";
    json(
      { rows: [book(index)], next },
      200,
      inHeader ? { link: next.includes("<") ? next : `<${next}>; rel=next` } : {},
    );
  });
  const books = bookResource({ unwrap: { list: "rows" }, paging, ...options });
  const scope = testScope({ action: { endpoint: `${server.url}/api`, ...config } });
  const list = onScreen(scope, () => useResourceList(books, { query }, { all: true }));
  await settled(list);
  expect([list.error.value, idsOf(list.rows).length]).toEqual([null, server.requests.length]);
  return server.requests.slice(1).map(({ url }) => decodeURIComponent(url));
}

describe.each([
  ["a Link header", BY_HEADER],
  ["the body", IN_BODY],
])("the URL of the next page, in %s,", (_, paging) => {
  it.each([
    ["has a second parameter", "/api/books?after=2&seen=a%20b", "/api/books?seen=a b&after=2"],
    ["is relative", "books?after=2", "/api/books?after=2"],
    ["is relative to a parent", "../api/./books?after=2#top", "/api/books?after=2"],
    ["has another path under the endpoint", "ORIGIN/api/shelves/7?after=2", "/api/shelves/7?after=2"],
    ["lacks the start of the path, as behind a proxy", "/books?after=2&seen=1", "/api/books?seen=1&after=2"],
    ["has a path outside the endpoint", "/admin?after=2", "/api/books?after=2"],
    ["has a cursor that looks like a URL", "?after=%3Fx", "/api/books?after=?x"],
  ])("%s", async (_, link, expected) => {
    expect(await follow([link], { paging })).toEqual([expected]);
  });

  it("never leads to another origin", async () => {
    const stranger = await serve(() => ({ rows: [] }));
    const links = [`${stranger.url}/api/x?after=2&seen=1`, `${stranger.url.slice(5)}/api/x?after=3`];
    expect(await follow(links, { paging })).toEqual(["/api/books?seen=1&after=2", "/api/books?after=3"]);
    expect(stranger.requests).toEqual([]);
  });

  it("goes on where only the second parameter moves, and ends where neither does", async () => {
    const links = ["?after=may&id=2", "?after=may&id=4", "?after=may&id=4"];
    expect(await follow(links, { paging })).toEqual(["/api/books?id=2&after=may", "/api/books?id=4&after=may"]);
  });
});

it("reads JSON:API's link objects", async () => {
  const links = [{ href: "/api/books?after=2", meta: {} }, { href: null }];
  expect(await follow(links, { paging: IN_BODY })).toEqual(["/api/books?after=2"]);
});

it("follows links that have their position in the path", async () => {
  expect(await follow(["books/page/2", "3"])).toEqual(["/api/books/page/2", "/api/books/page/3"]);
});

it.each([
  ['<?after=1>; rel=next; anchor="/api/authors", <?after=2>; rel=next', ["/api/books?after=2"]],
  ['<?after=1>; rel=next; anchor="#reviews"', []],
  ['<?after=1>; rel=next; anchor="/api/books"', ["/api/books?after=1"]],
  ['<?after=1>; rel=next; anchor=""', ["/api/books?after=1"]],
])("heeds the anchor in %s", async (link, expected) => {
  expect(await follow([link])).toEqual(expected);
});

it("sends each parameter once: the link's value, the filters that it lacks, and the config's own", async () => {
  const options = { query: { tag: ["a", "b"], since: 1, open: true }, config: { query: { key: "new" } } };
  const [url] = await follow(["?tag=a&tag=b&since=5&key=old&after=2"], options);
  expect(url.split("?")[1].split("&").sort().join("&")).toBe("after=2&key=new&open=true&since=5&tag=a&tag=b");
});

it.each([
  ["page", "/api/books?snapshot=a1&page=2"],
  ["offset", "/api/books?snapshot=a1&offset=1"],
])("keeps a second parameter beside a %s, past the check of the query", async (kind, expected) => {
  const routes = { list: { queryInput: z.object({ [kind]: z.int() }) } };
  const paging = { kind, next: "next" };
  expect(await follow([`/api/books?${kind}=9&snapshot=a1`], { paging, routes })).toEqual([expected]);
});

it("takes the parameters of a link in the caller's own query, but not its path", async () => {
  const server = await serve(() => ({ rows: [] }));
  const books = bookResource({ unwrap: { list: "rows" }, paging: IN_BODY });
  const query = { after: "/logout?seen=1&after=2" };
  await testScope({ action: { endpoint: server.url } }).run(() => books.action.list({ query }));
  expect(server.requests.map(({ url }) => url)).toEqual(["/books?seen=1&after=2"]);
});

it("gives a table's next page the second parameter too", async () => {
  const server = await serve(() => ({ rows: [book(server.requests.length)], next: "books?after=may&id=2" }));
  const books = bookResource({ unwrap: { list: "rows" }, paging: IN_BODY });
  const table = onScreen(testScope({ action: { endpoint: server.url } }), () =>
    useResourceTable(books, { url: false }),
  );
  await settled(table);
  table.page.value = 2;
  expect((await server.request(1)).url).toBe("/books?id=2&after=may");
});
