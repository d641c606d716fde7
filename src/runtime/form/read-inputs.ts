import type { ZodType } from "zod";
import { safeEncode } from "zod/mini";
import { type Fields, isList, isNested, mapFields, own } from "../data/fields";
import { equal } from "../data/immutable";
import { readDate } from "../shape/date";
import { fieldOf, outputBase, outputLayers } from "../shape/field-of";
import { defOf, metaOf } from "../shape/schema";
import type { RowKeys } from "./rows";

// `values` keeps what the inputs gave, so that nothing changes under the visitor's hands. This reads what they mean.

/** What inputs and component libraries give for "nothing". */
export function isEmpty(value: unknown): boolean {
  return value == null || value === "" || Number.isNaN(value instanceof Date ? +value : value);
}

function allowsEmptyText(schema: ZodType): boolean {
  try {
    // A coercion would make 0 or `false` of it.
    return typeof safeEncode(schema, "").data === "string";
  } catch {
    // A one-way transform, or a check that cannot read an empty text.
    return false;
  }
}

function readEmpty(value: unknown, schema: ZodType, before: unknown): unknown {
  const layers = outputLayers(schema);
  const base = layers.at(-1)!;
  const types: string[] = [...layers, ...(defOf(base).options ?? [])].map(({ type }) => type);
  const isOptional = types.includes("optional");
  const isNullable = types.some((type) => /null|any|unknown/.test(type));

  if (isOptional && value === undefined && before === undefined) return;
  // A field of any type may hold numbers or dates, so only the saved value can tell that it is a text.
  const wasNoText = /any|unknown/.test(base.type)
    ? typeof readDate(before) !== "string"
    : isNullable && before === null;
  if (value === "" && !wasNoText && allowsEmptyText(schema)) return value;
  if (isNullable) return null;
  // The check that refuses an empty text may have a message of its own.
  return value === "" && !isOptional && base.type === "string" ? value : undefined;
}

/** A number in plain digits: `0.00000025`, where `String` gives `2.5e-7`. */
function digitsOf(value: number): string {
  const [, sign, first, rest = "", exponent] = /^(-?)(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value)) ?? [];
  if (!exponent) return String(value);
  const digits = first! + rest;
  return sign + (+exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : digits.padEnd(+exponent + 1, "0"));
}

const DAY_MS = 86_400_000;

/** A picker gives the chosen day in local time. A form's days are at midnight UTC, which is how they are sent. */
function readPickedDay(date: Date, schema: ZodType, before: unknown): Date {
  const isPicked = metaOf(schema).format === "date" && +date % DAY_MS !== 0 && !equal(date, before);
  if (!isPicked) return date;
  const day = new Date(0);
  day.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  return day;
}

/** Inputs give text, but `type="number"` gives a number. What cannot be read is left for the schema to refuse. */
function readFilled(value: unknown, { type, _zod }: ZodType): unknown {
  const text = typeof value === "number" ? digitsOf(value) : (value as string);
  if (type === "string" && typeof value === "number") return text;
  if (type === "bigint" && /^-?\d+$/.test(text)) return BigInt(text);
  if (typeof value !== "string") return value;
  if (type === "number" && /\d/.test(value) && Number.isFinite(+value)) return +value;
  if (type === "date") {
    const date = readDate(value);
    const isLocalTime = date !== value && /T[\d:.]+$/.test(value);
    return isLocalTime ? new Date(value) : date;
  }
  const choices = type === "boolean" ? [true, false] : [...(_zod.values ?? [])];
  return choices.find((choice) => String(choice) === value) ?? value;
}

function readLeaf(value: unknown, schema: ZodType, before: unknown): unknown {
  if (isEmpty(value)) return readEmpty(value, schema, before);
  return value instanceof Date ? readPickedDay(value, schema, before) : readFilled(value, outputBase(schema));
}

/** Gives the value that an input stands for, at any depth. `before` is the saved one. */
export type InputReader = (value: unknown, schema: ZodType | undefined, before: unknown) => unknown;

/**
 * The values that a reader is given must never change: it remembers its result for each object, so that a keystroke
 * reads one row. With `editsOnly`, a value that is still the saved one is left as it is.
 */
export function createInputReader(rows: RowKeys, editsOnly?: boolean): InputReader {
  const results = new WeakMap<object, { schema: ZodType; before: unknown; result: object }>();

  function readNested(value: object, schema: ZodType, before: unknown): object {
    const readItem = (item: unknown, key: string | number): unknown => {
      const keyBefore = isList(value) ? rows.indexIn(before, value, key as number) : key;
      return read(item, fieldOf(schema, value, key), own(before as Fields, keyBefore as string));
    };
    return rows.inherit(isList(value) ? value.map(readItem) : mapFields(value as Fields, readItem), value);
  }

  const read: InputReader = (value, schema, before) => {
    if (!schema) return value;
    if (!isNested(value)) return editsOnly && equal(value, before) ? value : readLeaf(value, schema, before);
    const known = results.get(value);
    if (known?.schema === schema && known.before === before) return known.result;
    const result = readNested(value, schema, before);
    results.set(value, { schema, before, result });
    return result;
  };
  return read;
}
