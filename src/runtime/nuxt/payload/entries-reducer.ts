import { type Fields, isList, isPlain } from "../../data/fields";

/** Nuxt's reducers take an object with one of these keys for a ref, a reactive object, an error or an island. */
function looksLikeNuxts(value: Fields): boolean {
  return ["__v_isRef", "__v_isReactive", "__v_raw", "__nuxt_error", "__nuxt_island"].some((key) =>
    Object.hasOwn(value, key),
  );
}

function collect(value: unknown, found: Set<unknown>): Set<unknown> {
  if (!value || typeof value !== "object" || found.has(value)) return found;
  found.add(value);
  const isCollection = isList(value) || value instanceof Map || value instanceof Set;
  if (!isCollection && !isPlain(value)) return found;
  for (const item of isCollection ? value : Object.values(value)) collect(item, found);
  return found;
}

/**
 * Sends an object as a list of entries if devalue would refuse it, for its key `__proto__`, or if it is a store's data
 * that Nuxt would mistake for its own. `storeData` returns the stores' parts of the payload.
 */
export function createEntriesReducer(storeData: () => unknown): (value: unknown) => unknown {
  let ours: Set<unknown> | undefined;

  function isMistaken(value: Fields): boolean {
    if (!looksLikeNuxts(value)) return false;
    ours ??= collect(storeData(), new Set());
    return ours.has(value);
  }
  return (value) => isPlain(value) && (Object.hasOwn(value, "__proto__") || isMistaken(value)) && Object.entries(value);
}
