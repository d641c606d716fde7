import { isPlain } from "../data/fields";
import { type Cell, initialValue } from "../model/cell";
import { applyChange } from "../model/change";
import type { Destination } from "../model/destination";
import type { OptimisticStore } from "./context";
import { type Guess, guessChange } from "./guess";
import { addLayer, everyCell, type Layer, removeLayer, showLayers } from "./layers";
import { bindRealId, createTemporaryId } from "./temporary-ids";

/** A write that is shown before its reply: an optimistic one, or one in the offline queue. */
export interface PendingWrite {
  layers: readonly Layer[];
  /** Takes the layers off for the commit that follows. `createdIds` are the real ids of the rows that it added. */
  confirm(createdIds: readonly unknown[]): void;
  /** Shows the models without it. */
  end(failed: boolean): void;
}

/**
 * Makes the layers for a write. It throws now, if it is going to, and not at some later commit under them. A write that
 * was shown before brings the `temporaryIds` of its new rows. Those that are missing are added to that list.
 */
export function createPendingWrite(
  store: OptimisticStore,
  destinations: readonly Destination[],
  guess: Omit<Guess, "idOfNewRow">,
  ended: Promise<unknown>,
  temporaryIds: unknown[] = [],
): PendingWrite {
  const { scope } = store;
  /** For each new row, the field that holds its temporary id. */
  const temporaryFields: string[] = [];
  function idOfNewRow(cell: Cell, field: string, index: number): unknown {
    temporaryFields[index] = field;
    temporaryIds[index] ??= createTemporaryId(scope, cell, field, ended);
    return temporaryIds[index];
  }

  const layers = destinations.flatMap((destination): Layer[] => {
    const { cell } = destination;
    const change = guessChange(destination, { ...guess, idOfNewRow });
    if (change) applyChange(cell, initialValue({ ...cell.definition, options: {} }), change);
    return change ? [{ store, cell, change }] : [];
  });
  layers.forEach(addLayer);

  return {
    layers,
    // In the same step as the create's commit, so that a pending edit or delete never lets go of its row.
    confirm(createdIds) {
      layers.forEach(removeLayer);
      temporaryFields.forEach((field, index) => {
        const id = createdIds[index];
        bindRealId(scope, temporaryIds[index], isPlain(id) ? id[field] : id);
      });
    },
    end(failed) {
      layers.forEach(removeLayer);
      everyCell(scope, (owner, cell) => showLayers(owner, cell, failed ? "rollback" : "confirm"));
    },
  };
}
