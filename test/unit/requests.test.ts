import { type ApiRequest, shape, ShapeError } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { ref } from "vue";
import { z } from "zod";
import { book } from "../support/books";
import { serve } from "../support/server";
import { failure, wire } from "./wire";

describe("the URL", () => {
  it("gets its parameters encoded, each by its whole name", async () => {
    const { call, sent } = await wire({ request: { url: "/a/:id/:idType" } });
    await call("read", { params: { id: "x/y?", idType: 0 } });
    expect(sent().url).toBe("/a/x%2Fy%3F/0");
  });

  it.each([
    ["$&:id#", "/a/%24%26%3Aid%23"],
    ["%2e%2e", "/a/%252e%252e"],
    [9007199254740993n, "/a/9007199254740993"],
  ])("takes the parameter %s as it is", async (id, url) => {
    const { call, sent } = await wire({ request: { url: "/a/:id" } });
    await call("read", { params: { id } });
    expect(sent().url).toBe(url);
  });

  it.each([undefined, null, "", ".", "..", NaN, {}])("refuses the parameter %j before sending", async (id) => {
    const { call, server } = await wire();
    expect((await failure(call("delete", { params: { id } }))).message).toMatch(/books\.delete: .*"id".*params/);
    expect(server.requests).toEqual([]);
  });

  it.each([
    ["/v1/", "/books/:id:archive", "/v1/books/7:archive"],
    ["/v1", "books/:id.json", "/v1/books/7.json"],
    ["/v1", "", "/v1"],
    ["", "/books?id=:id#top", "/books?id=7"],
  ])("joins the endpoint %j and %j, and keeps the port", async (base, url, expected) => {
    const server = await serve(() => ({}));
    const { call } = await wire({ config: { endpoint: server.url + base }, request: { url } });
    await call("read", { params: { id: 7 } });
    expect(server.requests[0]!.url).toBe(expected);
  });
});

describe("the query", () => {
  const query = {
    tag: ["a", "b"],
    from: new Date("2026-03-04T10:00:00Z"),
    page: 0,
    q: undefined,
    filter: { open: true },
  };

  it.each([
    [undefined, "tag=a&tag=b"],
    ["repeat", "tag=a&tag=b"],
    ["brackets", "tag[]=a&tag[]=b"],
    ["comma", "tag=a,b"],
  ] as const)("is written in the format %s", async (queryFormat, tags) => {
    const { call, sent } = await wire({ config: { queryFormat } });
    await call("read", { query });
    expect(decodeURIComponent(sent().url)).toBe(`/read?${tags}&from=2026-03-04T10:00:00.000Z&page=0&filter[open]=true`);
  });

  it("escapes its text, and follows the URL's own", async () => {
    const { call, sent } = await wire({ request: { url: "/read?v=1" } });
    await call("read", { queryFormat: "comma", query: { "a&b": "1+1 =é#", tag: ["x,y", "z"], none: [], blank: null } });
    expect(sent().url).toBe("/read?v=1&a%26b=1%2B1%20%3D%C3%A9%23&tag=x%2Cy,z&blank=");
  });

  it("numbers the objects of a list, and takes sets and bigints", async () => {
    const { call, sent } = await wire();
    await call("read", { query: { sort: [{ by: "a" }, { by: "b" }], id: new Set([1n, 2n]) } });
    expect(decodeURIComponent(sent().url)).toBe("/read?sort[0][by]=a&sort[1][by]=b&id=1&id=2");
  });
});

describe("config, definition and call", () => {
  it("merge their headers and queries, and the later wins", async () => {
    const { call, sent } = await wire({
      config: { headers: { a: "config", b: "config", c: "config" }, query: { a: "config", b: "config", c: "config" } },
      request: { headers: { b: "request", c: "request" }, query: { b: "request", c: "request" } },
    });
    await call("read", { headers: { b: undefined, c: "call" }, query: { b: undefined, c: "call" } });
    const merged = { a: "config", b: "request", c: "call" };
    expect(sent().headers).toMatchObject(merged);
    expect(Object.fromEntries(sent().query)).toEqual(merged);
  });

  it("merge nested objects of a query or a body, and replace lists", async () => {
    const { call, sent } = await wire({
      config: { query: { filter: { site: 1 } } },
      request: { query: { filter: { open: true } }, body: { kind: "book", tags: ["a"], meta: { a: 1 } } },
    });
    await call("send", { query: { filter: { tag: "x" } }, body: { kind: undefined, tags: ["b"], meta: { b: 2 } } });
    expect(decodeURIComponent(sent().url)).toBe("/send?filter[site]=1&filter[open]=true&filter[tag]=x");
    expect(sent().body).toEqual({ kind: "book", tags: ["b"], meta: { a: 1, b: 2 } });
  });

  it("send one header, whatever its case", async () => {
    const { call, sent } = await wire({ config: { headers: { Authorization: "config" } } });
    await call("read", { headers: new Headers({ authorization: "call" }) });
    expect(sent().res.req.headersDistinct.authorization).toEqual(["call"]);
  });

  it("drop a header that the call sets to null", async () => {
    const { call, sent } = await wire({
      config: { headers: { authorization: "a" } },
      request: { headers: { b: "b" } },
    });
    await call("read", { headers: { Authorization: null, B: null } });
    expect([sent().headers.authorization, sent().headers.b]).toEqual([undefined, undefined]);
  });

  it("read refs and functions of the views at each call", async () => {
    const url = ref("/a");
    const fromView = (view: { count: { value: number } }) => ({ count: `${view.count.value}` });
    const { call, sent } = await wire({
      reply: book(1),
      request: { url, query: fromView, headers: fromView, body: fromView },
    });
    await call("create");
    url.value = "/b";
    await call("create");
    expect(sent()).toMatchObject({ url: "/b?count=1", headers: { count: "1" }, body: { count: "1" } });
  });
});

describe("the body", () => {
  const form = new FormData();
  form.set("cover", new File(["picture"], "cover.png"));

  describe.each([{}, { "Content-Type": "application/json" }])("with the configured headers %j", (headers) => {
    it.each([
      ["FormData", form, /^multipart\/form-data; boundary=/, /filename="cover.png"[^]*picture/],
      ["a Blob", new Blob(["a,b"], { type: "text/csv" }), /^text\/csv$/, /^a,b$/],
      ["URLSearchParams", new URLSearchParams({ a: "1 2" }), /^application\/x-www-form-urlencoded/, /^a=1\+2$/],
      ["an array", [1, { a: 2 }], /^application\/json$/, /^\[1,{"a":2}\]$/],
    ])("%s is sent as it is", async (_, body, type, text) => {
      const { call, sent } = await wire({ config: { headers }, request: { body: { ignored: true } } });
      await call("send", { body });
      expect(sent().headers["content-type"]).toMatch(type);
      expect(sent().text).toMatch(text);
    });
  });

  it.each([0, false, null, { constructor: "x", buffer: 1 }])("%j is sent as JSON", async (body) => {
    const { call, sent } = await wire();
    await call("send", { body });
    expect([sent().text, sent().headers["content-type"]]).toEqual([JSON.stringify(body), "application/json"]);
  });

  it("keeps bytes as they are, and follows a toJSON method", async () => {
    const { call, sent } = await wire();
    await call("send", { body: new TextEncoder().encode("bytes") });
    expect(sent().text).toBe("bytes");
    await call("send", { body: { link: new URL("https://example.com/") } });
    expect(sent().body).toEqual({ link: "https://example.com/" });
  });

  it("is a form when the content type asks for one", async () => {
    const { call, sent } = await wire();
    await call("send", {
      body: { a: "é", b: [1, 2] },
      headers: { "content-type": "application/x-www-form-urlencoded" },
    });
    expect(sent().text).toBe("a=%C3%A9&b=1&b=2");
  });

  it("is left out of a GET", async () => {
    const { call, sent } = await wire();
    await call("read", { body: { a: 1 } });
    expect(sent().text).toBe("");
  });

  it.each([
    ["NaN", NaN, /NaN/],
    ["an invalid date", new Date("?"), /Invalid Date/],
    ["a ref", ref(1), /\.value/],
  ])("is refused when JSON would silently lose %s", async (_, value, message) => {
    const { call, server } = await wire();
    const error = await failure(call("send", { body: { book: { value } } }));
    expect(error.message).toContain('books.send: "book.value"');
    expect(error.message).toMatch(message);
    expect(server.requests).toEqual([]);
  });
});

describe("a declared input", () => {
  const input = shape({ title: z.string().min(1), copies: z.int().default(1).meta({ alias: "copy_count" }) });

  it.each([
    ["input", "body"],
    ["queryInput", "query"],
  ])("%s refuses an invalid %s before sending", async (option, part) => {
    const { call, server } = await wire({ request: { [option]: input } });
    const error = await failure(call("send", { [part]: { title: "" } }));
    expect(error).toBeInstanceOf(ShapeError);
    expect(error.message).toMatch(/books\.send: .*"title"/);
    expect(error.issues).toMatchObject([{ code: "too_small", path: ["title"] }]);
    expect((await failure(call("send"))).message).toContain('"title" is missing');
    expect(server.requests).toEqual([]);
  });

  it("fills defaults, renames aliases and drops what it does not declare", async () => {
    const { call, sent } = await wire({ config: { query: { key: "k" } }, request: { input, queryInput: input } });
    const given = Object.freeze({ title: "A", admin: true });
    await call("send", { body: given, query: given });
    expect(sent().body).toEqual({ title: "A", copy_count: 1 });
    expect(sent().url).toBe("/send?key=k&title=A&copy_count=1");
  });

  it("keeps a refused text, which may be a password, out of the message", async () => {
    const { call } = await wire({ request: { input: z.object({ password: z.string().min(12) }) } });
    const { message } = await failure(call("send", { body: { password: "hunter2" } }));
    expect(message).toMatch(/"password".*12/);
    expect(message).not.toContain("hunter2");
  });
});

it("runs a call's transformers on the merged request, and on the reply before it is parsed", async () => {
  const { call, sent } = await wire({ config: { headers: { token: "t" } }, reply: { data: book(1) } });
  const result = await call("create", {
    body: { title: "A" },
    transformer: {
      request: (request: ApiRequest) => ({ ...request, body: { book: request.body, token: request.headers.token } }),
      response: (reply: { data: unknown }) => reply.data,
    },
  });
  expect(sent().body).toEqual({ book: { title: "A" }, token: "t" });
  expect(result).toEqual({ list: book(1) });
});
