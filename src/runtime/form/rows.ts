import { toRaw } from "vue";
import { type Fields, isList, isPlain, mapFields, own } from "../data/fields";
import { copy } from "../data/immutable";

// A form keeps its values three times: as typed, as saved and as sent. The rows of a list move about, so each has a key
// which its copies share.

export type Path = readonly string[];

export interface RowKeys {
  keyOf(this: void, row: object): number;
  /** A deep copy, whose rows have the keys of the rows in the same places of `like`. */
  copyAs<Value>(value: Value, like: unknown): Value;
  /** The index in `other` of the item that `list` has at `index`, or -1. Plain values go by their value. */
  indexIn(other: unknown, list: readonly unknown[], index: number): number;
  /** The path in `to` of what `from` has at `path`. There is none when its row is not in `to`. */
  follow(path: Path, from: unknown, to: unknown): Path | undefined;
}

export function createRowKeys(): RowKeys {
  const keys = new WeakMap<object, number>();
  let count = 0;

  function keyOf(row: object): number {
    const raw = toRaw(row);
    if (!keys.has(raw)) {
      count++;
      keys.set(raw, count);
    }
    return keys.get(raw)!;
  }

  function copyAs<Value>(value: Value, like: unknown): Value;
  function copyAs(value: unknown, like: unknown): unknown {
    const copyItem = (item: unknown, key: string | number): unknown => copyAs(item, own(like as Fields, key as string));
    if (isList(value)) return value.map(copyItem);
    if (!isPlain(value)) return copy(value);
    const row = mapFields(value, copyItem);
    if (isPlain(like)) keys.set(row, keyOf(like));
    return row;
  }

  function indexIn(other: unknown, list: readonly unknown[], index: number): number {
    const identify = (item: unknown): unknown => (isPlain(item) ? keyOf(item) : String(item));
    const identities = isList(other) ? other.map(identify) : [];
    const wanted = identify(list[index]);
    return identities[index] === wanted ? index : identities.indexOf(wanted);
  }

  function follow([key, ...rest]: Path, from: unknown, to: unknown): Path | undefined {
    if (key === undefined) return [];
    const moved = isList(from) ? String(indexIn(to, from, +key)) : key;
    const below = moved === "-1" ? undefined : follow(rest, own(from as Fields, key), own(to as Fields, moved));
    return below && [moved, ...below];
  }

  return { keyOf, copyAs, indexIn, follow };
}
