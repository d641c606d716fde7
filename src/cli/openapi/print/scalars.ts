import { defaultOf } from "../find/bodies";
import {
  type Field,
  hasFlag,
  type NumberSchema,
  resolve,
  type Scalar,
  type Schema,
  type StringSchema,
} from "../schema";
import { call, list, literal, regExp } from "./code";
import type { Check, Dialect } from "./dialect";

// Zod's own email and UUID refuse values that the formats allow, and its time refuses an offset.
const FORMATS = new Map([
  ["email", "z.email({ pattern: z.regexes.html5Email })"],
  ["uuid", "z.guid()"],
  ["uri", "z.url()"],
  ["url", "z.url()"],
  ["date", "z.iso.date()"],
  ["duration", "z.iso.duration()"],
  ["hostname", "z.hostname()"],
  ["ipv4", "z.ipv4()"],
  ["ipv6", "z.ipv6()"],
  ["byte", "z.base64()"],
]);
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-6]\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** The formats whose values are no text, with their types. A reply gives a file as its URL. */
export const RICH_FORMATS = new Map([
  ["date-time", { schema: "z.date()", type: "Date" }],
  ["file", { schema: "z.file()", type: "z.core.File" }],
  ["binary", { schema: "z.union([z.file(), z.string()])", type: "z.core.File | string" }],
]);

export function isCheckedFormat(format: string): boolean {
  return FORMATS.has(format) || RICH_FORMATS.has(format) || format === "time";
}

function bound(method: string, miniFunction: string, value: number | undefined): Check[] {
  return value === undefined ? [] : [[method, miniFunction, literal(value)]];
}

export function lengthChecks({ min, max }: { min?: number; max?: number }): Check[] {
  return [...bound("min", "minLength", min), ...bound("max", "maxLength", max)];
}

export function printString(schema: StringSchema, dialect: Dialect): string {
  const { format = "", patterns = [] } = schema;
  const rich = RICH_FORMATS.get(format);
  if (rich) return rich.schema;
  const all = format === "time" ? [TIME, ...patterns] : patterns;
  const matches = all.map((pattern): Check => ["regex", "regex", regExp(pattern)]);
  return dialect.check(FORMATS.get(format) ?? "z.string()", [...lengthChecks(schema), ...matches]);
}

export function printNumber(schema: NumberSchema, dialect: Dialect): string {
  const whole = schema.format === "int32" ? "z.int32()" : "z.int()";
  return dialect.check(schema.integer ? whole : "z.number()", [
    ...bound("min", "gte", schema.min),
    ...bound("gt", "gt", schema.above),
    ...bound("max", "lte", schema.max),
    ...bound("lt", "lt", schema.below),
    ...bound("multipleOf", "multipleOf", schema.multipleOf),
  ]);
}

export function printEnum(values: Scalar[]): string {
  if (values.length === 1) return call("z.literal", literal(values[0]));
  // Zod keeps the values of an enum as the keys of an object.
  const areKeys = values.every((value) => typeof value === "string" && value !== "__proto__");
  return call(areKeys ? "z.enum" : "z.literal", list(values.map(literal)));
}

/** No pattern is run here, since a document's could take for ever. */
function fits(value: unknown, given: Schema): boolean {
  const schema = resolve(given);
  if (schema.kind === "enum") return schema.values.includes(value as Scalar);
  if (schema.kind === "boolean") return typeof value === "boolean";
  if (schema.kind !== "string" && schema.kind !== "number" && schema.kind !== "array") return false;
  const isWithin = (size: number): boolean => size >= (schema.min ?? -Infinity) && size <= (schema.max ?? Infinity);
  if (schema.kind === "array") {
    const isList = Array.isArray(value) && !schema.prefix;
    return isList && isWithin(value.length) && value.every((item) => fits(item, schema.items));
  }
  if (schema.kind === "string") {
    // PostgREST gives the SQL of a default, like `now()`, beside a format.
    return typeof value === "string" && !schema.format && !schema.patterns?.length && isWithin(value.length);
  }
  if (typeof value !== "number" || !(schema.integer ? Number.isSafeInteger(value) : Number.isFinite(value))) {
    return false;
  }
  const isStep = !schema.multipleOf || value % schema.multipleOf === 0;
  return isStep && isWithin(value) && value > (schema.above ?? -Infinity) && value < (schema.below ?? Infinity);
}

/** Whether a field must be there. A reply lacks what is only written. */
export function isRequired({ schema, required, isSent }: Field): boolean {
  return required && (!!isSent || !hasFlag(schema, "writeOnly"));
}

/** The default that a field's shape fills in. Documents have many that do not fit their own schema. */
export function filledDefault({ schema, required, skipsDefault, isSent }: Field): unknown {
  const value = defaultOf(schema);
  const isUnread = !isSent && hasFlag(schema, "writeOnly");
  return value === undefined || required || skipsDefault || isUnread || !fits(value, schema) ? undefined : value;
}
