import { type Cell, initialValue } from "../model/cell";
import { applyChange } from "../model/change";
import type { Destination } from "../model/destination";
import type { OptimisticScope, OptimisticStore } from "./context";
import { type Guess, guessChange } from "./guess";
import { addLayer, everyCell, type Layer, removeLayer, rewriteLayers, showLayers } from "./layers";
import { changeWithRealIds, createTemporaryId } from "./temporary-ids";

/** An optimistic write, from its call to its end. */
export interface PendingWrite {
  layers: readonly Layer[];
  /** Takes the layers off for the commit that follows. `createdIds` are the real ids of the rows that it added. */
  confirm(createdIds: readonly unknown[]): void;
  /** Shows the models without it. */
  end(failed: boolean): void;
}

/** In the same step as the create's commit, so that a pending edit or delete never lets go of its row. */
function bindIds(scope: OptimisticScope, temporaryIds: readonly unknown[], realIds: readonly unknown[]): void {
  temporaryIds.forEach((id, index) => {
    scope.temporaryIds.get(String(id))!.realId = realIds[index];
  });
  everyCell(scope, (_, cell) => rewriteLayers(cell, ({ change }) => changeWithRealIds(scope, change)));
}

/** Makes the layers for a write. It throws now, if it is going to, and not at some later commit under them. */
export function createPendingWrite(
  store: OptimisticStore,
  destinations: readonly Destination[],
  guess: Omit<Guess, "idOfNewRow">,
  ended: Promise<unknown>,
): PendingWrite {
  const { scope } = store;
  const temporaryIds: unknown[] = [];
  function idOfNewRow(cell: Cell, index: number): unknown {
    temporaryIds[index] ??= createTemporaryId(scope, cell, ended);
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
    confirm(createdIds) {
      layers.forEach(removeLayer);
      if (temporaryIds.length) bindIds(scope, temporaryIds, createdIds);
    },
    end(failed) {
      layers.forEach(removeLayer);
      everyCell(scope, (owner, cell) => showLayers(owner, cell, failed ? "rollback" : "confirm"));
    },
  };
}
