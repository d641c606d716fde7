import type { ZodType } from "zod";
import { isList, isPlain, mapFields } from "../data/fields";
import { fieldOf, outputBase } from "../shape/field-of";
import { hasDefault, zero } from "../shape/zero";

/** What a field starts as: its zero value, but for 1970, which nobody chose. With `blank`, nor 0 or a first option. */
export function startValue(schema: ZodType | undefined, blank?: boolean, value = schema && zero(schema)): unknown {
  if (!schema || value == null || hasDefault(schema)) return value;
  const startItem = (item: unknown, key: string | number): unknown =>
    item === undefined ? item : startValue(fieldOf(schema, value, key), blank, item);
  if (isPlain(value)) return mapFields(value, startItem);
  if (isList(value)) return value.map(startItem);
  const isChoice = /number|bigint|enum|union/.test(outputBase(schema).type);
  return value instanceof Date || (blank && isChoice) ? undefined : value;
}
