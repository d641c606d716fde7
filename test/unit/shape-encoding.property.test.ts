import * as fc from "fast-check";
import { shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { FLAVOURS } from "../support/mini";
import { serve } from "../support/server";
import { wire } from "./wire";

/** A schema, and values of its output side. */
type Kind = [z.ZodType, fc.Arbitrary<unknown>];

const text = fc.string({ unit: "grapheme", maxLength: 5 });
const key = fc.oneof(text, fc.constantFrom("__proto__", "constructor", "7"));
const date = fc.date({ noInvalidDate: true });
// JSON has no negative zero.
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0);
const few = <Value>(item: fc.Arbitrary<Value>) => fc.array(item, { maxLength: 3 });

const keys: Kind[] = [
  [z.string(), key],
  [z.number(), number],
  [z.boolean(), fc.boolean()],
  [z.date(), date],
  [z.bigint(), fc.bigInt()],
  [z.codec(z.number(), z.date(), { decode: (ms) => new Date(ms), encode: Number }), date],
];
const blankAsNull = z.codec(z.string(), z.string().nullable(), { decode: (s) => s || null, encode: (s) => s ?? "" });

function objectOf(fields: [Kind, aliased: boolean][]): Kind {
  const named = fields.map(([[schema, values], aliased], at) => ({
    name: `field${at}`,
    schema: aliased ? schema.meta({ alias: `wire_${at}` }) : schema,
    values,
  }));
  return [
    z.object(Object.fromEntries(named.map(({ name, schema }) => [name, schema]))),
    fc.record(Object.fromEntries(named.map(({ name, values }) => [name, values])), { noNullPrototype: true }),
  ];
}

const wrappers: ((a: Kind, b: Kind) => Kind)[] = [
  ([schema, values]) => [z.array(schema), few(values)],
  ([schema, values]) => [z.set(schema), few(values).map((items) => new Set(items))],
  ([schema, values]) => [z.record(z.string(), schema), few(fc.tuple(key, values)).map(Object.fromEntries)],
  ([schema, values]) => [schema.nullable(), fc.option(values)],
  ([schema, values]) => [z.lazy(() => schema), values],
  ([schema, values]) => [z.codec(z.tuple([schema]), z.any(), { decode: ([v]) => v, encode: (v) => [v] }), values],
  (a, b) => [z.tuple([a[0], b[0]]), fc.tuple(a[1], b[1])],
  (a, b) => {
    const [left, right] = [a, b].map((kind, tag) =>
      objectOf([
        [[z.literal(tag), fc.constant(tag)], true],
        [kind, true],
      ]),
    ) as [Kind, Kind];
    return [z.discriminatedUnion("field0", [left[0], right[0]] as never), fc.oneof(left[1], right[1])];
  },
  ...keys.map(([keySchema, keyValues]) => ([schema, values]: Kind): Kind => [
    z.map(keySchema, schema),
    fc
      .uniqueArray(fc.tuple(keyValues, values), { maxLength: 3, selector: ([name]) => name!.valueOf() })
      .map((entries) => new Map(entries)),
  ]),
];

function kinds(depth: number): fc.Arbitrary<Kind> {
  const leaf = fc.constantFrom<Kind>(...keys, [blankAsNull, fc.option(text).map((s) => s || null)]);
  if (!depth) return leaf;
  const inner = kinds(depth - 1);
  const wrapped = fc.tuple(fc.constantFrom(...wrappers), inner, inner).map(([wrap, a, b]) => wrap(a, b));
  return fc.oneof(leaf, wrapped, wrapped, rows(inner));
}

function rows(field: fc.Arbitrary<Kind>): fc.Arbitrary<Kind> {
  return fc.array(fc.tuple(field, fc.boolean()), { minLength: 1, maxLength: 3 }).map(objectOf);
}

/** `toEqual` takes two objects with a `constructor` field for unlike, and reads no `__proto__` field. */
function spell(value: unknown): unknown {
  if (!value || typeof value !== "object" || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map(spell);
  if (value instanceof Set) return { set: [...value].map(spell) };
  if (value instanceof Map) return new Map([...value].map(spell) as []);
  return { fields: new Map(Object.entries(value).map(spell) as []) };
}

it.each(
  FLAVOURS.flatMap(([flavour, convert]) => [
    [`the model's shape, of ${flavour},`, false, convert] as const,
    [`a declared input, of ${flavour},`, true, convert] as const,
  ]),
)("gives back any value sent by %s to a server that echoes it", async (_, declared, convert) => {
  const echo = await serve(({ body }) => body);
  const cases = rows(kinds(3)).chain(([schema, values]) => values.map((value) => ({ schema, value })));
  await fc.assert(
    fc.asyncProperty(cases, async ({ schema, value }) => {
      const row = shape(convert(schema as z.ZodObject));
      const { call, list } = await wire({
        shape: row,
        config: { endpoint: echo.url },
        request: { input: declared ? row : undefined },
      });
      await call("create", { body: value });
      expect(spell(list())).toEqual(spell([value]));
    }),
    { seed: 20260304, numRuns: 200, endOnFailure: true },
  );
});
