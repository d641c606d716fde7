import type { ZodType } from "zod";
import { type Fields, isList, mapFields } from "../data/fields";
import { factory } from "./factory";
import { defOf, innerOf } from "./schema";

// prettier-ignore
const CHILDREN = [
  "innerType", "in", "out", "catchall", "element", "items", "rest", "keyType", "valueType", "options", "left", "right",
] as const;

/** A schema like this one, over mapped children and with `overrides` in its definition. The app's own is untouched. */
export function mapChildren(schema: ZodType, map: (child: ZodType) => ZodType, overrides?: Fields): ZodType {
  const def = defOf(schema);
  if (def.type === "lazy") return factory.lazy(() => map(innerOf(schema)!)).check(...checksOf(schema));

  const changes: Fields = {};
  for (const key of CHILDREN) {
    const child = def[key];
    if (child) changes[key] = isList(child) ? child.map(map) : map(child);
  }
  // Getters, because a recursive shape holds itself.
  if (def.shape) {
    changes.shape = Object.defineProperties(
      {},
      mapFields(def.shape, (field) => ({ enumerable: true, get: () => map(field) })),
    );
  }
  Object.assign(changes, overrides);
  // Inherited, because a copy would call a default's function once for all rows.
  return Object.keys(changes).length ? schema.clone(Object.setPrototypeOf(changes, def) as never) : schema;
}

export function checksOf(schema: ZodType): never[] {
  return (schema.def.checks ?? []) as never[];
}
