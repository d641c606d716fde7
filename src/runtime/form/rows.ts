import { toRaw } from "vue";
import { type Fields, isList, isPlain, mapFields, own } from "../data/fields";
import { copy } from "../data/immutable";
import type { Layout } from "../data/layout";
import { haveIdentifiers, type Matches, matchItems } from "../data/match-items";

// A form keeps its values several times: as typed, as saved and as sent. The rows of a list move about, so each has a
// key which its copies share.

export type Path = readonly string[];

export interface RowKeys {
  keyOf(this: void, row: object): number;
  /** Gives a new object the key of the one that it stands for, and returns it. */
  inherit<Value extends object>(value: Value, like: object): Value;
  /** A deep copy, whose rows have the keys of the same rows in `like`. */
  copyAs<Value>(value: Value, like: unknown, layout: Layout): Value;
  /** The index in `other` of the item that `list` has at `index`, or -1. Plain values go by their value. */
  indexIn(other: unknown, list: readonly unknown[], index: number): number;
  /** The path in `to` of what `from` has at `path`. There is none when its row is not in `to`. */
  follow(path: Path, from: unknown, to: unknown): Path | undefined;
}

/** For each item of `list`, the index of the same row in an earlier version. Without identifiers, places decide. */
export function matchRows(list: readonly unknown[], earlier: unknown, layout: Layout): Matches {
  if (!isList(earlier)) return list.map(() => -1);
  const { identifier } = layout.at(0, list);
  if (layout.isTuple || !haveIdentifiers([list, earlier], identifier)) {
    return list.map((_, index) => (index < earlier.length ? index : -1));
  }
  const later = matchItems(earlier as Fields[], list as Fields[], identifier, { isReply: true });
  const matches = list.map(() => -1);
  later.forEach((index, earlierIndex) => {
    if (index >= 0) matches[index] = earlierIndex;
  });
  return matches;
}

export function createRowKeys(): RowKeys {
  const keys = new WeakMap<object, number>();
  /** Where each row first is in a list. The lists that are searched never change. */
  const positions = new WeakMap<object, Map<unknown, number>>();
  let count = 0;

  function keyOf(row: object): number {
    const raw = toRaw(row);
    if (!keys.has(raw)) {
      count++;
      keys.set(raw, count);
    }
    return keys.get(raw)!;
  }

  function inherit<Value extends object>(value: Value, like: object): Value {
    keys.set(value, keyOf(like));
    return value;
  }

  function copyAs<Value>(value: Value, like: unknown, layout: Layout): Value;
  function copyAs(value: unknown, like: unknown, layout: Layout): unknown {
    if (isList(value)) {
      const matches = matchRows(value, like, layout);
      const likeItem = (index: number): unknown => (like as unknown[] | undefined)?.[matches[index]!];
      return value.map((item, index) => copyAs(item, likeItem(index), layout.at(index, value)));
    }
    if (!isPlain(value)) return copy(value);
    const row = mapFields(value, (item, key) =>
      typeof item === "object" ? copyAs(item, own(like as Fields, key), layout.at(key, value)) : item,
    );
    return isPlain(like) ? inherit(row, like) : row;
  }

  const identify = (item: unknown): unknown => (isPlain(item) ? keyOf(item) : String(item));

  function indexIn(other: unknown, list: readonly unknown[], index: number): number {
    if (!isList(other)) return -1;
    const wanted = identify(list[index]);
    if (index < other.length && identify(other[index]) === wanted) return index;
    if (!positions.has(other)) {
      positions.set(other, new Map(other.map((item, at) => [identify(item), at] as const).reverse()));
    }
    return positions.get(other)!.get(wanted) ?? -1;
  }

  function follow([key, ...rest]: Path, from: unknown, to: unknown): Path | undefined {
    if (key === undefined) return [];
    const moved = isList(from) ? String(indexIn(to, from, +key)) : key;
    const below = moved === "-1" ? undefined : follow(rest, own(from as Fields, key), own(to as Fields, moved));
    return below && [moved, ...below];
  }

  return { keyOf, inherit, copyAs, indexIn, follow };
}
