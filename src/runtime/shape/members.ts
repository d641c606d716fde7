import type { ZodObject, ZodType } from "zod";
import { type Fields, filterFields, mapFields, own, put } from "../data/fields";
import { decode } from "./decode";
import { checksOf, mapChildren } from "./derive";
import { partsOf, type PickMember } from "./parts";
import { type Def, defOf, metaOf, perSchema, tagOf } from "./schema";

// A row is an object, or a union or an intersection of objects. Code that goes by field sees it as one object.

/** Backwards Zod fills in no default, but still runs a missing field that has one, and a coercion makes up a value. */
const withoutDefaults = /* @__PURE__ */ perSchema((schema): ZodType => {
  const { type, innerType } = defOf(schema);
  if (!["default", "prefault", "catch"].includes(type)) return mapChildren(schema, withoutDefaults);
  const checks = checksOf(schema);
  return withoutDefaults(checks.length ? innerType!.check(...checks) : innerType!);
});

/** Runs a schema backwards. Zod throws when it meets a one-way transform; that gives `undefined` here. */
export function tryEncode(schema: ZodType, value: unknown): ReturnType<ZodType["safeEncode"]> | undefined {
  try {
    return withoutDefaults(schema).safeEncode(value);
  } catch (error) {
    if ((error as Error).name !== "ZodEncodeError") throw error;
  }
}

/** The member of a union that a value belongs to, else one with a one-way transform, which is then refused. */
export function optionFor(def: Def, value: unknown, reversed?: boolean): ZodType | undefined {
  let oneWay;
  for (const option of def.options ?? []) {
    const tag = tagOf(option, def);
    const given = tag ? own(value as Fields, def.discriminator!) : value;
    const result = reversed ? (tag ?? option).safeParse(given) : tryEncode(tag ?? option, given);
    if (result?.success) return option;
    if (!result) oneWay ??= option;
  }
  return oneWay;
}

/** The objects that a row is made of. */
export function objectsIn(schema: ZodType, pick?: PickMember): ZodObject[] {
  return partsOf(schema, pick).filter((part) => defOf(part).shape) as ZodObject[];
}

/** A field that several objects have takes the values of any. The sides of an intersection each add to it. */
function joinField(earlier: ZodType, field: ZodType, intersects: boolean): ZodType {
  const either = earlier.or(field);
  return (intersects ? earlier.and(field).or(either) : either).meta({ ...metaOf(field), ...metaOf(earlier) });
}

function joinObjects(objects: readonly ZodObject[], intersects: boolean): ZodObject {
  const shape: Record<string, ZodType> = {};
  for (const object of objects) {
    for (const [key, field] of Object.entries<ZodType>(object.shape)) {
      const earlier = own(shape, key) ?? field;
      put(shape, key, earlier === field ? field : joinField(earlier, field, intersects));
    }
  }
  const base = objects.find(({ def }) => def.catchall) ?? objects[0]!;
  return base.clone({ ...base.def, shape, checks: [] });
}

const joinedObjects = /* @__PURE__ */ perSchema(() => new Map<string, ZodObject>());

/** One object with all the fields that a row may have. The same members always give the same object. */
export function objectOf(schema: ZodType, pick?: PickMember): ZodObject {
  if (defOf(schema).shape) return schema as ZodObject;
  const all = objectsIn(schema);
  const objects = pick ? objectsIn(schema, pick) : all;
  const key = objects.map((object) => all.indexOf(object)).join();
  const joined = joinedObjects(schema);
  // No union is left open where it makes no difference which member stands in for one.
  const intersects = objectsIn(schema, (union) => pick?.(union) ?? union.options![0]).length === objects.length;
  if (!joined.has(key)) joined.set(key, objects.length === 1 ? objects[0]! : joinObjects(objects, intersects));
  return joined.get(key)!;
}

/** The object for a row in output values, or for some fields of one. */
export function objectOfRow(schema: ZodType, row: unknown): ZodObject {
  return objectOf(schema, (union) => optionFor(union, row));
}

/** The object for a row as a reply has it, or for some fields of one. */
export function objectOfReply(schema: ZodType, reply: unknown): ZodObject {
  return objectOf(schema, (union) =>
    union.options!.find((option) => optionFor({ ...union, options: [option] }, decode(option, reply, {}), true)),
  );
}

/** `undefined` for each field that only other members of a union have, so that a patch removes what is left of them. */
export function fieldsOfOtherMembers(schema: ZodType, member: ZodObject): Fields {
  const others = filterFields(objectOf(schema).shape, (_, key) => !own(member.shape, key));
  return mapFields(others, () => undefined);
}
