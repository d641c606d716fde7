import type { Fields } from "../data/fields";
import { requireIdentifier } from "../model/change";
import { idKey } from "../model/row-index";
import { realId } from "../optimistic/temporary-ids";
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
  const unresolved = new Set<unknown>();
  const firstIds = new Map<unknown, unknown>();

  return (row) => {
    const id = (row as Fields)[field];
    if (scope.temporaryIds.has(String(id))) unresolved.add(id);
    for (const temporary of unresolved) {
      const real = realId(scope, temporary);
      if (real === temporary) continue;
      firstIds.set(idKey(real), temporary);
      unresolved.delete(temporary);
    }
    return String(firstIds.get(idKey(id)) ?? idKey(id));
  };
}
