import type { ZodType } from "zod";
import { safeEncode } from "zod/mini";
import { type Fields, isList, isPlain, mapFields, own } from "../data/fields";
import { readDate } from "../shape/date";
import { defOf } from "../shape/schema";
import { fieldOf, outputLayers } from "./fields";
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
  if (value === "" && !(isNullable && before === null) && allowsEmptyText(schema)) return value;
  if (isNullable) return null;
  // The check that refuses an empty text may have a message of its own.
  return value === "" && !isOptional && base.type === "string" ? value : undefined;
}

/** Inputs give text, but `type="number"` gives a number. What cannot be read is left for the schema to refuse. */
function readFilled(value: unknown, { type, _zod }: ZodType): unknown {
  if (type === "string" && typeof value === "number") return String(value);
  if (type === "bigint" && /^-?\d+$/.test(value as string)) return BigInt(value as string);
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

/** The value that an input stands for, at any depth. `before` is the saved one. */
export function readInput(value: unknown, schema: ZodType | undefined, before: unknown, rows: RowKeys): unknown {
  if (!schema) return value;
  const readItem = (item: unknown, key: string | number): unknown => {
    const keyBefore = isList(value) ? rows.indexIn(before, value, key as number) : key;
    return readInput(item, fieldOf(schema, value, key), own(before as Fields, keyBefore as string), rows);
  };
  if (isList(value)) return value.map(readItem);
  if (isPlain(value)) return mapFields(value, readItem);
  return isEmpty(value) ? readEmpty(value, schema, before) : readFilled(value, outputLayers(schema).pop()!);
}
