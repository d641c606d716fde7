import { type Fields, filterFields, isPlain, own, toList } from "../data/fields";
import { stableKey } from "../data/key";

/** The field that tells rows apart, or the fields that do so together. The id is then an object of those fields. */
export type Identifier = string | readonly string[];

/** An id as a `Map` or `===` can compare it. `7`, `"7"` and `7n` are one id, since a route gives every id as text. */
export function idKey(id: unknown): unknown {
  if (typeof id === "number" || id == null) return id;
  if (isPlain(id)) return stableKey(id);
  const text = String(id.valueOf());
  return String(+text) === text ? +text : text;
}

export function isSameId(one: unknown, other: unknown): boolean {
  return idKey(one) === idKey(other);
}

/** A row's id. There is none while a field of it is missing. */
export function idOf(row: Fields | null | undefined, identifier: Identifier | undefined): unknown {
  if (typeof identifier !== "object") return identifier === undefined ? undefined : row?.[identifier];
  const id: Fields = {};
  for (const field of identifier) {
    if (row?.[field] == null) return undefined;
    id[field] = row[field];
  }
  return id;
}

/** The id that an app has given. For several fields that is an object, which may hold more, as a whole row does. */
export function toId(given: unknown, identifier: Identifier): unknown {
  if (typeof identifier === "string") return given;
  return isPlain(given) ? idOf(given, identifier) : undefined;
}

/** A row that has nothing but this id. */
export function fieldsOfId(identifier: Identifier, id: unknown): Fields {
  return typeof identifier === "string" ? { [identifier]: id } : (id as Fields);
}

/** The row under another id. A field that stays the same keeps its type, though the id may have it as text. */
export function withId(row: Fields, identifier: Identifier, id: unknown): Fields {
  const changed = filterFields(fieldsOfId(identifier, id), (value, field) => !isSameId(value, own(row, field)));
  return { ...row, ...changed };
}

export function isIdField(identifier: Identifier | undefined, field: string): boolean {
  return toList(identifier).includes(field);
}

/** For a message: `"id"`, or `"region" and "year"`. */
export function nameOfIdentifier(identifier: Identifier): string {
  return `"${toList(identifier).join('" and "')}"`;
}
