import type { ZodType } from "zod";
import { type Layout, PLAIN_LAYOUT } from "../data/layout";
import { fieldOf, outputBase } from "./field-of";
import { objectOf, objectOfRow, objectsIn } from "./members";
import { identifierOf, metaOf, perSchema } from "./schema";

/** The field that tells apart the objects of a schema, where it declares one. */
export function declaredIdentifier(schema: ZodType | undefined): string | undefined {
  const base = schema && outputBase(schema);
  return base && objectsIn(base).length ? identifierOf(objectOf(base)) : undefined;
}

const layoutOfSchema = /* @__PURE__ */ perSchema((schema): Layout => {
  const base = outputBase(schema);
  const hasMembers = objectsIn(base).length > 1;
  return {
    at: (key, parent) => layoutOf(fieldOf(schema, parent, key)),
    identifier: declaredIdentifier(schema) ?? PLAIN_LAYOUT.identifier,
    kindOf: (value) => hasMembers && objectOfRow(base, value),
    isReadonly: metaOf(schema).readonly,
    isTuple: base.type === "tuple",
  };
});

/** How to merge the output values of a schema. `fallback` describes the fields that it lacks. */
export function layoutOf(schema: ZodType | undefined, fallback?: ZodType): Layout {
  if (!schema) return fallback ? layoutOfSchema(fallback) : PLAIN_LAYOUT;
  if (!fallback) return layoutOfSchema(schema);
  return {
    ...layoutOfSchema(schema),
    at: (key, parent) => layoutOf(fieldOf(schema, parent, key) ?? fieldOf(fallback, parent, key)),
  };
}
