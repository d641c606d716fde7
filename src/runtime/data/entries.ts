// What a browser needs to read a payload. It is in every app's entry chunk, so it imports nothing.

/** devalue refuses an object with a key named `__proto__`. Under this type name it travels as a list of entries. */
export const ENTRIES = "ShapestoreEntries";

export function fromEntries(entries: [string, unknown][]): unknown {
  return Object.fromEntries(entries);
}
