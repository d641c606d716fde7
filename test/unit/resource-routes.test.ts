import { createResource, createStore, loadResourceRows } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, bookShape, withApi } from "../support/books";
import { bookResource, idsOf, someBooks, withRest } from "../support/rest";
import { serve } from "../support/server";

const params = { id: 1 };
const body = { title: "New", price: 1 };
const linesOf = ({ requests }) => requests.map(({ method, url }) => `${method} ${url}`);

describe("routes", () => {
  it("change an action's method, URL and options, and leave an action out", () =>
    withApi(
      ({ path }) => (path === "/search" ? [book(1)] : book(1)),
      async (server) => {
        const books = bookResource({
          staleTime: 60_000,
          request: { headers: { "x-app": "shop" } },
          routes: {
            list: { method: "POST", url: "/search" },
            update: { method: "POST", url: "/v{version}/book-{id}.json", headers: { "x-edit": "1" } },
            delete: false,
          },
        });
        for (const q of ["a", "b", "a"]) await books.action.list({ body: { q } });
        await books.action.update({ params: { version: 2, id: 1 }, body: { price: 10 } });
        expect(linesOf(server)).toEqual(["POST /search", "POST /search", "POST /v2/book-1.json"]);
        expect(server.requests[2]).toMatchObject({ headers: { "x-app": "shop", "x-edit": "1" }, body: { price: 10 } });
        expect(Object.keys(books.action)).not.toContain("delete");
      },
    ));

  it.each([
    [{ routes: { delete: { url: "/books" } } }, /routes\.delete\.url has no row/],
    [{ routes: { remove: false } }, /no route "remove"/],
    [{ routes: { get: false, update: { method: "PUT" } } }, /PUT loads the row first/],
    [{ routes: { update: { method: "put" } } }, /routes\.update\.method is "put"/],
    [{ perParent: true }, /perParent needs a url with a parameter/],
    [{ version: "revision" }, /version names "revision"/],
    [{ listShape: z.object({ title: z.string() }) }, /listShape lacks "id"/],
    [{ listShape: z.object({ id: z.number(), title: z.object({}) }) }, /"title" has another type/],
  ])("refuse a definition that would lose data: %j", (options, message) => {
    expect(() => bookResource(options)).toThrow(message);
  });
});

describe("an update by PUT", () => {
  const rowShape = z.object({
    id: z.number(),
    title: z.string(),
    price: z.number(),
    sold: z.number().meta({ readonly: true, alias: "sold_count" }),
    cover: z.union([z.string(), z.file()]),
  });
  const books = createResource({
    name: "books",
    url: "/books",
    shape: rowShape,
    optimistic: true,
    routes: { update: { method: "PUT" } },
  });
  const stored = () => [book(1, { sold_count: 3, cover: "/covers/1.png", isbn: "0-1" })];
  const server = { save: (row) => ({ ...row, sold_count: 3, cover: "/covers/1.png" }) };

  it("sends the server's row of this moment, with the changes and without what it owns", () =>
    withRest(
      async (api) => {
        await books.action.list();
        api.rows[0].price = 99;
        await books.action.update({ params, body: { title: "New" } });
        expect(api.takeLog()).toEqual(["GET /books", "GET /books/1", "PUT /books/1"]);
        expect(api.requests[2].body).toEqual({ id: 1, title: "New", price: 99, isbn: "0-1" });
      },
      stored(),
      server,
    ));

  it("carries no other pending write", () =>
    withRest(
      async (api) => {
        await books.action.list();
        api.hold(/PUT/);
        const writes = Promise.allSettled(
          [{ title: "New" }, { price: 1 }].map((body) => books.action.update({ params, body })),
        );
        (await api.next()).answer();
        (await api.next()).refuse();
        await writes;
        expect(api.rows[0]).toMatchObject({ title: "New", price: 10 });
      },
      stored(),
      server,
    ));

  it.each([
    ["fails", ({ json }) => json({}, 403), /books\.update: GET \/books\/1 answered 403/],
    ["is an envelope", () => ({ data: book(1) }), /books\.update: .*unwrap\.item/s],
  ])("sends nothing when the load %s", (_, reply, message) =>
    withApi(reply, async (api) => {
      await expect(books.action.update({ params, body: { title: "New" } })).rejects.toThrow(message);
      expect(linesOf(api)).toEqual(["GET /books/1"]);
    }),
  );
});

it.each([
  ["book", { book: body }],
  [(attributes) => ({ data: { attributes } }), { data: { attributes: body } }],
])("wraps each body, and shows the bare one at once (%#)", (wrap, sent) =>
  withApi(
    ({ method }) => (method === "GET" ? [] : { id: 1, ...body }),
    async (server) => {
      const books = bookResource({ wrap, optimistic: true });
      await books.action.list();
      const creating = books.action.create({ body });
      expect(books.view.list.value).toMatchObject([body]);
      await creating;
      await books.action.update({ params, body });
      await books.action.replace({ params, body });
      expect(server.requests.slice(1).map((request) => request.body)).toEqual([sent, sent, sent]);
    },
  ),
);

describe("a create that is answered with no row", () => {
  const created = { id: 4, title: "New", price: 5 };
  const answering =
    (reply, found = true) =>
    (request) => {
      if (request.method === "POST") return reply(request);
      if (request.path === "/books") return [];
      return found ? created : request.json({}, 403);
    };
  const text =
    (content) =>
    ({ res }) =>
      void res.writeHead(201, { "content-type": "text/plain" }).end(content);

  it.each([
    ["a Location", ({ json }) => json(undefined, 201, { location: "/books/4" })],
    ["a whole URL", ({ json, headers }) => json({ ok: true }, 201, { location: `http://${headers.host}/books/4` })],
    ["a number", ({ json }) => json(4, 201)],
    ["an id as text", text("4\n")],
    ["an object with the id", () => ({ id: 4 })],
    ["some of the fields", () => ({ id: 4, title: "New" })],
  ])("fetches it by %s, and gives a waiting edit its id", (_, reply) =>
    withApi(answering(reply), async (server) => {
      const books = bookResource({ optimistic: true });
      await books.action.list();
      const creating = books.action.create({ body });
      const editing = books.action.update({ params: { id: books.view.list.value[0].id }, body: { price: 5 } });
      expect([await creating, await editing, books.view.list.value]).toEqual([created, created, [created]]);
      expect(linesOf(server).slice(1)).toEqual(["POST /books", "GET /books/4", "PATCH /books/4"]);
    }),
  );

  it.each([
    ["nothing", ({ json }) => json(undefined, 204), body, []],
    ["a word", text("Created"), body, []],
    ["an id that cannot be fetched", () => ({ id: 4 }), { ...body, id: 4 }, ["GET /books/4"]],
  ])("resolves to the sent fields after %s, and makes the lists stale", (_, reply, result, fetches) =>
    withApi(answering(reply, false), async (server) => {
      const books = bookResource({ optimistic: true, staleTime: 60_000 });
      await books.action.list();
      expect([await books.action.create({ body }), books.view.list.value]).toEqual([result, []]);
      await books.action.list();
      expect(linesOf(server).slice(1)).toEqual(["POST /books", ...fetches, "GET /books"]);
    }),
  );

  it("follows no Location to another origin", async () => {
    const other = await serve(() => created);
    await withApi(
      ({ json }) => json(undefined, 201, { location: `${other.url}/books/4` }),
      async () => expect(await bookResource().action.create({ body })).toEqual(body),
    );
    expect(other.requests).toEqual([]);
  });
});

describe("a template", () => {
  const call = (url, given, template = true) =>
    createStore({ name: "any", action: ({ api }) => ({ run: api.get({ url, template }) }) }).action.run({
      params: given,
    });

  it.each([
    ["/v{version}/jobs/{job-id}?id=eq.{id}", { version: 2, "job-id": "a/b", id: "x&y" }, "/v2/jobs/a%2Fb?id=eq.x%26y"],
    ["/v1/{+name}:move", { name: "users/a b/notes/#1" }, "/v1/users/a%20b/notes/%231:move"],
    ["/:a/{b}", { a: "{b}", b: ":a" }, "/%7Bb%7D/%3Aa"],
  ])("fills %s", (url, given, sent) =>
    withApi(
      () => ({}),
      async (server) => {
        await call(url, given);
        expect(server.requests[0].url).toBe(sent);
      },
    ),
  );

  it.each(["", "a//b", "/a", "a/", "a/./b", "../a"])("refuses the path %j before it sends", (name) =>
    withApi(undefined, async (server) => {
      await expect(call("/v1/{+name}", { name })).rejects.toThrow(/any\.run: the URL parameter "name"/);
      expect(server.requests).toEqual([]);
    }),
  );

  it("is off by default, so braces stay", () =>
    withApi(
      () => ({}),
      async (server) => {
        await call("/books?fields={title}", {}, false);
        expect(server.requests[0].query.get("fields")).toBe("{title}");
      },
    ));
});

describe("batch", () => {
  const options = {
    batch: (field, values) => ({ [`${field}__in`]: values.join() }),
    paging: { kind: "offset", size: 200 },
  };

  it("loads many rows in requests that fit a URL, and reads every page", () =>
    withRest(
      async (api) => {
        const books = bookResource(options);
        const ids = someBooks(600).map(({ id }) => id);
        expect(await loadResourceRows(books, "id", [...ids, "1", 999])).toEqual(someBooks(600));
        expect(Math.max(...api.requests.map(({ url }) => url.length))).toBeLessThan(1600);
        expect([api.requests.length < 10, idsOf(books.view.list)]).toEqual([true, []]);
      },
      someBooks(700).slice(0, 650),
      {
        list(rows, { query }) {
          const wanted = query.get("id__in").split(",").map(Number);
          const offset = Number(query.get("offset"));
          return rows.filter(({ id }) => wanted.includes(id)).slice(offset, offset + 200);
        },
      },
    ));

  it("refuses a reply with rows that were not asked for, and commits none", () =>
    withRest(async () => {
      const books = bookResource(options);
      await expect(loadResourceRows(books, "id", [1])).rejects.toThrow(/books\.list: .*"id" is 2.*batch/s);
      expect(books.model.rows.value).toEqual([]);
    }));

  it("says when a resource has none", () =>
    withRest(() => expect(loadResourceRows(bookResource(), "id", [1])).rejects.toThrow(/books: .*batch/)));
});

it("makes a child wait for the id of another resource's new row, in a body and in a query", () =>
  withRest(async (api) => {
    const books = bookResource({ optimistic: true });
    const noteShape = z.object({ id: z.number(), book: z.number().positive() });
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape, optimistic: true });
    await Promise.all([books.action.list(), notes.action.list()]);
    api.takeLog();
    const creating = books.action.create({ body });
    const { id } = books.view.list.value[0];
    const child = notes.action.create({ body: { book: id } });
    const search = createStore({ name: "search", action: ({ api }) => ({ run: api.get({ url: "/search" }) }) });
    await Promise.all([creating, child, search.action.run({ query: { book: [id] } })]);
    expect(api.takeLog().sort()).toEqual(["GET /search?book=1", "POST /books", "POST /notes"]);
    expect(notes.view.list.value).toEqual([{ id: 2, book: 1 }]);
  }, []));

it("gives a resource's rows to a replaced create that is answered with an id", () =>
  withApi(
    ({ method }) => (method === "POST" ? { id: 4 } : book(4)),
    async () => {
      const books = createResource({
        name: "books",
        url: "/books",
        shape: bookShape,
        action: ({ api }) => ({ create: api.post({ url: "/new" }, { model: "rows", mode: "add" }) }),
      });
      expect(await books.action.create({ body })).toEqual(book(4));
    },
  ));
