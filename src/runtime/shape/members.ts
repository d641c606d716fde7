import type { core, ZodObject, ZodType } from "zod";
import { safeEncode } from "zod/mini";
import { defined, type Fields, filterFields, isPlain, mapFields, own, put } from "../data/fields";
import { decode } from "./decode";
import { checksOf, intersectionLike, mapChildren, unionOf, withMeta } from "./derive";
import { intersectionIn, partsOf, type PickMember } from "./parts";
import { type Def, defOf, metaOf, perSchema, tagOf, unwrap } from "./schema";

// A row is an object, or a union or an intersection of objects. Code that goes by field sees it as one object.

/** Backwards Zod fills in no default, but still runs a missing field that has one, and a coercion makes up a value. */
const withoutDefaults = /* @__PURE__ */ perSchema((schema): ZodType => {
  const { type, innerType } = defOf(schema);
  if (!["default", "prefault", "catch"].includes(type)) return mapChildren(schema, withoutDefaults);
  const checks = checksOf(schema);
  return withoutDefaults(checks.length ? innerType!.check(...checks) : innerType!);
});

/** Runs a schema backwards. Zod throws when it meets a one-way transform or a promise; that gives `undefined` here. */
export function tryEncode(schema: ZodType, value: unknown): core.util.SafeParseResult<unknown> | undefined {
  try {
    // Zod's compiled objects take a promise for a result.
    return safeEncode(withoutDefaults(schema), value, { jitless: true });
  } catch (error) {
    if (!/ZodEncodeError|Encountered Promise/.test(String(error))) throw error;
  }
}

/** Whether a member takes the value. Nothing where it cannot say, as it is one-way. */
function takes(union: Def, option: ZodType, value: unknown, reversed?: boolean): boolean | undefined {
  const tag = tagOf(option, union);
  const given = tag ? own(value as Fields, union.discriminator!) : value;
  return (reversed ? (tag ?? option).safeParse(given) : tryEncode(tag ?? option, given))?.success;
}

/** For a part of an object, or one with a one-way field: the first member that none of its fields speaks against. */
function likelyOption({ options = [] }: Def, value: Fields): ZodType | undefined {
  const shapes = options.map((option) => defOf(unwrap(option)).shape);
  const keys = Object.keys(defined(value)).filter((key) => shapes.some((shape) => own(shape, key)));
  const mayHold = (field: ZodType | undefined, key: string): unknown =>
    field && tryEncode(field, value[key])?.success !== false;
  return options.find((_, index) => keys.length && keys.every((key) => mayHold(own(shapes[index], key), key)));
}

/** The member of a union that a value belongs to. `reversed` says that the value is on the input side. */
export function optionFor(def: Def, value: unknown, reversed?: boolean): ZodType | undefined {
  const option = def.options?.find((candidate) => takes(def, candidate, value, reversed));
  return option || reversed || def.discriminator || !isPlain(value) ? option : likelyOption(def, value);
}

/** The objects that a row is made of. */
export function objectsIn(schema: ZodType, pick?: PickMember): ZodObject[] {
  return partsOf(schema, pick).filter((part) => defOf(part).shape) as ZodObject[];
}

/** A field that several objects have takes the values of any. The sides of an intersection each add to it. */
function joinField(earlier: ZodType, field: ZodType, intersection?: ZodType): ZodType {
  const both = intersection ? [intersectionLike(intersection, earlier, field)] : [];
  return withMeta(unionOf([...both, earlier, field]), { ...metaOf(field), ...metaOf(earlier) });
}

function joinObjects(objects: readonly ZodObject[], intersection?: ZodType): ZodObject {
  const shape: Record<string, ZodType> = {};
  for (const object of objects) {
    for (const [key, field] of Object.entries<ZodType>(object.shape)) {
      const earlier = own(shape, key) ?? field;
      put(shape, key, earlier === field ? field : joinField(earlier, field, intersection));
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
  const intersection = intersects ? intersectionIn(schema) : undefined;
  if (!joined.has(key)) joined.set(key, objects.length === 1 ? objects[0]! : joinObjects(objects, intersection));
  return joined.get(key)!;
}

/** The object for a row in output values, or for some fields of one. */
export function objectOfRow(schema: ZodType, row: unknown): ZodObject {
  return objectOf(schema, (union) => optionFor(union, row));
}

/** The object for a row as a reply has it, or for some fields of one. */
export function objectOfReply(schema: ZodType, reply: unknown): ZodObject {
  return objectOf(schema, (union) =>
    union.options!.find((option) => takes(union, option, decode(option, reply, {}), true)),
  );
}

/** `undefined` for each field that only other members of a union have, so that a patch removes what is left of them. */
export function fieldsOfOtherMembers(schema: ZodType, member: ZodObject): Fields {
  const others = filterFields(objectOf(schema).shape, (_, key) => !own(member.shape, key));
  return mapFields(others, () => undefined);
}
