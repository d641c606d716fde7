import { isPlain } from "./fields";

// devalue refuses an object with a key named `__proto__`. Under this type name it travels as a list of entries.

export const ENTRIES = "ShapestoreEntries";

export function toEntries(value: unknown): unknown {
  return isPlain(value) && Object.hasOwn(value, "__proto__") && Object.entries(value);
}

export function fromEntries(entries: [string, unknown][]): unknown {
  return Object.fromEntries(entries);
}
