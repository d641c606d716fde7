import type { ZodObject, ZodType } from "zod";
import { _default, globalRegistry, optional, overwrite, unknown } from "zod/mini";
import { mapFields } from "../../data/fields";
import { mapChildren, withMeta } from "../../shape/derive";
import { defOf, identifierOf, innerOf, metaOf, perSchema } from "../../shape/schema";
import { zero } from "../../shape/zero";

function childrenOf(schema: ZodType): ZodType[] {
  const { shape = {}, options = [], items = [], element, valueType, left, right, transform } = defOf(schema);
  // What a codec sends is its own affair.
  if (transform) return [];
  const wrapped = defOf(schema).out ?? innerOf(schema);
  return [...Object.values(shape), ...options, ...items, element, valueType, left, right, wrapped].flatMap(
    (child) => child ?? [],
  );
}

function holdsReadonly(schema: ZodType, seen = new Set<ZodType>()): boolean {
  // A lazy schema may make a new one at each level.
  if (seen.has(schema) || seen.size > 1000) return false;
  seen.add(schema);
  const hasField = Object.values(defOf(schema).shape ?? {}).some((field) => metaOf(field).readonly);
  return hasField || childrenOf(schema).some((child) => holdsReadonly(child, seen));
}

/** Takes any value, and sends none. A form's new row still starts with the field's zero value. */
function ignored(field: ZodType): ZodType {
  const anything = optional(unknown().check(overwrite(() => undefined)));
  const start = zero(field);
  const schema = start === undefined || start instanceof Date ? anything : _default(anything, () => zero(field));
  return withMeta(schema as never, metaOf(field));
}

function withoutReadonlyFields(object: ZodObject): ZodType {
  const identifier = identifierOf(object);
  function sendable(field: ZodType, key: string): ZodType {
    if (!metaOf(field).readonly) return withoutNestedReadonly(field);
    // The server knows a nested row by its id, and gives one to a new row.
    return key === identifier ? (optional(field) as never) : ignored(field);
  }
  // Getters, because a recursive shape holds itself.
  const getters = mapFields<ZodType, PropertyDescriptor>(object.shape, (field, key) => ({
    enumerable: true,
    get: () => sendable(field, key),
  }));
  return mapChildren(object, withoutNestedReadonly, { shape: Object.defineProperties({}, getters) });
}

/** A field's schema for a body: the `readonly` fields of the objects in it are not sent, but for their identifiers. */
export const withoutNestedReadonly = /* @__PURE__ */ perSchema((schema): ZodType => {
  if (!holdsReadonly(schema)) return schema;
  const derived = defOf(schema).shape
    ? withoutReadonlyFields(schema as ZodObject)
    : mapChildren(schema, withoutNestedReadonly);
  const meta = globalRegistry.get(schema);
  return meta ? derived.register(globalRegistry, meta) : derived;
}) as (schema: ZodType) => ZodType;
