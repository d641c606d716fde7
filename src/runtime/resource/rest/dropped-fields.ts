import type { ZodObject, ZodType } from "zod";
import { type Fields, filterFields, isList, isPlain, mapFields, own } from "../../data/fields";
import { equal } from "../../data/immutable";
import { objectOf, objectOfReply, objectsIn } from "../../shape/members";
import { defOf, identifierOf, perSchema, unwrap, wireNameOf } from "../../shape/schema";
import { currentOf, setCurrent, type Tables } from "../cache/tables/tables";

// The row has `prefs: { theme, digest }`, and the shape only `theme`. Parsing drops `digest`, and a write of `prefs`
// would erase it. So such a write loads the row, and sends the dropped values back. They never enter the store. All
// values here are as the API sends them.

const fieldsOnWire = /* @__PURE__ */ perSchema((object): Map<string, ZodType> => {
  const fields = Object.entries(defOf(object).shape!);
  return new Map([...fields, ...fields.map(([key, field]) => [wireNameOf(object, key), field] as const)]);
});

/** The schema of the items of a list, or of the values of a record. */
function itemsOf(schema: ZodType): ZodType | undefined {
  const { element, valueType } = defOf(unwrap(schema));
  return element ?? valueType;
}

/** The object that parses a value, unless that keeps every field. */
function objectFor(schema: ZodType, value: unknown): ZodObject | undefined {
  const isObject = isPlain(value) && (defOf(schema).shape ?? objectsIn(schema).length);
  return isObject ? objectOfReply(schema, value) : undefined;
}

function hasDropped(value: unknown, schema: ZodType | undefined): boolean {
  if (!schema || !value || typeof value !== "object") return false;
  const items = itemsOf(schema);
  if (items) return Object.values(value).some((item) => hasDropped(item, items));
  const object = objectFor(schema, value);
  const fields = object && fieldsOnWire(object);
  return Object.entries(fields ? value : {}).some(([name, item]) =>
    fields!.has(name) ? hasDropped(item, fields!.get(name)) : !object!.def.catchall,
  );
}

/** The fields of a shape that may hold objects. */
const nestedFieldsOf = /* @__PURE__ */ perSchema((shape): [name: string, field: ZodType][] => {
  const object = objectOf(shape);
  const holdsObjects = (field: ZodType, depth = 0): boolean =>
    objectsIn(field).length > 0 || (depth < 8 && !!itemsOf(field) && holdsObjects(itemsOf(field)!, depth + 1));
  const fields = Object.entries<ZodType>(object.shape).filter(([, field]) => holdsObjects(field));
  return fields.map(([key, field]) => [wireNameOf(object, key), field]);
});

/** Remembers the fields in which these rows of a reply have more than the shape. It is state, so that it hydrates. */
export function noteDropped(tables: Tables, rows: readonly unknown[]): void {
  const { wider = [] } = currentOf(tables);
  const found = nestedFieldsOf(tables.options.shape).filter(
    ([name, field]) => !wider.includes(name) && rows.some((row) => hasDropped(own(row as Fields, name), field)),
  );
  if (found.length) setCurrent(tables, { wider: [...wider, ...found.map(([name]) => name)] });
}

/** True when a body has objects in a field where replies had more than the shape. */
export function mayErase(tables: Tables, body: unknown): boolean {
  const { wider = [] } = currentOf(tables);
  const hasObject = (value: unknown): boolean => isPlain(value) || (isList(value) && value.some(hasObject));
  return isPlain(body) && wider.some((name) => hasObject(own(body, name)));
}

function idNameOf(object: ZodObject): string | undefined {
  const identifier = identifierOf(object);
  return identifier && wireNameOf(object, identifier);
}

/** The old item that each new one stands for: the one with its id, else one with its values, else the one in its place. */
function counterparts(old: readonly unknown[], next: readonly unknown[], schema: ZodType): unknown[] {
  const left = new Set(old.keys());
  function take(matches: (other: Fields) => boolean): number | undefined {
    const index = [...left].find((at) => isPlain(old[at]) && matches(old[at]));
    left.delete(index!);
    return index;
  }
  const idNames = next.map((item) => objectFor(schema, item)).map((object) => object && idNameOf(object));
  const found = next.map((item, index) => {
    if (!isPlain(item)) return;
    const idName = idNames[index];
    const isSame = (other: Fields): boolean => equal(withDropped(other, item, schema), other);
    return idName ? take((other) => item[idName] != null && equal(other[idName], item[idName])) : take(isSame);
  });
  const isInPlace = (index: number): boolean => !idNames[index] && old.length === next.length && left.has(index);
  return found.map((at, index) => old[at ?? (isInPlace(index) ? index : -1)]);
}

/** A changed value, with the nested fields of the server's that the shape lacks. */
function withDropped(old: unknown, next: unknown, schema: ZodType | undefined): unknown {
  if (!schema) return next;
  const items = itemsOf(schema);
  if (items && isList(next) && isList(old)) {
    const others = counterparts(old, next, items);
    return next.map((item, index) => withDropped(others[index], item, items));
  }
  if (!isPlain(old) || !isPlain(next)) return next;
  if (items) return mapFields(next, (item, key) => withDropped(own(old, key), item, items));

  const object = objectFor(schema, next);
  if (!object || object !== objectFor(schema, old)) return next;
  const idName = idNameOf(object);
  if (idName && !equal(next[idName], old[idName])) return next;
  const dropped = object.def.catchall ? {} : filterFields(old, (_, name) => !fieldsOnWire(object).has(name));
  return { ...dropped, ...bodyWithDropped(old, next, object) };
}

/** A body, with what the shape has dropped from `row` inside each of its fields. */
export function bodyWithDropped(row: Fields, body: Fields, object: ZodObject): Fields {
  return mapFields(body, (value, name) => withDropped(own(row, name), value, fieldsOnWire(object).get(name)));
}
