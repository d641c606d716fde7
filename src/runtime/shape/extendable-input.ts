import type { ZodType } from "zod";
import { filterFields, mapFields, own } from "../data/fields";
import { ifGiven, mapChildren, withMeta } from "./derive";
import { objectOf, objectsIn } from "./members";
import { type AnySchema, defOf, metaOf, unwrap } from "./schema";

/** An input that gains the fields which a resource's shape has beside those of `Row`. */
export interface Extendable<Row = unknown> {
  /** `row` exists in types alone. */
  "~extend": ((shape: ZodType) => ZodType) & { row?: Row };
}

/** `input` with the fields that `shape` has and `base` lacks, at any depth. The three are of the same place in a row. */
function extend(input: ZodType, base: ZodType, shape: ZodType): ZodType {
  if (base === shape) return input;
  const { innerType, options, element, shape: fields } = defOf(input);
  if (innerType || options) return mapChildren(input, (child) => extend(child, base, shape));
  if (element) {
    const [baseItem, item] = [base, shape].map((list) => defOf(unwrap(list)).element);
    return baseItem && item ? mapChildren(input, (child) => extend(child, baseItem, item)) : input;
  }
  if (!fields || !objectsIn(base).length || !objectsIn(shape).length) return input;

  const [known, all] = [base, shape].map((row): Record<string, ZodType> => objectOf(row).shape);
  const added = filterFields(all!, (field, key) => !own(known, key) && !own(fields, key) && !metaOf(field).readonly);
  const kept = mapFields(fields, (field, key) => {
    const extended = own(known, key) && own(all, key) ? extend(field, known![key]!, all![key]!) : field;
    return extended === field ? field : withMeta(extended, metaOf(field));
  });
  return input.clone({ ...input.def, shape: { ...kept, ...mapFields(added, ifGiven) } } as never);
}

/**
 * Marks a resource's input as written for the shape `row`. Where the resource has a shape with more fields than that,
 * the input takes those too, as optional ones. Imported stores use it, for the fields that a `.custom.ts` adds.
 * @example input: { create: extendableInput(bookShape, newBookShape) }
 */
export function extendableInput<Row extends AnySchema, Input extends AnySchema>(
  row: Row,
  input: Input,
): Input & Extendable<Row["_zod"]["output"]>;
export function extendableInput(row: ZodType, input: ZodType): ZodType & Extendable {
  return Object.assign(input.clone(), { "~extend": (shape: ZodType) => extend(input, row, shape) });
}
