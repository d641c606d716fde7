import { ActionConcurrentError, createResource, useResourceList, useStoreQuery } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookShape, testScope } from "../support/books";
import { restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";

const others = createResource({ name: "others", url: "/others", shape: bookShape });
const PATCH_ROWS = { model: "rows", mode: "patch" };

const booksWith = (request = {}, commits = [PATCH_ROWS]) =>
  createResource({
    name: "books",
    url: "/books",
    shape: bookShape,
    invalidates: [others.action.list],
    action: ({ api }) => ({ send: api.post({ url: "/send/:id", ...request }, ...commits) }),
  });

async function showLists(books) {
  const api = await restApi();
  const lists = [books, others].map((resource) => onScreen(api.scope, () => useResourceList(resource)));
  await settled(...lists);
  api.takeLog();
  return { api, logAfterRefetches: () => settled(...lists).then(() => api.takeLog().sort()) };
}

it.each([
  ["its lists and what the resource invalidates", {}, undefined, ["GET /books", "GET /others"]],
  ["no list where it states invalidates", { invalidates: [] }, undefined, ["GET /others"]],
  ["its lists once where it names them", { invalidates: ["list"] }, undefined, ["GET /books", "GET /others"]],
  ["nothing where it does not commit to rows", {}, [], []],
])("refetches %s", async (_, request, commits, refetched) => {
  const books = booksWith(request, commits);
  const { logAfterRefetches } = await showLists(books);
  await books.action.send({ params: { id: 1 } });
  expect(await logAfterRefetches()).toEqual([...refetched, "POST /send/1"]);
});

it("refetches nothing after a failure", async () => {
  const books = booksWith();
  const { logAfterRefetches } = await showLists(books);
  await expect(books.action.send({ params: { id: 99 } })).rejects.toThrow();
  expect(await logAfterRefetches()).toEqual(["POST /send/99"]);
});

it("refetches nothing for a POST that a query has made, which only reads", async () => {
  const books = booksWith();
  const { api, logAfterRefetches } = await showLists(books);
  await settled(onScreen(api.scope, () => useStoreQuery(books, "send", () => ({ params: { id: 1 } }))));
  expect(await logAfterRefetches()).toEqual(["POST /send/1"]);
});

it("sends two rows at once with one refetch, and blocks a double click", async () => {
  const books = booksWith();
  const { api, logAfterRefetches } = await showLists(books);
  api.hold(/POST/);
  const sending = [1, 2].map((id) => books.action.send({ params: { id } }));
  await expect(books.action.send({ params: { id: "1" } })).rejects.toThrow(ActionConcurrentError);
  for (const held of [await api.next(), await api.next()]) held.answer();
  await Promise.all(sending);
  const log = await logAfterRefetches();
  expect(log.filter((line) => line !== "GET /others")).toEqual(["GET /books", "POST /send/1", "POST /send/2"]);
});

it.each([
  ["its URL names no row", { url: "/send" }, {}, {}],
  ["the action states a strategy", { concurrent: "block" }, {}, {}],
  ["the action has a concurrentKey", { concurrentKey: () => "all" }, {}, {}],
  ["the calls state one", {}, { concurrent: "block" }, {}],
  ["the config states one", {}, {}, { concurrent: "block" }],
])("blocks for all rows where %s", async (_, request, call, config) => {
  const books = booksWith(request);
  const api = await restApi();
  await testScope({ action: { endpoint: api.url, ...config } }).run(async () => {
    const [first, second] = await Promise.allSettled(
      [1, 2].map((id) => books.action.send({ params: { id }, ...call })),
    );
    expect([first.status, second.reason]).toEqual(["fulfilled", expect.any(ActionConcurrentError)]);
  });
});
