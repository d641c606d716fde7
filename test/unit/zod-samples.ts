import * as fc from "fast-check";
import { z } from "zod";

/** A schema, a JSON value that it reads, and what that must decode to. */
export interface Sample {
  schema: z.ZodType;
  json: unknown;
  value: unknown;
  /** The value has passed a step that cannot be undone. */
  oneWay?: boolean;
  /** The schema has such a step, perhaps where this value does not go. */
  hasOneWay?: boolean;
}

export interface Row extends Sample {
  schema: z.ZodObject;
  json: Record<string, unknown>;
  value: Record<string, unknown>;
  /** Field → its name on the wire. */
  names: Record<string, string>;
}

const same = (schema: z.ZodType, json: unknown): Sample => ({ schema, json, value: json });
const text = fc.string({ unit: "grapheme", maxLength: 4 });
const cents = z.codec(z.int(), z.number(), { decode: (n) => n / 100, encode: (n) => Math.round(n * 100) });
const upper = z.codec(z.string(), z.string(), { decode: (s) => s.toLowerCase(), encode: (s) => s.toUpperCase() });
const blank = z.codec(z.string(), z.string().nullable(), { decode: (s) => s || null, encode: (s) => s ?? "" });

const leaves = fc.oneof(
  text.map((json) => same(z.string(), json)),
  text.map((json) => same(z.coerce.string(), json)),
  text.map((json) => ({ schema: blank, json, value: json || null })),
  fc.integer().map((json) => same(z.number(), json / 8)),
  fc.boolean().map((json) => same(z.coerce.boolean(), json)),
  fc.boolean().map((value) => ({ schema: z.stringbool(), json: value ? "yes" : "no", value })),
  fc.bigInt().map((value) => ({ schema: z.bigint(), json: String(value), value })),
  fc.date({ noInvalidDate: true }).map((value) => ({ schema: z.date(), json: value.toISOString(), value })),
  { weight: 4, arbitrary: fc.integer().map((json) => ({ schema: cents, json, value: json / 100 })) },
  {
    weight: 3,
    arbitrary: fc.constantFrom<Sample>(
      same(z.int(), 7),
      same(z.null(), null),
      same(z.any(), { a: [1] }),
      same(z.unknown(), ["2026-03-04"]),
      same(z.json(), { a: [null, { b: "c" }] }),
      same(z.enum(["a", "b"]), "b"),
      same(z.literal([1, "one"]), 1),
      same(z.templateLiteral([z.int(), "px"]), "12px"),
      same(z.custom(Number.isInteger), 3),
      same(z.iso.date(), "2026-03-04"),
      same(z.array(z.never()), []),
      same(z.object({ gone: z.undefined().optional(), none: z.void().optional() }), {}),
    ),
  },
);

type Wrap = (a: Sample, b: Sample) => Sample;

/** `a`, held by a container in the same way on both sides. */
function held(schema: z.ZodType, a: Sample, hold = (item: unknown): unknown => item): Sample {
  return { ...a, schema, json: hold(a.json), value: hold(a.value) };
}

function flagsOf(used: Sample[], unused: Sample[] = []) {
  return {
    oneWay: used.some(({ oneWay }) => oneWay),
    hasOneWay: [...used, ...unused].some(({ hasOneWay }) => hasOneWay),
  };
}

/** An object of these fields. Those whose names begin with "aliased" have another name on the wire. */
function objectOf(fields: Record<string, Sample>, object: (shape: never) => z.ZodObject = z.object): Row {
  const row = { json: {}, value: {}, names: {}, ...flagsOf(Object.values(fields)) };
  const shape = {};
  for (const [key, { schema, json, value }] of Object.entries(fields)) {
    const name = key.replace(/^aliased/, "wire");
    shape[key] = name === key ? schema : schema.meta({ alias: name });
    row.names[key] = name;
    if (json !== undefined) row.json[name] = json;
    if (value !== undefined) row.value[key] = value;
  }
  return { ...row, schema: object(shape as never) };
}

function intersect(...sides: Sample[]): Sample {
  return {
    ...flagsOf(sides),
    schema: sides.map(({ schema }) => schema).reduce((left, right) => left.and(right)),
    json: Object.assign({}, ...sides.map(({ json }) => json)),
    value: Object.assign({}, ...sides.map(({ value }) => value)),
  };
}

function either(unite: (members: never) => z.ZodType, other: Sample, chosen: Sample): Sample {
  return { ...chosen, ...flagsOf([chosen], [other]), schema: unite([other.schema, chosen.schema] as never) };
}

const tagged = (tag: string, a: Sample) => objectOf({ aliasedTag: same(z.literal(tag), tag), aliasedItem: a });

const marked = (mark: string, a: Sample) => objectOf({ [mark]: same(z.boolean(), true), aliasedItem: a });

const twoWay: Wrap[] = [
  (a) => held(z.array(a.schema), a, (item) => [item, item]),
  (a) => held(z.record(z.string(), a.schema), a, (item) => ({ key: item, constructor: item })),
  (a) => held(z.partialRecord(z.enum(["a", "b"]), a.schema), a, (item) => ({ b: item })),
  (a) =>
    held(z.looseRecord(z.templateLiteral(["in", z.string()]), a.schema), a, (item) => ({ inside: item, other: 1.5 })),
  (a) => held(z.object({}).catchall(a.schema), a, (item) => ({ extra: item })),
  (a) => held(z.tuple([z.string()], a.schema), a, (item) => ["first", item]),
  (a) => ({ ...a, schema: z.record(upper, a.schema), json: { KEY: a.json }, value: { key: a.value } }),
  (a) => ({ ...a, schema: z.set(a.schema), json: [a.json], value: new Set([a.value]) }),
  (a) => ({ ...a, schema: z.map(z.number(), a.schema), json: { 7: a.json }, value: new Map([[7, a.value]]) }),
  (a) => ({ ...a, schema: z.map(cents, a.schema), json: [[150, a.json]], value: new Map([[1.5, a.value]]) }),
  (a) => held(a.schema.optional(), a),
  (a) => held(a.schema.nonoptional(), a),
  (a) => held(a.schema.nullable(), a),
  (a) => ({ ...same(a.schema.nullable(), null), hasOneWay: a.hasOneWay }),
  (a) => held(a.schema.readonly(), a),
  (a) => held(a.schema.default(a.value), a),
  (a) => held(a.schema.prefault(a.json), a),
  (a) => held(a.schema.catch("caught"), a),
  (a) =>
    held(
      a.schema.refine((value) => value !== undefined),
      a,
    ),
  (a) =>
    held(
      z.lazy(() => a.schema),
      a,
    ),
  (a) => held(a.schema.pipe(z.any()), a),
  (a) => held(z.unknown().pipe(a.schema), a),
  (a) => ({
    ...a,
    schema: z.codec(z.tuple([a.schema]), z.object({ boxed: z.any() }), {
      decode: ([boxed]) => ({ boxed }),
      encode: ({ boxed }) => [boxed] as [unknown],
    }),
    json: [a.json],
    value: { boxed: a.value },
  }),
  (a) => {
    const tree = z.object({
      item: a.schema,
      get children() {
        return z.array(tree);
      },
    });
    return held(tree, a, (item) => ({ item, children: [{ item, children: [] }] }));
  },
  (a, b) => ({
    ...flagsOf([a, b]),
    schema: z.tuple([a.schema, b.schema]),
    json: [a.json, b.json],
    value: [a.value, b.value],
  }),
  (a, b) => objectOf({ aliasedOne: a, two: b }),
  (a, b) => objectOf({ one: a, aliasedTwo: b }, z.strictObject),
  (a, b) => objectOf({ aliasedOne: a, aliasedTwo: b }, z.looseObject),
  (a, b) => either(z.union, marked("left", b), marked("right", a)),
  (a, b) => either(z.xor, marked("left", b), marked("right", a)),
  (a, b) => either((members) => z.discriminatedUnion("aliasedTag", members), tagged("b", b), tagged("a", a)),
  (a, b) => intersect(objectOf({ aliasedOne: a }), objectOf({ two: b }), objectOf({ aliasedThree: a })),
  (a, b) => intersect(either(z.union, tagged("b", b), tagged("a", a)), objectOf({ aliasedTwo: b })),
  (a, b) => {
    const [left, right] = [objectOf({ aliasedOne: a }), objectOf({ aliasedTwo: b })];
    const schema = z.object({ shared: left.schema }).and(z.object({ shared: right.schema }));
    return held(schema, intersect(left, right), (shared) => ({ shared }));
  },
];

const oneWay: Wrap[] = [
  (a) => ({ schema: a.schema.transform((was) => ({ was })), json: a.json, value: { was: a.value } }),
  (a) => ({ schema: z.transform(() => "fixed"), json: a.json, value: "fixed" }),
  (a) => ({ schema: z.success(a.schema), json: a.json, value: true }),
  (a) => ({
    schema: z.preprocess((json: { data?: unknown } | null) => json?.data, z.array(a.schema)),
    json: { data: [a.json] },
    value: [a.value],
  }),
].map((wrap: (a: Sample) => Sample) => (a) => ({ ...wrap(a), oneWay: true, hasOneWay: true }));

function samples(depth: number, wraps: Wrap[]): fc.Arbitrary<Sample> {
  if (!depth) return leaves;
  const inner = samples(depth - 1, wraps);
  const wrapped = fc.tuple(fc.constantFrom(...wraps), inner, inner).map(([wrap, a, b]) => wrap(a, b));
  return fc.oneof(leaves, { weight: 4, arbitrary: wrapped });
}

/** Ways for a row to have a field, or to lack it. */
const presences: ((field: Sample) => Sample)[] = [
  (field) => field,
  (field) => field,
  (field) => ({ ...field, schema: field.schema.exactOptional() }),
  (field) => ({ ...field, schema: field.schema.default(field.value).nullable(), json: undefined }),
  (field) => ({
    ...field,
    schema: field.schema.nonoptional().optional(),
    json: undefined,
    value: undefined,
    oneWay: false,
  }),
];

/** A schema in brief, for the report of a failure. */
function outline(node: unknown, depth = 0): string {
  if (Array.isArray(node))
    return node
      .map((item) => outline(item, depth))
      .filter(Boolean)
      .join(", ");
  if (!(node instanceof z.ZodType) || depth > 12) return "";
  const { shape = {}, ...rest } = node.def as z.ZodObject["def"];
  const fields = Object.entries(shape).map(
    ([key, field]) => `${key}: ${key === "children" ? "…" : outline(field, depth + 1)}`,
  );
  const inner = [...fields, outline(Object.values(rest), depth + 1)].filter(Boolean).join(", ");
  return inner ? `${node.type}(${inner})` : node.type;
}

/** Rows of random schemas, nested four deep. */
export function rows({ withOneWay = false } = {}): fc.Arbitrary<Row> {
  const wraps = withOneWay ? [...twoWay, ...oneWay, ...oneWay] : twoWay;
  const field = fc.tuple(samples(3, wraps), fc.constantFrom(...presences)).map(([sample, have]) => have(sample));
  return fc
    .tuple(field, field, field)
    .map(([aliasedFirst, second, aliasedThird]) =>
      objectOf({ id: same(z.number(), 1), aliasedFirst, second, aliasedThird }),
    )
    .map((row) => ({ ...row, [fc.toStringMethod]: () => `${outline(row.schema)} on ${JSON.stringify(row.json)}` }));
}
