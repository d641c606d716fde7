import type { ZodType } from "zod";
import { own } from "../data/fields";
import { objectsIn, optionFor } from "./members";
import { childOf, defOf, innerOf, perSchema } from "./schema";

// Walking a schema beside a value that is on its output side.

/** The schema and all that it wraps, outermost first. It follows a codec to its output side. */
export const outputLayers = /* @__PURE__ */ perSchema((schema): readonly ZodType[] => {
  const inner = defOf(schema).out ?? innerOf(schema);
  return inner ? [schema, ...outputLayers(inner)] : [schema];
}) as (schema: ZodType) => readonly ZodType[];

export function outputBase(schema: ZodType): ZodType {
  return outputLayers(schema).at(-1)!;
}

/** The schema of what `parent` holds at `key`. In a union, it is that of the member which `parent` belongs to. */
export function fieldOf(schema: ZodType | undefined, parent: unknown, key: string | number): ZodType | undefined {
  if (!schema) return;
  const base = outputBase(schema);
  const objects = objectsIn(base, (union) => optionFor(union, parent));
  return childOf(defOf(objects.find(({ shape }) => own(shape, key as string)) ?? base), key);
}
