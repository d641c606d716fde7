import { isPlain } from "./fields";

export { ENTRIES, fromEntries } from "./entries";

/** The reducer for `ENTRIES`. */
export function toEntries(value: unknown): unknown {
  return isPlain(value) && Object.hasOwn(value, "__proto__") && Object.entries(value);
}
