import { createStore, readShapeQuery } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { H3_VERSIONS, serveRoute } from "../support/h3";

describe.each(H3_VERSIONS)("on %s", (version) => {
  const route = (schema) => serveRoute(version, (event) => readShapeQuery(event, schema));
  const read = async (fields, query) => (await route(z.object(fields))).request(`/?${query}`);

  it.each(["repeat", "brackets", "comma"] as const)("reads what a store sent in the format %s", async (queryFormat) => {
    const queryInput = z.object({
      q: z.string(),
      zip: z.string(),
      page: z.int().default(1),
      open: z.boolean(),
      since: z.date().meta({ alias: "created_after" }),
      owner: z.number().nullable(),
      big: z.bigint(),
      ids: z.array(z.number()),
      tags: z.array(z.string()),
      none: z.array(z.string()),
      size: z.literal([10, 20]).meta({ alias: "page[size]" }),
      filter: z.object({ min: z.number(), kinds: z.set(z.enum(["a", "b"])) }),
      sort: z.array(z.object({ id: z.string(), desc: z.boolean() })),
    });
    const query = {
      q: "a+b, c&d=é?",
      zip: "01234",
      open: false,
      since: new Date("2027-03-04T05:06:07Z"),
      owner: null,
      big: 2n ** 70n,
      ids: [1, 2],
      tags: ["x,y"],
      none: [],
      size: 20,
      filter: { min: 1e-7, kinds: new Set(["a"]) },
      sort: [{ id: "total", desc: true }],
    };
    const { url, results } = await route(queryInput);
    const store = createStore({
      name: "search",
      model: () => ({}),
      view: () => ({}),
      action: ({ api }) => ({ find: api.get({ url: "/", queryInput }) }),
    });
    await testScope({ action: { endpoint: url, queryFormat } }).run(() => store.action.find({ query }));
    expect(results).toStrictEqual([{ ...query, page: 1 }]);
  });

  it.each(["abc", "0x10", "1%202", "Infinity", "9007199254740993", "1&page=2"])("refuses the page %s", async (page) => {
    const reply = await read({ page: z.number() }, `page=${page}`);
    expect(reply).toEqual({ status: 422, errors: { page: "This is not valid." } });
  });

  it("takes an empty value for a missing one, but in a text", async () => {
    const fields = { page: z.number().default(1), status: z.enum(["a"]).optional(), q: z.string().default("x") };
    expect((await read(fields, "page=&status=&q=")).value).toStrictEqual({ page: 1, q: "" });
  });

  it("reads false as false under a coercion, and leaves a text to a codec", async () => {
    const fields = { a: z.coerce.boolean(), b: z.stringbool(), c: z.coerce.number().optional() };
    expect((await read(fields, "a=false&b=no&c=")).value).toStrictEqual({ a: false, b: false });
  });

  it("picks the member of a union that takes the value", async () => {
    const size = z.union([z.literal("all"), z.number()]);
    const ids = z.union([z.number(), z.array(z.number())]);
    const { value } = await read({ a: size, b: size, c: ids, d: ids }, "a=all&b=5&c=1&d=1&d=2");
    expect(value).toStrictEqual({ a: "all", b: 5, c: 1, d: [1, 2] });
  });

  it("reads a field by the member that the tag names", async () => {
    const { request } = await route(
      z.discriminatedUnion("by", [
        z.object({ by: z.literal("zip"), value: z.string() }),
        z.object({ by: z.literal("age"), value: z.number() }),
      ]),
    );
    expect((await request("/?by=age&value=5")).value).toStrictEqual({ by: "age", value: 5 });
  });

  it("filters by a read-only field, and drops unknown keys", async () => {
    const fields = { status: z.string().meta({ readonly: true }), id: z.number() };
    expect((await read(fields, "status=paid&id=1&utm=x&constructor=y")).value).toStrictEqual({ status: "paid", id: 1 });
    expect(Object.keys((await read(fields, "")).errors)).toEqual(["status", "id"]);
  });

  it("makes no long list of a large index", async () => {
    expect((await read({ a: z.array(z.number()) }, "a[999999999]=2&a[3]=1")).value).toStrictEqual({ a: [1, 2] });
  });

  it("takes no query from an escaped question mark in the path", async () => {
    const { request } = await route(z.object({ a: z.string().optional() }));
    expect((await request("/x%3Fa=1")).value).toStrictEqual({});
  });
});
