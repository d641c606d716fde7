import { filterFields, mapFields } from "../data/fields";
import { restoreState } from "../extensions/persist/restore";
import { type Cell, confirmedValue } from "../model/cell";
import type { StoreIdentity, StoreInstance } from "../scope/instance";
import { destroyStore, type Scope } from "../scope/scope";
import { objectOf } from "../shape/members";
import { zero } from "../shape/zero";
import { instanceIn } from "../store/build";
import { checkValue } from "../store/check";

/** The rows that still fit the edited shape. A field that is new gets its zero value, so that adding one loses no row. */
function whatFits(cell: Cell, old: Cell | undefined): unknown {
  if (old?.kind !== cell.kind) return confirmedValue(cell);
  const oldFields = objectOf(old.definition.shape).shape;
  const added = filterFields(objectOf(cell.definition.shape).shape, (_, key) => !(key in oldFields));
  const zeros = mapFields(added, (field) => zero(field));
  const { value = confirmedValue(cell) } = checkValue(cell, confirmedValue(old), zeros);
  return value;
}

/**
 * Lets a store that was defined again by a hot update take the old one's place. Returns the function to call before
 * each update: two definitions with no update between them are still two stores with one name.
 */
export function allowHotReload(scope: Scope): () => void {
  const updates: number[] = [];
  const generation = ({ created = 0 }: StoreIdentity): number => updates.filter((time) => time <= created).length;

  scope.replace = (old, definition): StoreInstance | undefined => {
    const newer = generation(definition) - generation(old.definition);
    // A module that the update did not reach still holds the old definition.
    if (newer <= 0) return newer ? old : undefined;
    destroyStore(old);
    const store = instanceIn(scope, definition);
    restoreState(
      store,
      mapFields(store.cells, (cell, key) => whatFits(cell, old.cells[key])),
    );
    return store;
  };
  return () => {
    updates.push(performance.now());
  };
}
