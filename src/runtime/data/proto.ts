import { isPlain } from "./fields";

/** The reducer for `ENTRIES`. */
export function toEntries(value: unknown): unknown {
  return isPlain(value) && Object.hasOwn(value, "__proto__") && Object.entries(value);
}
