import type { Cell } from "../model/cell";
import type { Change } from "../model/change";
import { type ChangedRows, type RowAddress, rowsNamedBy } from "../model/changed-rows";
import { idKey } from "../model/identifier";
import type { Layer } from "./layers";

/** A model's layers by the ids that they name. An offline queue may put thousands of layers on one model. */
interface LayerIndex {
  /** The layers that it knows, each with the change that it had then. */
  layers: readonly Layer[];
  changes: Change[];
  /** Each change to the layers adds to the cell's `unshown`, so these two tell whether there was one. */
  unshown?: Change[];
  unshownCount?: number;
  /** Under `undefined` are those that name no rows. */
  byId: Map<unknown, Layer[]>;
}

/** Each is derived from what it hangs on, and freed with it. */
const indexes = /* @__PURE__ */ new WeakMap<Cell, LayerIndex>();
const namedRows = /* @__PURE__ */ new WeakMap<Change, ChangedRows>();

/** The rows that a layer names. */
export function rowsOfLayer({ cell, change }: Pick<Layer, "cell" | "change">): ChangedRows {
  if (!namedRows.has(change)) namedRows.set(change, rowsNamedBy(cell, change));
  return namedRows.get(change);
}

/** Layers only leave, change in place, or come at the end. So one walk along both lists finds what is new. */
function catchUp(cell: Cell, { layers: known, changes, byId }: LayerIndex): void {
  const layers = cell.layers as Layer[];
  const idsOf = (change: Change): Iterable<unknown> =>
    new Set(rowsOfLayer({ cell, change })?.map(({ id }) => idKey(id)) ?? [undefined]);
  function add(layer: Layer): void {
    for (const id of idsOf(layer.change)) byId.set(id, [...(byId.get(id) ?? []), layer]);
  }
  function remove(layer: Layer, change: Change): void {
    for (const id of idsOf(change)) {
      const others = byId.get(id)!.filter((other) => other !== layer);
      if (others.length) byId.set(id, others);
      else byId.delete(id);
    }
  }

  let next = 0;
  known.forEach((layer, at) => {
    const stays = layers[next] === layer;
    if (stays) next++;
    if (stays && layer.change === changes[at]) return;
    remove(layer, changes[at]!);
    if (!stays) return;
    add(layer);
    for (const id of idsOf(layer.change)) byId.get(id)!.sort((a, b) => layers.indexOf(a) - layers.indexOf(b));
  });
  layers.slice(next).forEach(add);
}

function layersById(cell: Cell): LayerIndex["byId"] {
  const { unshown } = cell;
  const layers = cell.layers as Layer[];
  const index: LayerIndex = indexes.get(cell) ?? { layers: [], changes: [], byId: new Map() };
  if (index.unshown === unshown && index.unshownCount === unshown.length) return index.byId;
  catchUp(cell, index);
  const changes = layers.map(({ change }) => change);
  indexes.set(cell, { layers, changes, unshown, unshownCount: unshown.length, byId: index.byId });
  return index.byId;
}

/** The optimistic writes to a row that are on their way. */
export function layersOfRow(cell: Cell, { group, id }: RowAddress): Layer[] {
  return (
    layersById(cell)
      .get(idKey(id))
      ?.filter(({ change }) => change.key === group) ?? []
  );
}

/** False when a layer may touch any row. */
export function namesAllRows(cell: Cell): boolean {
  return !layersById(cell).has(undefined);
}
