import type { core, input, output, ZodType } from "zod";
import { type Fields, isList, isPlain, own, put } from "../data/fields";
import type { Immutable } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { type Advice, at, ShapeError } from "../diagnostics/errors";
import { PROTO, renameKeys } from "./decode";
import { describeIssue, issuesUnder } from "./describe";
import { optionFor, tryEncode } from "./members";
import { aliasesOf, childOf, defOf, innerOf, type ObjectSchema, unwrap } from "./schema";
import { hasDefault, zero } from "./zero";

type OptionalKeys<Value> = { [Key in keyof Value]-?: object extends Pick<Value, Key> ? Key : never }[keyof Value];

/** What a caller gives for a declared input: output values, less the fields that have a default. */
export type InputValue<Schema extends core.SomeType | ObjectSchema> = Schema extends { shape: object }
  ? core.util.Prettify<
      Immutable<Omit<output<Schema>, OptionalKeys<input<Schema>>>> &
        Partial<Immutable<Pick<output<Schema>, OptionalKeys<input<Schema>> & keyof output<Schema>>>>
    >
  : Immutable<output<Schema>>;

/** Names the field that cannot be run backwards. */
function explainOneWay(schema: ZodType, value: unknown, path: readonly PropertyKey[]): string {
  const fields = Object.entries(defOf(schema).shape ?? {});
  const oneWay = fields.find(([key, field]) => !tryEncode(field, own(value as Fields, key)));
  const name = (oneWay ? [...path, oneWay[0]] : path).join(".");
  return `"${name}" has a one-way .transform() and cannot be sent.\nUse a codec.`;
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
  const root = path.reduceRight((inner, key) => ({ [key]: inner }), value);
  const cause = `the input is not valid: ${describeIssue(issues[0]!, root, true)} Nothing was sent.`;
  throw new ShapeError(at(where, cause), { issues });
}

/** Throws for a value that JSON would turn into null or `{}` without a word. */
function refuseLostValue(value: unknown, where: string, path: readonly PropertyKey[]): void {
  function refuse(what: string, advice: Advice): never {
    throw new ShapeError(at(where, `"${path.join(".")}" is ${what}.`, advice));
  }
  const isNumeric = value instanceof Date || typeof value === "number";
  if (isNumeric && !Number.isFinite(+value)) refuse(String(value), EXPLAINS && "Give it a valid value.");
  if (value instanceof Blob && path.length) refuse("a file", EXPLAINS && "Send the body as FormData.");
  if ((value as Fields | null)?.__v_isRef) refuse("a ref", EXPLAINS && "Pass its .value.");
}

/** Plain objects and instances of the app's classes; not what `fetch` sends itself, or what has its own JSON. */
function hasFields(value: unknown): value is Fields {
  return (
    isPlain(value) ||
    ({}.toString.call(value) === "[object Object]" && !(value as Fields).toJSON && !(value as Fields).pipe)
  );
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
  if (value === undefined || (value === null && def?.type === "nullable")) return value;
  if (def?.in && !reversed) {
    // A codec may have a spelling for null. Where it has none, null clears the field.
    const input = value === null ? (tryEncode(schema!, null)?.data ?? null) : reverse(schema!, value, where, path);
    return toWire(input, schema, where, path, true);
  }

  const inner = def && (optionFor(def, value, reversed) ?? innerOf(schema));
  if (inner) return toWire(value, inner, where, path, reversed);

  const next = (item: unknown, key: string | number, child = childOf(def, key)): unknown =>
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
  if (!hasFields(value)) return value;

  const fields: Fields = {};
  for (const key in value) {
    const owner =
      [def?.left, def?.right].map((side) => side && unwrap(side)).find((side) => side && own(defOf(side).shape, key)) ??
      schema;
    if (value[key] !== undefined) {
      put(
        fields,
        (owner && aliasesOf(owner).get(key)) ?? (key === PROTO ? "__proto__" : key),
        next(value[key], key, childOf(owner && defOf(owner), key)),
      );
    }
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
