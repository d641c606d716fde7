import { readFileSync } from "node:fs";
import {
  createResource,
  createStore,
  persist,
  useResourceItem,
  useResourceList,
  useStoreForm,
} from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { bookResource, idsOf, restApi, someBooks } from "../support/rest";
import { onScreen } from "../support/screen";
import { lightShape, ticket, ticketApi, ticketResource } from "../support/tickets";
import { idle, storedForm } from "./persist-support";

const sample = (name) => readFileSync(new URL(`../fixtures/stored/${name}.txt`, import.meta.url), "utf8").trim();
const titled = z.object({ id: z.number(), title: z.string() });
const [dune, emma] = [
  { id: 1, title: "Dune" },
  { id: 2, title: "Emma" },
];

it.each([
  ["format-1-resource", undefined],
  ["format-1-resource", ["rows", "$ids", "$pages", "$asked"]],
  ["format-2-resource", undefined],
])("opens %s whole, with models: %j, and again after it was saved", async (name, models) => {
  localStorage.setItem("shapestore:books", sample(name));
  const books = createResource({ name: "books", url: "/books", shape: titled, extensions: [persist({ models })] });
  for (let visit = 0; visit < 2; visit++) {
    const api = await restApi();
    api.hold();
    api.scope.run(() => {
      expect([books.view.list.value, books.view.total.value, books.view.current.value]).toEqual([
        [dune, emma],
        2,
        emma,
      ]);
    });
    const found = onScreen(api.scope, () => useResourceList(books, { query: { q: "e" } }));
    const all = onScreen(api.scope, () => useResourceList(books));
    expect([found.rows.value, all.rows.value]).toEqual([[emma], [dune, emma]]);
    await idle();
    api.scope.dispose();
  }
  expect([localStorage.length, JSON.parse(localStorage.getItem("shapestore:books")).format]).toEqual([1, 2]);
});

it("opens a plain store's format 1 whole", () => {
  localStorage.setItem("shapestore:cart", sample("format-1-cart"));
  const line = z.object({ id: z.number(), note: z.string().nullable().optional() });
  const cart = createStore({
    name: "cart",
    model: ({ one, many }) => ({
      owner: one(z.object({ name: z.string(), since: z.date(), tags: z.set(z.string()), points: z.bigint() })),
      lines: many(line),
      saved: many(line, { kind: "record" }),
    }),
    extensions: [persist({ version: 3 })],
  });
  expect(testScope().run(() => Object.values(cart.model).map(({ value }) => value))).toEqual([
    { name: "Zoë </script>", since: new Date("2026-03-04"), tags: new Set(["a"]), points: 9007199254740993n },
    [
      { id: 1, note: null },
      { id: 2, note: "gift" },
    ],
    { later: [{ id: 9 }] },
  ]);
});

it("opens the pages of a nested list of format 1, after the app's own migration", async () => {
  const key = '[{"shelf":"7"},{}]';
  const models = {
    rows: [
      { id: 1, name: "Dune" },
      { id: 2, name: "Emma" },
    ],
    $ids: { [`0${key}`]: [{ id: 1 }], [`1${key}`]: [{ id: 2 }], [`2${key}`]: [] },
    $pages: {
      [`0${key}`]: [{ size: 1, total: 9, next: 2 }],
      [`1${key}`]: [{ size: 1, total: 9, next: 3 }],
      [`2${key}`]: [],
    },
    $asked: { list: key },
  };
  localStorage.setItem("shapestore:books", storedForm(models));
  const migrate = (stored) => ({ ...stored, rows: stored.rows.map(({ id, name }) => ({ id, title: name })) });
  const extensions = [persist({ version: 2, migrate })];
  const books = createResource({ name: "books", url: "/shelves/:shelf/books", shape: titled, extensions });
  const api = await restApi();
  api.hold();
  const list = onScreen(api.scope, () => useResourceList(books, { params: { shelf: 7 } }));
  expect([list.rows.value, list.total.value, list.hasMore.value]).toEqual([[dune, emma], 9, true]);
});

it.each([
  ["a listShape", { listShape: lightShape }, undefined],
  ["the rows alone", {}, ["rows"]],
])("remembers which fields are unknown, with %s", async (_, options, models) => {
  const tickets = ticketResource({ ...options, extensions: [persist({ models })] });
  const api = await ticketApi();
  await api.scope.run(() => Promise.all([tickets.action.list(), tickets.action.get({ params: { id: 2 } })]));
  await idle();
  api.scope.dispose();

  api.hold(/GET/);
  const { item, form } = onScreen(testScope({ action: { endpoint: api.url } }), () => {
    const item = useResourceItem(tickets, 1);
    return { item, form: useStoreForm(tickets, "update", { initial: item.preview, params: { id: 1 } }) };
  });
  expect(item.preview.value.title).toBe("Ticket 1");
  expect(tickets.model.rows.value).toContainEqual(ticket(2));
  form.values.labels.push("new");
  await form.submit();
  expect([api.rows[0], Object.keys(form.errors.value)]).toEqual([ticket(1), ["labels"]]);
});

it("keeps the rows that the server rendered over the stored ones", async () => {
  const books = bookResource({ extensions: [persist()] });
  const api = await restApi(someBooks(2));
  await api.scope.run(() => books.action.list());
  await idle();
  api.scope.dispose();

  api.rows.splice(0, 2, { id: 2, title: "Newer", price: 1 }, { id: 3, title: "New", price: 1 });
  const server = testScope({ action: { endpoint: api.url } });
  const rendered = bookResource();
  await server.run(() => rendered.action.list());
  const browser = testScope();
  browser.hydrate(structuredClone(server.serialize()));
  expect(browser.run(() => [books.view.list.value, idsOf(books.model.rows)])).toEqual([api.rows, [1, 2, 3]]);
});
