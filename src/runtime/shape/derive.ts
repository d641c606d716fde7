import type { core, ZodType } from "zod";
import { globalRegistry, nonoptional, optional, union } from "zod/mini";
import { type Fields, isList, mapFields } from "../data/fields";
import { defOf, type FieldMeta, innerOf, metaOf } from "./schema";

// prettier-ignore
const CHILDREN = [
  "innerType", "in", "out", "catchall", "element", "items", "rest", "keyType", "valueType", "options", "left", "right",
] as const;

/** A schema like this one, over mapped children and with `overrides` in its definition. The app's own is untouched. */
export function mapChildren(schema: ZodType, map: (child: ZodType) => ZodType, overrides?: Fields): ZodType {
  const def = defOf(schema);
  if (def.type === "lazy") {
    // Not inherited, because the definition remembers what its getter gave.
    return schema.clone({ type: "lazy", getter: () => map(innerOf(schema)!), checks: checksOf(schema) } as never);
  }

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

export function unionOf(options: readonly ZodType[]): ZodType {
  return union(options) as unknown as ZodType;
}

/** Made by the constructor of `like`, so that an app without an intersection does not ship Zod's code for one. */
export function intersectionLike(like: ZodType, left: ZodType, right: ZodType): ZodType {
  return like.clone({ type: "intersection", left, right } as never);
}

/** A copy of the schema that has this meta too. */
export function withMeta(schema: ZodType, meta: FieldMeta): ZodType {
  return schema.clone().register(globalRegistry, { ...meta });
}

/** `.optional()` alone would still run a field with a default anywhere in it, and coerce the missing value. */
export function ifGiven(field: ZodType): core.$ZodType {
  if (field.type === "default" || field.type === "prefault") {
    return ifGiven(withMeta(defOf(field).innerType!, metaOf(field)));
  }
  return optional(field._zod.optin === "defaulted" ? nonoptional(field) : field);
}

export function checksOf(schema: ZodType): never[] {
  return (schema.def.checks ?? []) as never[];
}
