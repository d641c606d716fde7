import { shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { failure, wire } from "./wire";

const cents = z.codec(z.int(), z.number(), { decode: (n) => n / 100, encode: (n) => Math.round(n * 100) });
const priced = z.object({ price: cents.meta({ alias: "price_cents" }) });
const taxed = z.object({ tax: cents });
const named = z.object({ name: z.string() });
const prefixed = z.string().startsWith("in_");
const upper = z.codec(z.string(), z.string(), { decode: (s) => s.toLowerCase(), encode: (s) => s.toUpperCase() });
const absent = z.codec(z.string().nullable(), z.string().optional(), {
  decode: (text) => text ?? undefined,
  encode: (text) => text ?? null,
});
const sized = z.codec(z.object({ mm: z.number() }), z.object({ cm: z.number() }), {
  decode: ({ mm }) => ({ cm: mm / 10 }),
  encode: ({ cm }) => ({ mm: cm * 10 }),
});

describe.each([
  ["the model's shape", false],
  ["a declared input", true],
])("with %s", (_, declared) => {
  it.each<[string, z.ZodType, unknown]>([
    ["three intersected objects", priced.and(named).and(taxed), { price_cents: 1250, name: "a", tax: 5 }],
    ["intersected strict objects", priced.strict().and(taxed.strict()), { price_cents: 1250, tax: 5 }],
    ["a union in an intersection", z.union([priced, taxed]).and(named), { price_cents: 1250, name: "a" }],
    ["a field of both sides", z.object({ a: priced }).and(z.object({ a: taxed })), { a: { price_cents: 1, tax: 5 } }],
    ["intersected lists", z.array(priced).and(z.array(taxed)), [{ price_cents: 1250, tax: 5 }]],
    ["a record beside an object", taxed.and(z.record(prefixed, priced)), { tax: 5, in_eur: { price_cents: 1250 } }],
    ["a codec beside an object", sized.and(taxed), { mm: 120, tax: 5 }],
    ["a loose record", z.looseRecord(prefixed, cents), { in_eur: 1250, count: 3 }],
    ["a record with a codec for its keys", z.record(upper, cents), { EUR: 1250 }],
    ["a codec that reads null as undefined", absent.readonly(), null],
    ["a list of those", z.array(absent), [null, "a"]],
  ])("sends back what was read of %s", async (_, field, json) => {
    const row = shape({ field });
    const { call, current, sent } = await wire({
      shape: row,
      request: { input: declared ? row : undefined },
      reply: { field: json },
    });
    await call("get");
    await call("create", { body: current() });
    expect(sent().body).toEqual({ field: json });
  });

  it.each<[string, z.ZodType, unknown]>([
    ["a bare transform", z.transform(Number), 5],
    ["a success", z.success(z.string()), true],
    ["a transform beside an object", named.and(taxed.transform(({ tax }) => ({ vat: tax }))), { name: "a", vat: 1 }],
    ["a value that no codec of a union takes", z.union([cents.refine((n) => n > 0), z.null()]), -12.5],
    [
      "a one-way member that has the fields of another",
      z.union([taxed.extend({ kind: z.literal("a") }), z.object({ kind: z.literal("b"), tax: z.transform(Number) })]),
      { kind: "b", tax: 1 },
    ],
    ["a symbol", z.symbol(), Symbol("a")],
    ["a function", z.any(), () => {}],
    ["a promise", z.any(), Promise.resolve()],
  ])("refuses %s by name", async (_, field, value) => {
    const row = shape({ field });
    const { call, server } = await wire({ shape: row, request: { input: declared ? row : undefined } });
    expect((await failure(call("create", { body: { field: value } }))).message).toMatch(/"field[".]/);
    expect(server.requests).toEqual([]);
  });
});

it("encodes a part of a union's member, though it fits none", async () => {
  const offer = z.union([priced.extend(named.shape), z.null()]);
  const { call, sent } = await wire({ shape: shape({ id: z.number(), offer }) });
  await call("update", { params: { id: 1 }, body: { offer: { price: 12.5 } } });
  expect(sent().body).toEqual({ offer: { price_cents: 1250 } });
});

it("patches a field that both sides of a row add to", async () => {
  const row = z.object({ id: z.number(), cost: priced }).and(z.object({ id: z.int(), cost: taxed }));
  const rows = [{ id: 1, cost: { price: 0, tax: 0 } }];
  const { call, list, sent } = await wire({ shape: row as never, rows, reply: ({ body }) => body });
  await call("update", { params: { id: 1 }, body: { cost: { price: 12.5, tax: 1 } } });
  expect(sent().body).toEqual({ cost: { price_cents: 1250, tax: 100 } });
  expect(list()).toEqual([{ id: 1, cost: { price: 12.5, tax: 1 } }]);
});

it("does not take a part of one member for another, one-way member", async () => {
  const row = z.union([z.object({ id: z.number(), code: z.string().transform(Number) }), priced.extend(named.shape)]);
  const { call, sent } = await wire({ shape: row as never, reply: { id: 1 } });
  await call("update", { params: { id: 1 }, body: { price: 12.5 } });
  expect(sent().body).toEqual({ price_cents: 1250 });
});
