import type { ZodObject, ZodType } from "zod";
import { optional, overwrite } from "zod/mini";
import { type Fields, filterFields, mapFields, own } from "../../data/fields";
import { type Identifier, isIdField } from "../../model/identifier";
import { ifGiven, intersectionLike, unionOf } from "../../shape/derive";
import { objectOf, objectsIn } from "../../shape/members";
import { defOf, identifierOf, metaOf, unwrap } from "../../shape/schema";
import { withoutNestedReadonly } from "./nested-readonly";

interface Inputs {
  create: ZodType;
  update: ZodType;
}

function inputsOfObject(shape: ZodObject, identifier: Identifier | undefined): Inputs {
  const fields = filterFields(shape.shape as Record<string, ZodType>, (field) => !metaOf(field).readonly);
  const writable = mapFields(fields, (field) => withoutNestedReadonly(field));
  // A refinement of the whole row may read any field, so it holds only where the body has them all.
  const checks = Object.keys(writable).length === Object.keys(shape.shape).length ? shape.def.checks : [];
  // A strict shape would refuse a whole row as a body, for its read-only fields.
  const catchall = shape.def.catchall?._zod.def.type === "never" ? undefined : shape.def.catchall;
  const bodyOf = (changes: Partial<ZodObject["def"]>): ZodType => {
    const body = shape.clone({ ...shape.def, catchall, ...changes });
    // A loose shape would pass its read-only fields on, as unknown ones.
    const isSent = (_: unknown, key: string): unknown => own(writable, key) || !own(shape.shape, key);
    return catchall ? body.check(overwrite((row: Fields) => filterFields(row, isSent))) : body;
  };
  return {
    create: bodyOf({
      checks,
      shape: mapFields(writable, (field, key) => (isIdField(identifier, key) ? optional(field) : field)),
    }),
    update: bodyOf({ checks: [], shape: mapFields(writable, ifGiven) }),
  };
}

/** The objects that a row can be: one for each member of a union, with the sides of an intersection joined. */
function membersOf(schema: ZodType): ZodObject[] {
  const base = unwrap(schema);
  const { options, left, right } = defOf(base);
  if (options) return options.flatMap(membersOf);
  if (!left) return objectsIn(schema);
  return membersOf(left).flatMap((one) =>
    membersOf(right!).map((other) => objectOf(intersectionLike(base, one, other))),
  );
}

/** The bodies of a resource: the shape less its read-only fields, with the identifier optional. */
export function inputsOf(shape: ZodType, identifier: Identifier | undefined = identifierOf(objectOf(shape))): Inputs {
  const creates = membersOf(shape).map((member) => inputsOfObject(member, identifier).create);
  // An update need not say which member of a union it is for.
  const { update } = inputsOfObject(objectOf(shape), identifier);
  if (creates.length === 1) return { create: creates[0]!, update };
  const { discriminator } = defOf(shape);
  return {
    create: discriminator ? shape.clone({ type: "union", discriminator, options: creates } as never) : unionOf(creates),
    update,
  };
}
