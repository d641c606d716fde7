import type { Fields } from "../data/fields";
import { requireIdentifier } from "../model/change";
import { idKey, idOf } from "../model/identifier";
import { hasTemporaryId, realId } from "../optimistic/temporary-ids";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";
import type { ListKey } from "./use-rows";

/**
 * Returns a function that gives each row its key for `v-for`. An optimistic row keeps its key when it gets its real
 * id, so its inputs keep their focus.
 * @example const keyOf = useRowKey(books, "rows"); // <li v-for="book in rows" :key="keyOf(book)">
 */
export function useRowKey<Of extends AnyStore>(store: Of, modelKey: ListKey<Of>): (row: object) => string;
export function useRowKey(store: AnyStore, modelKey: string): (row: object) => string {
  const instance = instanceOf(store);
  const { scope } = instance;
  const field = requireIdentifier(memberOf(instance, "model", instance.cells, modelKey));
  // Only those that were shown here count: another store's row may get the same real id.
  const unresolved = new Map<unknown, unknown>();
  const firstIds = new Map<unknown, unknown>();

  return (row) => {
    const id = idOf(row as Fields, field);
    if (hasTemporaryId(scope, id)) unresolved.set(idKey(id), id);
    for (const [key, temporary] of unresolved) {
      const real = realId(scope, temporary);
      if (idKey(real) === key) continue;
      firstIds.set(idKey(real), key);
      unresolved.delete(key);
    }
    return String(firstIds.get(idKey(id)) ?? idKey(id));
  };
}
