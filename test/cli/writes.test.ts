import { useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { withRoutes } from "../support/routes";
import {
  collection,
  documentOf,
  inPath,
  integer,
  listOf,
  load,
  objectOf,
  operation,
  query,
  ref,
  text,
} from "./support";

const params = { id: 1 };

/** The requests with a body that `use` sends, to a server that answers everything with `row`. */
async function writesOf(row, use) {
  const writes = [];
  function answer({ method, url, body }) {
    if (method !== "GET") writes.push({ line: `${method} ${url}`, body });
    return row;
  }
  await withRoutes(
    Object.fromEntries(["GET", "POST", "PUT", "PATCH"].map((method) => [`${method} /*path`, answer])),
    use,
  );
  return writes;
}

const withPut = (row, body) =>
  documentOf({
    "/books": { get: operation(listOf(row)) },
    "/books/{id}": { get: operation(row), put: operation(row, { body }) },
  });

describe("an update by PUT", () => {
  const named = objectOf({ id: integer, name: text });
  const decimal = { anyOf: [{ type: "number" }, text] };
  const uuid = { ...text, format: "uuid" };

  it.each([
    ["no id, and nothing that the document lacks", {}, {}, { undocumented: 1 }, {}],
    ["no null that its body refuses", { "note?": text }, { "note?": text }, { note: null }, {}],
    [
      "a null that its body takes",
      { note: { ...text, nullable: true } },
      { note: { ...text, nullable: true } },
      { note: null },
      { note: null },
    ],
    ["a decimal as it came", { price: text }, { price: decimal }, { price: "1.10" }, { price: "1.10" }],
    ["a relation as its id", { author: named }, { author: integer }, { author: { id: 4, name: "A" } }, { author: 4 }],
    [
      "a relation under another name",
      { author: named },
      { "author_id?": integer },
      { author: { id: 4, name: "A" } },
      { author_id: 4 },
    ],
    ["no id for a relation that is empty", { "author?": named }, { "authorId?": integer }, { author: null }, {}],
    [
      "a list of ids",
      { categories: listOf(named) },
      { categoryIds: listOf(integer) },
      { categories: [{ id: 4, name: "A" }] },
      { categoryIds: [4] },
    ],
    [
      "a UUID",
      { author: objectOf({ id: uuid, name: text }) },
      { author: uuid },
      { author: { id: "a", name: "A" } },
      { author: "a" },
    ],
    [
      "the fields of a nested body alone",
      { lines: listOf(named) },
      { lines: listOf(objectOf({ name: text })) },
      { lines: [{ id: 4, name: "A" }] },
      { lines: [{ name: "A" }] },
    ],
  ])("sends %s", async (_, rowFields, bodyFields, held, sent) => {
    const { stores } = await load(
      withPut(objectOf({ id: integer, title: text, ...rowFields }), objectOf({ title: text, ...bodyFields })),
    );
    const writes = await writesOf({ id: 1, title: "A", ...held }, () =>
      stores.books.action.update({ params, body: { title: "B" } }),
    );
    expect(writes).toEqual([{ line: "PUT /books/1", body: { title: "B", ...sent } }]);
  });

  it("takes another id for a relation, and sends nothing where the loaded row lacks one", async () => {
    const row = objectOf({ id: integer, title: text, author: objectOf({ "id?": integer }) });
    const { action } = (await load(withPut(row, objectOf({ title: text, authorId: integer })))).stores.books;
    const [write] = await writesOf({ id: 1, title: "A", author: { id: 4 } }, () =>
      action.update({ params, body: { authorId: 5 } }),
    );
    expect(write.body).toEqual({ title: "A", authorId: 5 });
    const refused = () =>
      expect(action.update({ params, body: { title: "B" } })).rejects.toThrow(/books\.update: .*"author\.id"/);
    expect(await writesOf({ id: 1, title: "A", author: {} }, refused)).toEqual([]);
  });

  it("sends back all that it loaded, where its body is the row", async () => {
    const { action } = (await load(withPut(named, named))).stores.books;
    const [write] = await writesOf({ id: 1, name: "A", undocumented: 1 }, () =>
      action.update({ params, body: { name: "B" } }),
    );
    expect(write.body).toEqual({ id: 1, name: "B", undocumented: 1 });
  });

  it.each([
    [
      "a text could be a name as well as an id",
      { tags: listOf(objectOf({ id: text, name: text })) },
      { tags: listOf(text) },
    ],
    [
      "a nested relation would be cleared",
      { lines: listOf(objectOf({ item: named })) },
      { lines: listOf(objectOf({ "itemId?": integer })) },
    ],
  ])("is not made where %s", async (_, rowFields, bodyFields) => {
    const { stores, report } = await load(
      withPut(objectOf({ id: integer, title: text, ...rowFields }), objectOf({ title: text, ...bodyFields })),
    );
    expect(Object.keys(stores.books.action)).toEqual(["list", "get", "replace"]);
    expect(report).toContain("no update by PUT");
  });
});

describe("a field that a .custom.ts adds to the shape", () => {
  const address = objectOf({ city: text });
  const row = objectOf({ id: integer, title: text, "pages?": integer, address });
  const body = objectOf({ title: text, address });
  const custom = {
    "out/books.custom.ts": `import { createResource } from "nuxt-shapestore/runtime";
      import * as z from "zod";
      import { booksOptions } from "./books";
      const { shape } = booksOptions;
      export const books = createResource({
        ...booksOptions,
        shape: shape.extend({
          day: z.date().meta({ alias: "on", format: "date" }).optional(),
          rank: z.int().default(0),
          views: z.int().optional().meta({ readonly: true }),
          address: shape.shape.address.extend({ zip: z.string().optional() }),
        }),
      });`,
  };
  const held = { id: 1, title: "A", rank: 3, views: 9, address: { city: "Ayr", zip: "KA7" } };
  const day = new Date("2027-03-03");

  it("is sent by a create and a PATCH, at any depth, and is checked", async () => {
    const { books } = (await load(documentOf(collection("/books", row, { body })), {}, custom)).stores;
    const writes = await writesOf(held, async () => {
      await books.action.create({ body: { ...held, day, pages: 5 } });
      const form = useStoreForm(books, "update", { initial: held, params });
      form.values.day = day;
      await form.submit();
      await expect(books.action.update({ params, body: { rank: "high" } })).rejects.toThrow('"rank"');
    });
    expect(writes.map((write) => write.body)).toEqual([
      { title: "A", rank: 3, on: "2027-03-03", address: held.address },
      { on: "2027-03-03" },
    ]);
  });

  it("is kept by a PUT", async () => {
    const { books } = (await load(withPut(row, body), {}, custom)).stores;
    const [write] = await writesOf(held, () => books.action.update({ params, body: { title: "B" } }));
    expect(write.body).toEqual({ title: "B", rank: 3, address: held.address });
  });
});

describe("an update mask", () => {
  const row = objectOf({ id: integer, title: text, displayName: { ...text, nullable: true } });
  async function lineFor(mask, call) {
    const paths = collection("/books", row);
    paths["/books/{id}"].patch.parameters = [mask];
    const { action } = (await load(documentOf(paths))).stores.books;
    const [write] = await writesOf({ id: 1, title: "A", displayName: null }, () => action.update({ params, ...call }));
    return decodeURIComponent(write.line);
  }
  const body = { title: "B", displayName: null };

  it.each([
    [query("updateMask", text, { required: true }), "updateMask=title,displayName"],
    [query("update_mask", text), "update_mask=title,displayName"],
    [query("updateMask.fieldPaths", listOf(text)), "updateMask.fieldPaths=title&updateMask.fieldPaths=displayName"],
  ])("names the fields that are sent, in $name", async (mask, expected) => {
    expect(await lineFor(mask, { body })).toBe(`PATCH /books/1?${expected}`);
  });

  it("is the caller's, where that gives one", async () => {
    expect(await lineFor(query("updateMask", text), { body, query: { updateMask: "*" } })).toBe(
      "PATCH /books/1?updateMask=*",
    );
  });
});

it("puts the row's type and id into a JSON:API body", async () => {
  const fields = { type: { enum: ["books"] }, attributes: objectOf({ "title?": text }) };
  const [one, fresh] = [objectOf({ data: ref("Book") }), objectOf({ data: objectOf(fields) })];
  const paths = {
    "/books": { get: operation(objectOf({ data: listOf(ref("Book")) })), post: operation(one, { body: fresh }) },
    "/books/{id}": { get: operation(one), patch: operation(one, { body: one }) },
  };
  const { books } = (await load(documentOf(paths, { Book: objectOf({ id: text, ...fields }) }))).stores;
  const data = { id: "1", type: "books", attributes: { title: "A" } };
  const writes = await writesOf({ data }, async () => {
    await books.action.create({ body: { attributes: { title: "A" } } });
    const form = useStoreForm(books, "update", { initial: data, params });
    form.values.attributes.title = "B";
    await form.submit();
  });
  expect(writes.map(({ body }) => body.data)).toEqual([
    { type: "books", attributes: { title: "A" } },
    { type: "books", id: "1", attributes: { title: "B" } },
  ]);
});

it("sends the ETag of the row to an operation that takes If-Match", async () => {
  const paths = collection("/locking", objectOf({ id: integer, title: text }));
  paths["/locking/{id}"].patch.parameters = [{ name: "If-Match", in: "header", required: true, schema: text }];
  const { stores, report } = await load(documentOf(paths));
  const row = { id: 1, title: "A" };
  const seen = [];
  const routes = {
    "GET /locking/1": ({ json }) => json(row, 200, { etag: '"7"' }),
    "PATCH /locking/1": ({ headers }) => seen.push(headers["if-match"]) && row,
  };
  await withRoutes(routes, async () => {
    await stores.locking.action.get({ params });
    await stores.locking.action.update({ params, body: { title: "B" } });
  });
  expect([seen, report.includes("the app gives the header")]).toEqual([['"7"'], false]);
});

describe("a key of several fields", () => {
  const price = objectOf({ region: text, year: integer, amount: integer });
  const rows = [2026, 2027].map((year) => ({ region: "EU", year, amount: 1 }));
  const key = { region: "EU", year: 2027 };
  const named = (ids, row = price) => ({
    "/prices": { get: operation(listOf(row), { operationId: ids[0] }) },
    "/prices/{priceRegion}/{year}": {
      parameters: [inPath("priceRegion", text), inPath("year")],
      get: operation(row, { operationId: ids[1] }),
      patch: operation(row, { body: row, operationId: ids[2] }),
    },
  });
  const routes = { "GET /prices": () => rows, "PATCH /prices/EU/2027": ({ body }) => ({ ...rows[1], ...body }) };

  it("is found in a row's URL, and the store keeps the plain actions of its operations", async () => {
    const { action, view } = (await load(documentOf(named(["readAll", "read", "change"])))).stores.prices;
    await withRoutes(routes, async () => {
      await action.list();
      await action.update({ params: key, body: { amount: 5 } });
      expect(view.list.value.map(({ amount }) => amount)).toEqual([1, 5]);
      expect(await action.readAll()).toEqual({ all: rows });
    });
  });

  it("wins over a slug that rows share", async () => {
    const row = objectOf({ region: text, year: integer, slug: text });
    const { action } = (await load(documentOf(named([], row)))).stores.prices;
    await withRoutes({ "GET /prices": () => rows.map((each) => ({ ...each, slug: "a" })) }, async () => {
      expect((await action.list()).map(({ year }) => year)).toEqual([2026, 2027]);
    });
  });

  const custom = `import { createStore } from "nuxt-shapestore/runtime";
    import { pricesPart } from "./prices";
    export const prices = createStore({ name: "prices", parts: [pricesPart] });`;

  it.each([
    ["has an action with the name of one of the six", ["findAll", "findOne", "update"], {}],
    ["is made from its part by the app", ["findAll", "findOne", "change"], { "out/prices.custom.ts": custom }],
  ])("gets a store of its own, where the plain one %s", async (_, ids, files) => {
    const { stores } = await load(documentOf(named(ids)), {}, files);
    expect([stores.prices, stores.pricesResource].map(({ action }) => Object.keys(action))).toEqual([
      ids,
      ["list", "get", "update"],
    ]);
  });

  it("is found in the columns of a primary key", async () => {
    const column = (schema) => ({ ...schema, description: "<pk/>" });
    const row = objectOf({ region: column(text), year: column(integer), amount: integer });
    const filters = ["region", "year", "amount"].map((name) => query(name, text));
    const get = operation(listOf(row), { parameters: [...filters, query("select", text), query("order", text)] });
    const { prices } = (
      await load(documentOf({ "/prices": { get, delete: operation(undefined, { parameters: filters }) } }))
    ).stores;
    await withRoutes({ "GET /prices": () => rows, "DELETE /prices"() {} }, async (api) => {
      await prices.action.list();
      await prices.action.delete({ params: key });
      expect([prices.view.list.value, api.takeLog()[1]]).toEqual([
        [rows[0]],
        "DELETE /prices?region=eq.EU&year=eq.2027",
      ]);
    });
  });
});

describe("a list by POST", () => {
  const row = objectOf({ id: integer });
  const rows = [1, 2, 3].map((id) => ({ id }));
  const size = { ...integer, default: 2 };

  it.each([
    {
      style: "offsets",
      path: "/tasks/search",
      fields: { "offset?": integer, "limit?": size },
      start: (body) => body.offset,
      sent: [0, 2].map((offset) => ({ offset, limit: 2 })),
    },
    {
      style: "numbers in an object",
      path: "/tasks:query",
      fields: { pagination: objectOf({ page: integer, size }) },
      start: (body) => (body.pagination.page - 1) * 2,
      sent: [1, 2].map((page) => ({ pagination: { page, size: 2 } })),
    },
    {
      style: "cursors",
      path: "/tasks",
      fields: { "cursor?": text },
      start: (body) => (body.cursor ? 2 : 0),
      sent: [{}, { cursor: "b" }],
    },
  ])("sends its filters and its $style in the body", async ({ path, fields, start, sent }) => {
    const body = objectOf({ "where?": objectOf({ tags: listOf(text) }), ...fields });
    const reply = objectOf({
      items: listOf(row),
      total: integer,
      ...("cursor?" in fields && { "next_cursor?": text }),
    });
    const post = operation(reply, { body, parameters: [query("lang", text)] });
    const { tasks } = (await load(documentOf({ [path]: { post }, "/tasks/{id}": { get: operation(row) } }))).stores;
    const seen = [];
    function answer(request) {
      seen.push([request.url, request.body]);
      const from = start(request.body);
      return { items: rows.slice(from, from + 2), total: 3, next_cursor: from ? undefined : "b" };
    }
    const where = { tags: ["a"] };
    await withRoutes({ "POST /*path": answer }, async () => {
      const list = await useResourceList(tasks, { query: { where, lang: "en" } });
      await list.loadMore();
      expect([list.error.value, list.rows.value, list.hasMore.value]).toEqual([null, rows, false]);
    });
    expect(seen).toEqual(sent.map((paging) => [`${path}?lang=en`, { where, ...paging }]));
  });

  it("is not a POST that may write, though it answers with a list", async () => {
    const post = operation(listOf(row), { body: objectOf({ count: integer }) });
    const { report } = await load(documentOf({ "/tasks/generate": { post }, "/tasks": { post } }));
    expect(report).not.toContain("Resources made");
  });
});
