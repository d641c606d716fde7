import { type Fields, isPlain } from "./fields";

function withSortedKeys(fields: Fields): Fields {
  const keys = Object.keys(fields);
  return keys.length < 2 ? fields : Object.fromEntries(keys.sort().map((key) => [key, fields[key]]));
}

/** The same text for equal values, whatever the order of their keys, and for `7` and `"7"`. */
export function stableKey(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (isPlain(item)) return withSortedKeys(item);
    if (item instanceof Map || item instanceof Set || item instanceof URLSearchParams) return [...item];
    return typeof item === "number" || typeof item === "bigint" ? String(item) : item;
  });
}

/** Stands for a text where that must not be shown: its 32-bit FNV-1a hash. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (const character of text) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x1000193);
  return String(hash);
}
