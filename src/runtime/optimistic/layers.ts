import { equal } from "../data/immutable";
import { type Cell, confirmedValue, show } from "../model/cell";
import type { Change } from "../model/change";
import { type ModelStore, mutate, type Write } from "../model/commit";
import type { OptimisticScope } from "./context";

/** One pending write to one model. */
export interface Layer extends Write {
  /** The parent that its URL names, in a nested resource. */
  parent?: string;
  /** The temporary ids in it, as text, where those are known. A long queue then need not be searched for each. */
  temporaryIds?: readonly string[];
}

// None of the next three shows anything. That is left to the commit that follows, or to `showLayers`.

export function addLayer(layer: Layer): void {
  const { cell, change } = layer;
  cell.layers.push(layer);
  cell.layerIndex?.add(layer);
  cell.unshown.push(change);
}

export function removeLayer(layer: Layer): void {
  const { cell, change } = layer;
  const at = cell.layers.indexOf(layer);
  if (at < 0) return;
  cell.layers.splice(at, 1);
  cell.layerIndex?.remove(layer);
  cell.unshown.push(change);
}

/** Gives a model's layers new changes, in their places. */
export function rewriteLayers(cell: Cell, rewrite: (layer: Layer) => Change): void {
  for (const layer of cell.layers as Layer[]) {
    const change = rewrite(layer);
    if (equal(change, layer.change)) continue;
    cell.unshown.push(layer.change, change);
    cell.layerIndex?.remove(layer);
    layer.change = change;
    cell.layerIndex?.add(layer);
  }
}

/** Shows a model whose layers have changed, in a Harlem mutation of that name. */
export function showLayers(store: ModelStore, cell: Cell, name: string, payload?: unknown): void {
  if (cell.unshown.length) mutate({ store, cell }, name, payload, () => show(cell, confirmedValue(cell), []));
}

export function everyCell(scope: OptimisticScope, visit: (store: ModelStore, cell: Cell) => void): void {
  for (const store of scope.stores.values()) for (const cell of Object.values(store.cells)) visit(store, cell);
}
