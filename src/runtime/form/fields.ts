import type { ZodType } from "zod";
import { isList, isPlain, mapFields, own } from "../data/fields";
import { objectsIn, optionFor } from "../shape/members";
import { childOf, defOf, innerOf } from "../shape/schema";
import { hasDefault, zero } from "../shape/zero";

/** A form holds output values, so this follows a codec to its output side. Outermost first. */
export function outputLayers(schema: ZodType): ZodType[] {
  const inner = defOf(schema).out ?? innerOf(schema);
  return inner ? [schema, ...outputLayers(inner)] : [schema];
}

/** The schema of what `parent` holds at `key`. In a union, it is that of the member which `parent` belongs to. */
export function fieldOf(schema: ZodType | undefined, parent: unknown, key: string | number): ZodType | undefined {
  if (!schema) return;
  const base = outputLayers(schema).pop()!;
  const objects = objectsIn(base, (union) => optionFor(union, parent));
  return childOf(defOf(objects.find(({ shape }) => own(shape, key as string)) ?? base), key);
}

/** What a field starts as: its zero value, but for 1970, which nobody chose. With `blank`, nor 0 or a first option. */
export function startValue(schema: ZodType | undefined, blank?: boolean, value = schema && zero(schema)): unknown {
  if (!schema || value == null || hasDefault(schema)) return value;
  const startItem = (item: unknown, key: string | number): unknown =>
    item === undefined ? item : startValue(fieldOf(schema, value, key), blank, item);
  if (isPlain(value)) return mapFields(value, startItem);
  if (isList(value)) return value.map(startItem);
  const isChoice = /number|bigint|enum|union/.test(outputLayers(schema).pop()!.type);
  return value instanceof Date || (blank && isChoice) ? undefined : value;
}
