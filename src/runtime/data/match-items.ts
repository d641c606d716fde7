import { type Fields, isPlain, own } from "./fields";
import { equal } from "./immutable";
import { stableKey } from "./key";

// Finding the items of one list in another version of that list.

/** For each item of one list: its index in the other, or -1. */
export type Matches = number[];

export interface MatchOptions {
  /** The other list is the reply to saving this one. Its ids replace stand-ins like 0, and may all be new. */
  isReply?: boolean;
  /** The other list is an edit of this one, so an item without an id has none there either. */
  isEdit?: boolean;
}

function idTextOf(item: Fields, identifier: string): string | undefined {
  const id = own(item, identifier);
  return id == null ? undefined : stableKey(id);
}

/** True for lists of objects among which the identifier is in use. Any other list is one value. */
export function haveIdentifiers(lists: readonly (readonly unknown[])[], identifier: string): boolean {
  const items = lists.flat();
  return items.every(isPlain) && items.some((item) => own(item, identifier) != null);
}

/** True when no id names two items. New items may share a stand-in like 0. */
export function hasUniqueIds(items: readonly Fields[], identifier: string): boolean {
  const ids = items.filter((item) => own(item, identifier)).map((item) => idTextOf(item, identifier));
  return new Set(ids).size === ids.length;
}

/** The share of an item's fields, but for its id, that `other` has too. */
function likeness(item: Fields, other: Fields, identifier: string): number {
  const keys = Object.keys(item).filter((key) => key !== identifier && item[key] !== undefined);
  return keys.filter((key) => equal(item[key], own(other, key))).length / (keys.length || 1);
}

/** Matches items by their ids. One that has no id yet is the likest of those left, and among equals the first. */
export function matchItems(
  items: readonly Fields[],
  others: readonly Fields[],
  identifier: string,
  { isReply, isEdit }: MatchOptions = {},
): Matches {
  const matches = items.map(() => -1);
  const free = new Set(others.keys());
  function pair(index: number, otherIndex: number | undefined): void {
    if (otherIndex === undefined || matches[index]! >= 0 || !free.has(otherIndex)) return;
    matches[index] = otherIndex;
    free.delete(otherIndex);
  }

  const positions = new Map(others.map((other, index) => [other, index]));
  items.forEach((item, index) => pair(index, positions.get(item)));

  const byId = new Map<string | undefined, number[]>();
  for (const index of free) {
    const id = idTextOf(others[index]!, identifier);
    if (id !== undefined) byId.set(id, [...(byId.get(id) ?? []), index]);
  }
  items.forEach((item, index) => {
    if (matches[index]! < 0) pair(index, byId.get(idTextOf(item, identifier))?.shift());
  });

  const candidates: { index: number; otherIndex: number; score: number }[] = [];
  items.forEach((item, index) => {
    const id = own(item, identifier);
    const lacksId = isReply ? !id : id == null;
    if (matches[index]! >= 0 || !(lacksId || isReply)) return;
    for (const otherIndex of free) {
      const other = others[otherIndex]!;
      const score = likeness(item, other, identifier);
      const isPossible = lacksId ? !isEdit || own(other, identifier) == null : score > 0.5;
      if (isPossible) candidates.push({ index, otherIndex, score });
    }
  });
  for (const { index, otherIndex } of candidates.sort((a, b) => b.score - a.score)) pair(index, otherIndex);
  return matches;
}
