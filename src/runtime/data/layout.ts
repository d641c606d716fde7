import { type Fields, isList, isPlain, own } from "./fields";
import { equal } from "./immutable";

/** What a merge needs to know of one place in a value. `shape/layout.ts` makes it from a schema. */
export interface Layout {
  /** The layout of what `parent`, the value at this place, holds at `key`. */
  at(key: string | number, parent: unknown): Layout;
  /** The field that tells apart the objects at this place. */
  identifier: string;
  /** Differs for objects that are not of one kind, as two members of a union are. */
  kindOf(value: Fields): unknown;
  /** The server sets this value, so a difference in it is nobody's edit. */
  isReadonly?: boolean;
  /** A list whose places each have a meaning of their own, so that it has no items to match. */
  isTuple?: boolean;
}

/** For a value that no schema describes. */
export const PLAIN_LAYOUT: Layout = { at: () => PLAIN_LAYOUT, identifier: "id", kindOf: () => undefined };

export function keysOf(...objects: Fields[]): string[] {
  return [...new Set(objects.flatMap(Object.keys))];
}

/** Like `equal`, but blind to what the server sets. */
export function isUnedited(before: unknown, after: unknown, layout: Layout): boolean {
  if (equal(before, after)) return true;
  if (isList(before) && isList(after)) {
    const isSameItem = (item: unknown, index: number): boolean =>
      isUnedited(item, after[index], layout.at(index, before));
    return before.length === after.length && before.every(isSameItem);
  }
  if (!isPlain(before) || !isPlain(after)) return false;
  return keysOf(before, after).every((key) => {
    const inner = layout.at(key, before);
    const isIgnored = inner.isReadonly && key !== layout.identifier;
    return isIgnored || isUnedited(own(before, key), own(after, key), inner);
  });
}

/** True when `stored` is what a server makes of `given`: it has all of that, and perhaps ids and defaults too. */
export function isStoredFormOf(given: unknown, stored: unknown, layout: Layout): boolean {
  if (given === undefined || equal(given, stored)) return true;
  if (isList(given) && isList(stored)) {
    const hasItem = (item: unknown, index: number): boolean =>
      isStoredFormOf(item, stored[index], layout.at(index, given));
    return given.length === stored.length && given.every(hasItem);
  }
  if (!isPlain(given) || !isPlain(stored)) return false;
  return Object.entries(given).every(([key, value]) => {
    const inner = layout.at(key, given);
    const isLeftToServer = key === layout.identifier ? value == null : inner.isReadonly;
    return isLeftToServer || isStoredFormOf(value, own(stored, key), inner);
  });
}
