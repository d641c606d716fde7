import type { core, input, output, ZodType } from "zod";
import { type Fields, isList, isPlain, own, put } from "../data/fields";
import type { Immutable } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { PROTO, renameKeys } from "./decode";
import { convertsWhole, partsOf, wireSideOf } from "./parts";
import { intersectionLike, unionOf } from "./derive";
import { describeIssue, issuesUnder } from "./describe";
import { optionFor, tryEncode } from "./members";
import { aliasesOf, type AnySchema, childOf, defOf, innerOf, metaOf, unwrap } from "./schema";
import { hasDefault, zero } from "./zero";

type OptionalKeys<Value> = { [Key in keyof Value]-?: object extends Pick<Value, Key> ? Key : never }[keyof Value];

/** What a caller gives for a declared input: output values, less the fields that have a default. */
export type InputValue<Schema extends AnySchema> = Schema extends { shape: object }
  ? core.util.Prettify<
      Immutable<Omit<output<Schema>, OptionalKeys<input<Schema>>>> &
        Partial<Immutable<Pick<output<Schema>, OptionalKeys<input<Schema>> & keyof output<Schema>>>>
    >
  : Immutable<output<Schema>>;

/** Names the field that cannot be run backwards. */
function explainOneWay(schema: ZodType, value: unknown, path: readonly PropertyKey[]): string {
  const fields = partsOf(schema).flatMap((part) => Object.entries(defOf(part).shape ?? {}));
  const [key, culprit = schema] = fields.find(([name, field]) => !tryEncode(field, own(value as Fields, name))) ?? [];
  const name = (key ? [...path, key] : path).join(".");
  const kind = unwrap(culprit).type === "transform" ? "z.preprocess() or z.transform()" : ".transform()";
  return `"${name}" has a one-way ${kind} or an async step, and cannot be sent.\nUse a codec that is not async.`;
}

function reverse(schema: ZodType, value: unknown, where: string, path: readonly PropertyKey[]): unknown {
  const result = tryEncode(schema, renameKeys(value, "__proto__", PROTO));
  if (!result) {
    throw new ShapeError(
      at(where, EXPLAINS ? explainOneWay(schema, value, path) : "a field has a one-way .transform()."),
    );
  }
  if (result.success) return result.data;

  const issues = issuesUnder(path, result.error.issues);
  const root = EXPLAINS && path.reduceRight((inner, key) => ({ [key]: inner }), value);
  const cause = `the input is not valid: ${describeIssue(issues[0]!, root, true)} Nothing was sent.`;
  throw new ShapeError(at(where, cause), { issues });
}

/** Throws for a value that JSON would turn into null or `{}` without a word. */
function refuseLostValue(value: unknown, where: string, path: readonly PropertyKey[]): void {
  const isNumeric = value instanceof Date || typeof value === "number";
  if (isNumeric && !Number.isFinite(+value)) {
    throw new ShapeError(at(where, `"${path.join(".")}" is ${String(value)}.`, EXPLAINS && "Give it a valid value."));
  }
  if ((value as Fields | null)?.__v_isRef) {
    throw new ShapeError(at(where, `"${path.join(".")}" is a ref.`, EXPLAINS && "Pass its .value."));
  }
}

/** Plain objects and instances of the app's classes; not what `fetch` sends itself, or what has its own JSON. */
function hasFields(value: unknown): value is Fields {
  return (
    isPlain(value) ||
    ({}.toString.call(value) === "[object Object]" && !(value as Fields).toJSON && !(value as Fields).pipe)
  );
}

/** What the parts of `whole` hold at `key`, as one schema. */
function childOfParts(parts: readonly ZodType[], key: string | number, whole?: ZodType): ZodType | undefined {
  // What a strict or a loose side says of the other side's fields tells nothing about them.
  const [first, ...others] = parts
    .flatMap((part) => childOf(defOf(part), key) ?? [])
    .filter(({ type }) => type !== "never" && type !== "unknown");
  const join = (left: ZodType, right: ZodType): ZodType =>
    defOf(whole!).left ? intersectionLike(whole!, left, right) : unionOf([left, right]);
  return first && others.reduce(join, first);
}

/** Lets Zod run the schema backwards. A codec may have a spelling for null. Where it has none, null clears the field. */
function wholeToWire(value: unknown, schema: ZodType, where: string, path: readonly PropertyKey[]): unknown {
  const input = value == null ? tryEncode(schema, value)?.data : reverse(schema, value, where, path);
  return toWire(input === undefined && value === null ? null : input, schema, where, path, true);
}

/** `reversed` says that codecs have run already, so `value` is on the schema's input side. */
function toWire(
  value: unknown,
  schema: ZodType | undefined,
  where: string,
  path: readonly PropertyKey[],
  reversed?: boolean,
): unknown {
  const def = schema && defOf(schema);
  if (value === null && def?.type === "nullable") return value;
  // `undefined` is "not given", unless a codec puts it out.
  if (value === undefined && (def?.type === "optional" || !schema?._zod.optout)) return value;
  if ((def?.in || def?.type === "success") && !reversed) {
    return wholeToWire(value, schema!, where, path);
  }

  const isDay = value instanceof Date && schema && metaOf(schema).format === "date";
  if (isDay) return (toWire(value, undefined, where, path) as string).split("T")[0];

  const inner = def && (optionFor(def, value, reversed) ?? innerOf(schema));
  if (inner) return toWire(value, def.in ? wireSideOf(schema) : inner, where, path, reversed);

  const parts = schema ? partsOf(schema, (union) => optionFor(union, value, reversed)) : [];
  // Such a record lets some keys pass as they are, and only Zod knows which.
  const skipsKeys = def?.mode === "loose" || (def?.left && parts.some(({ type }) => type === "record"));
  if (!reversed && (skipsKeys || convertsWhole(schema))) return wholeToWire(value, schema!, where, path);

  const next = (item: unknown, key: string | number, child = childOfParts(parts, key, schema)): unknown =>
    toWire(item, child, where, [...path, key], reversed);
  if (typeof value === "bigint") return String(value);
  refuseLostValue(value, where, path);
  if (value instanceof Date) return value.toISOString();
  if (isList(value) || value instanceof Set) return [...value].map((item, index) => next(item, index));
  if (value instanceof Map) {
    const entries = [...value].map(
      ([key, item], index) => [next(key, index, def?.keyType), next(item, index)] as const,
    );
    const keyed = def?.keyType?.type === "number" || entries.every(([key]) => typeof key === "string");
    return keyed ? Object.fromEntries(entries as [string, unknown][]) : entries;
  }
  if (typeof value === "function" || typeof value === "symbol" || value instanceof Promise) {
    throw new ShapeError(
      at(where, `"${path.join(".")}" is a function, a symbol or a promise.`, EXPLAINS && "Pass data."),
    );
  }
  if (!hasFields(value)) return value;

  const fields: Fields = {};
  for (const key in value) {
    const item = next(value[key], key);
    const alias = parts.map((part) => aliasesOf(part).get(key)).find(Boolean);
    const name = alias ?? String(def?.keyType ? next(key, key, def.keyType) : key);
    if (item !== undefined) put(fields, name === PROTO ? "__proto__" : name, item);
  }
  return fields;
}

/** Turns output values into JSON, by the schema as far as it goes: fields that it does not know are kept. */
export function encode(value: unknown, schema: ZodType | undefined, where: string): unknown {
  return toWire(value, schema, where, []);
}

/** Validates a declared input and turns it into JSON. */
export function encodeInput(value: unknown, schema: ZodType, where: string): unknown {
  return toWire(reverse(schema, value, where, []), schema, where, [], true);
}

/** Zod applies no defaults backwards. A field made optional over its default, as `.partial()` does, gets none. */
export function fillDefaults(value: unknown, schema: ZodType): unknown {
  const def = defOf(schema);
  const member = def.discriminator ? optionFor(def, value) : undefined;
  if (member) return fillDefaults(value, member);
  const { shape } = def;
  if (!shape || !isPlain(value ?? {})) return value;
  const filled = { ...(value as Fields) };
  for (const [key, field] of Object.entries(shape)) {
    if (filled[key] === undefined && field.type !== "optional" && hasDefault(field)) filled[key] = zero(field);
  }
  return filled;
}
