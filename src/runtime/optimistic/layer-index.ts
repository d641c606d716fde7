import type { Cell } from "../model/cell";
import type { Change } from "../model/change";
import { type ChangedRows, type RowAddress, rowsNamedBy } from "../model/changed-rows";
import { idKey } from "../model/identifier";
import type { Layer } from "./layers";

/** Each is derived from its change, and freed with it. */
const namedRows = /* @__PURE__ */ new WeakMap<Change, ChangedRows>();

/** The rows that a layer names. */
export function rowsOfLayer({ cell, change }: Pick<Layer, "cell" | "change">): ChangedRows {
  if (!namedRows.has(change)) namedRows.set(change, rowsNamedBy(cell, change));
  return namedRows.get(change);
}

function idsOf(layer: Layer): Set<unknown> {
  return new Set(rowsOfLayer(layer)?.map(({ id }) => idKey(id)) ?? [undefined]);
}

/** A model's layers by the ids that they name. An offline queue may put thousands of layers on one model. */
class LayerIndex {
  /** Under `undefined` are those that name no rows. Each list is oldest first. */
  readonly byId = new Map<unknown, Layer[]>();

  constructor(private readonly cell: Cell) {
    for (const layer of cell.layers as Layer[]) this.append(layer);
  }

  private append(layer: Layer): void {
    for (const id of idsOf(layer)) this.byId.set(id, [...(this.byId.get(id) ?? []), layer]);
  }

  add(layer: Layer): void {
    const { layers } = this.cell;
    this.append(layer);
    if (layer === layers.at(-1)) return;
    // A layer that was rewritten has kept its place.
    for (const id of idsOf(layer)) this.byId.get(id)!.sort((one, other) => layers.indexOf(one) - layers.indexOf(other));
  }

  remove(layer: Layer): void {
    for (const id of idsOf(layer)) {
      const others = this.byId.get(id)!.filter((other) => other !== layer);
      if (others.length) this.byId.set(id, others);
      else this.byId.delete(id);
    }
  }
}

function layersById(cell: Cell): ReadonlyMap<unknown, Layer[]> {
  cell.layerIndex ??= new LayerIndex(cell);
  return (cell.layerIndex as LayerIndex).byId;
}

/** The optimistic writes to a row that are on their way. */
export function layersOfRow(cell: Cell, { group, id }: RowAddress): Layer[] {
  const layers = layersById(cell).get(idKey(id)) ?? [];
  return layers.filter(({ change }) => change.key === group);
}

/** False when a layer may touch any row. */
export function namesAllRows(cell: Cell): boolean {
  return !layersById(cell).has(undefined);
}
