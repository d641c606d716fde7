import { equal } from "../data/immutable";
import { type Cell, confirmedValue, type Overlay, show } from "../model/cell";
import { applyChange, type Change } from "../model/change";
import { type ChangedRows, rowsNamedBy } from "../model/changed-rows";
import { type ModelStore, mutate, type Write } from "../model/commit";

/** One pending write to one model. */
export interface Layer extends Write {
  /** The rows that it names. */
  rows?: ChangedRows;
}

export function applyLayers(cell: Cell, value: unknown, layers: readonly Layer[]): unknown {
  return layers.reduce((next, { change }) => applyChange(cell, next, change), value);
}

/** The pending writes to one model. */
interface Layers extends Overlay {
  /** Oldest first. */
  all: Layer[];
  /** The rows whose layers have changed since the model was last shown. */
  outdated: ChangedRows;
}

export function layersOn(cell: Cell): Layers | undefined {
  return cell.overlay as Layers | undefined;
}

function outdate(layers: Layers, rows: ChangedRows): void {
  layers.outdated = rows && layers.outdated?.concat(rows);
}

function createLayers(cell: Cell): Layers {
  const layers: Layers = {
    all: [],
    outdated: [],
    apply(confirmed, changedRows) {
      outdate(layers, changedRows);
      const { all, outdated: changed } = layers;
      layers.outdated = [];
      if (!all.length) {
        cell.overlay = undefined;
        return { shown: confirmed, changed };
      }
      const shown = changed && cell.rules?.showRows?.(confirmed, changed);
      return shown ? { shown, changed } : { shown: applyLayers(cell, confirmed, all), changed: undefined };
    },
  };
  return layers;
}

// None of the next four shows anything. That is left to the commit that follows, or to `showLayers`.

function setChange(layers: Layers, layer: Layer, change: Change): void {
  layer.change = change;
  layer.rows = rowsNamedBy(layer.cell, change);
  outdate(layers, layer.rows);
}

export function addLayer(layer: Layer): void {
  const layers = layersOn(layer.cell) ?? createLayers(layer.cell);
  layer.cell.overlay = layers;
  layers.all.push(layer);
  setChange(layers, layer, layer.change);
}

export function removeLayer(layer: Layer): void {
  const layers = layersOn(layer.cell);
  if (!layers?.all.includes(layer)) return;
  layers.all = layers.all.filter((other) => other !== layer);
  outdate(layers, layer.rows);
}

/** Gives a model's layers new changes, in their places. */
export function rewriteLayers(cell: Cell, rewrite: (layer: Layer) => Change): void {
  const layers = layersOn(cell);
  for (const layer of layers?.all ?? []) {
    const change = rewrite(layer);
    if (equal(change, layer.change)) continue;
    outdate(layers!, layer.rows);
    setChange(layers!, layer, change);
  }
}

/** Shows a model whose layers have changed, in a Harlem mutation of that name. */
export function showLayers(store: ModelStore, cell: Cell, name: string, payload?: unknown): void {
  const layers = layersOn(cell);
  if (!layers || layers.outdated?.length === 0) return;
  mutate({ store, cell }, name, payload, () => show(cell, confirmedValue(cell), []));
}
