import type { ZodObject, ZodType } from "zod";
import { type Fields, filterFields, isList, isPlain, mapFields, own, put } from "../../../data/fields";
import { copy, equal } from "../../../data/immutable";
import { decode } from "../../../shape/decode";
import { objectOf, objectOfReply, objectOfRow, objectsIn } from "../../../shape/members";
import { childOf, defOf, identifierOf, layersOf, perSchema, unwrap } from "../../../shape/schema";

/** The fields that replies had, at any depth. `true` stands for a whole value. The items of a list share one tree. */
export interface FieldTree {
  [field: string]: FieldTree | true;
}

/** A field's schema, as far as one can look into it. A codec's value is whole, whatever it was made from. */
const structureOf = /* @__PURE__ */ perSchema((schema): { items?: ZodType; object?: ZodObject } => {
  if (layersOf(schema).some(({ type }) => type === "pipe")) return {};
  const { type, element, valueType } = defOf(unwrap(schema));
  if (type === "array" || type === "record") return { items: element ?? valueType };
  return objectsIn(schema).length ? { object: objectOf(schema) } : {};
});

/** The object that a field holds, alone or in lists. */
function objectIn(schema: ZodType | undefined): ZodObject | undefined {
  const seen = new Set<ZodType>();
  for (let inner = schema; inner && !seen.has(inner); inner = structureOf(inner).items) {
    if (structureOf(inner).object) return structureOf(inner).object;
    seen.add(inner);
  }
}

function noteValue(node: FieldTree | true, schema: ZodType, value: unknown): FieldTree | true {
  if (!value || typeof value !== "object") return node;
  const { items, object } = structureOf(schema);
  if (items && objectIn(items)) {
    return Object.values(value).reduce((next: FieldTree | true, item) => noteValue(next, items, item), node);
  }
  return object && isPlain(value) ? noteFields(node === true ? {} : node, object, value) : node;
}

function noteFields(tree: FieldTree, object: ZodObject, row: Fields): FieldTree {
  const def = defOf(object);
  for (const key in row) {
    // Most rows of a list tell nothing new.
    if (typeof row[key] !== "object" && Object.hasOwn(tree, key)) continue;
    const field = childOf(def, key);
    if (field) put(tree, key, noteValue(own(tree, key) ?? true, field, row[key]));
  }
  return tree;
}

/** Each member of a union has a tree of its own, under this key. */
function branchKey(member: ZodObject): string {
  return Object.keys(member.shape).join();
}

/** `known`, and the fields that these rows of a reply have. */
export function fieldsOfReply(shape: ZodType, rows: readonly unknown[], known: FieldTree = {}): FieldTree {
  const tree = copy(known);
  for (const raw of rows) {
    if (!isPlain(raw)) continue;
    const member = objectOfReply(shape, raw);
    if (member !== shape) tree[branchKey(member)] ??= {};
    noteFields(branchOf(tree, shape, member), member, decode(member, raw, {}) as Fields);
  }
  return tree;
}

export function branchOf(tree: FieldTree, shape: ZodType, member: ZodObject): FieldTree {
  return member === shape ? tree : ((own(tree, branchKey(member)) ?? {}) as FieldTree);
}

function declare(object: ZodObject, parents: readonly ZodObject[]): FieldTree {
  return mapFields<ZodType, FieldTree | true>(object.shape, (field) => {
    const inner = objectIn(field);
    return inner && !parents.includes(inner) ? declare(inner, [...parents, inner]) : true;
  });
}

/** The fields that a `listShape` declares. */
export const fieldsOfShape = /* @__PURE__ */ perSchema((object) => declare(object as ZodObject, [object as ZodObject]));

/** True when a value with these fields has all that its schema declares. */
export function covers(node: FieldTree | true | undefined, schema: ZodType | undefined): boolean {
  if (typeof node !== "object") return !!node;
  const fields: Record<string, ZodType> = objectIn(schema)?.shape ?? {};
  return Object.entries(fields).every(([key, field]) => covers(own(node, key), field));
}

/** The old item that a new one of a list stands for: the one with its id, else one with the same plain values. */
function counterpart(old: unknown, item: unknown, schema: ZodType, given: FieldTree): unknown {
  const { object } = structureOf(schema);
  if (!isList(old) || !object || !isPlain(item)) return;
  const id = identifierOf(object);
  const keys = id && own(given, id) ? [id] : Object.keys(given).filter((key) => given[key] === true);
  const found = old.filter((other) => isPlain(other) && keys.every((key) => equal(other[key], item[key])));
  return found.every((other) => equal(other, found[0])) ? found[0] : undefined;
}

/** An author who was replaced by another must not hand on her address. */
function isSameThing(old: unknown, next: Fields, schema: ZodType): old is Fields {
  if (!isPlain(old) || objectOfRow(schema, old) !== objectOfRow(schema, next)) return false;
  const id = identifierOf(objectOf(schema));
  return !id || next[id] === undefined || equal(old[id], next[id]);
}

/** `next`, with the nested fields of `old` that `given` lacks. `onLost` hears of a part that has none to take. */
export function keepDetails(
  old: unknown,
  next: unknown,
  given: FieldTree | true,
  schema: ZodType | undefined,
  onLost: () => void,
): unknown {
  if (given === true || !schema || covers(given, schema)) return next;
  const { items, object } = structureOf(schema);
  if (items && isList(next)) {
    return next.map((item) => keepDetails(counterpart(old, item, items, given), item, given, items, onLost));
  }
  if (!isPlain(next)) return next;
  if (items) {
    return mapFields(next, (item, key) => keepDetails(own(old as Fields | undefined, key), item, given, items, onLost));
  }

  if (!isSameThing(old, next, schema)) {
    onLost();
    return next;
  }
  const merged = mapFields(next, (value, key) =>
    keepDetails(own(old, key), value, own(given, key) ?? true, childOf(defOf(object!), key), onLost),
  );
  return { ...merged, ...filterFields(old, (_, key) => !own(given, key)) };
}
