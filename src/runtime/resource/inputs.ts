import type { ZodObject, ZodType } from "zod";
import { type Fields, filterFields, mapFields, own } from "../data/fields";
import { defOf, identifierOf, metaOf } from "../shape/schema";

/** An update fills in no defaults, and Zod would run one backwards for a field that is left out. */
function withoutDefault(field: ZodType): ZodType {
  return /^(?:de|pre)fault$/.test(field.type) ? defOf(field).innerType!.meta({ ...metaOf(field) }) : field;
}

/** The bodies of a resource: the shape less its read-only fields, with the identifier optional. */
export function inputsOf(shape: ZodObject, identifier = identifierOf(shape)): { create: ZodType; update: ZodType } {
  const writable = filterFields(shape.shape as Record<string, ZodType>, (field) => !metaOf(field).readonly);
  // A refinement of the whole row may read any field, so it holds only where the body has them all.
  const checks = Object.keys(writable).length === Object.keys(shape.shape).length ? shape.def.checks : [];
  // A strict shape would refuse a whole row as a body, for its read-only fields.
  const catchall = shape.def.catchall?._zod.def.type === "never" ? undefined : shape.def.catchall;
  const bodyOf = (changes: Partial<ZodObject["def"]>): ZodType => {
    const body = shape.clone({ ...shape.def, catchall, ...changes });
    // A loose shape would pass its read-only fields on, as unknown ones.
    return catchall
      ? body.overwrite((row: Fields) => filterFields(row, (_, key) => own(writable, key) || !own(shape.shape, key)))
      : body;
  };
  return {
    create: bodyOf({
      checks,
      shape: mapFields(writable, (field, key) => (key === identifier ? field.optional() : field)),
    }),
    update: bodyOf({ checks: [], shape: mapFields(writable, (field) => withoutDefault(field).optional()) }),
  };
}
