import { shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { failure, wire } from "./wire";

const day = new Date("2026-03-04T00:00:00Z");
const iso = day.toISOString();
const cents = z.codec(z.int(), z.number(), { decode: (n) => n / 100, encode: (n) => Math.round(n * 100) });
const blankAsNull = z.codec(z.string(), z.string().nullable(), { decode: (s) => s || null, encode: (s) => s ?? "" });
const dated = z.object({ at: z.date().meta({ alias: "created_at" }) });
const payment = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("cash").meta({ alias: "type" }) }),
  z.object({ kind: z.literal("card").meta({ alias: "type" }), last: z.string().length(4).meta({ alias: "last_4" }) }),
]);

describe.each([
  ["the model's shape", false],
  ["a declared input", true],
])("with %s", (_, declared) => {
  it.each<[string, z.ZodType, unknown, unknown]>([
    ["a date", z.date(), day, iso],
    ["a date after the year 9999", z.date(), new Date(8.64e15), "+275760-09-13T00:00:00.000Z"],
    ["a bigint", z.bigint(), 9007199254740993n, "9007199254740993"],
    ["a set", z.set(z.date()), new Set([day]), [iso]],
    ["a map with text keys", z.map(z.string(), z.bigint()), new Map([["a", 1n]]), { a: "1" }],
    ["a map with number keys", z.map(z.number(), z.string()), new Map([[7, "a"]]), { 7: "a" }],
    ["a map with other keys", z.map(z.boolean(), dated), new Map([[true, { at: day }]]), [[true, { created_at: iso }]]],
    ["a codec", cents, 12.5, 1250],
    ["a codec's null", blankAsNull, null, ""],
    ["a null beside a codec", cents.nullable(), null, null],
    ["an alias in a list", z.array(dated), [{ at: day }], [{ created_at: iso }]],
    ["an alias in a record", z.record(z.string(), dated), { at: { at: day } }, { at: { created_at: iso } }],
    ["an alias in a tuple", z.tuple([cents, dated]), [1, { at: day }], [100, { created_at: iso }]],
    ["an alias in a union", z.union([z.number(), dated]), { at: day }, { created_at: iso }],
    ["a discriminated union", payment, { kind: "card", last: "4242" }, { type: "card", last_4: "4242" }],
    ["an intersection", dated.and(z.object({ n: cents })), { at: day, n: 1 }, { created_at: iso, n: 100 }],
    [
      "a pair of swapped names",
      z.object({ a: z.number().meta({ alias: "b" }), b: z.string().meta({ alias: "a" }) }),
      { a: 1, b: "x" },
      { b: 1, a: "x" },
    ],
    [
      "a key named __proto__",
      z.record(z.string(), cents),
      JSON.parse('{"__proto__":1}'),
      JSON.parse('{"__proto__":100}'),
    ],
  ])("%s goes out as JSON and comes back", async (_, field, value, json) => {
    const row = shape({ field });
    const { call, list, sent } = await wire({
      shape: row,
      request: { input: declared ? row : undefined },
      reply: ({ body }) => body,
    });
    await call("create", { body: { field: value } });
    expect(sent().text).toBe(JSON.stringify({ field: json }));
    expect(list()).toEqual([{ field: value }]);
  });

  const divided = z.number().transform((n) => n / 100);
  it.each<[string, z.ZodType, unknown]>([
    ["a field", divided, 5],
    ["a list", z.array(divided), [5]],
    ["a union", z.union([z.null(), divided]), 5],
  ])("a one-way transform in %s is refused, and a codec suggested", async (_, price, value) => {
    const row = shape({ price });
    const { call, server } = await wire({ shape: row, request: { input: declared ? row : undefined } });
    const error = await failure(call("create", { body: { price: value } }));
    expect(error.message).toMatch(/books\.create: "price.*one-way[^]*codec/);
    expect(server.requests).toEqual([]);
  });
});

it("uses aliases for a union's member that the server is left to refuse", async () => {
  const { call, sent } = await wire({ shape: shape({ payment }), reply: { payment: { type: "cash" } } });
  await call("create", { body: { payment: { kind: "card", last: "42" } } });
  expect(sent().body).toEqual({ payment: { type: "card", last_4: "42" } });
});

it("sends null to clear a field whose codec has no null", async () => {
  const { call, sent } = await wire({ shape: shape({ id: z.number(), price: cents }) });
  await call("update", { params: { id: 1 }, body: { price: null } });
  expect(sent().body).toEqual({ price: null });
});

it("sends fields that the shape does not know, and each row of a list", async () => {
  const { call, sent } = await wire({ shape: dated, reply: [] });
  await call("create", { body: [{ at: day, notify: true, skipped: undefined }] });
  expect(sent().body).toEqual([{ created_at: iso, notify: true }]);
});

it("sends an instance of the app's own class as its fields", async () => {
  class Draft {
    at = day;
  }
  const { call, sent } = await wire({ shape: dated, reply: [] });
  await call("create", { body: new Draft() });
  expect(sent().body).toEqual({ created_at: iso });
});

it("prefers the alias when a reply has both names", async () => {
  const { call, current } = await wire({ shape: dated, reply: { created_at: iso, at: "the office" } });
  await call("get");
  expect(current()).toEqual({ at: day });
});

it("runs a transform once, through a load, a patch and hydration", async () => {
  const priced = shape({ id: z.number(), title: z.string(), price: z.number().transform((n) => n / 100) });
  const first = await wire({
    shape: priced,
    reply: ({ method, json }) => (method === "GET" ? [{ id: 1, title: "A", price: 1250 }] : json(undefined, 204)),
  });
  await first.call("list");
  await first.call("update", { params: { id: 1 }, body: { title: "B" } });
  const second = await wire({ shape: priced });
  second.scope.hydrate(structuredClone(first.scope.serialize()));
  expect(second.list()).toEqual([{ id: 1, title: "B", price: 12.5 }]);
});
