import type { Run } from "../../../action/context";
import { type Fields, toList } from "../../../data/fields";
import { SERVER } from "../../../diagnostics/environment";
import type { RowAddress } from "../../../model/changed-rows";
import type { Write } from "../../../model/commit";
import { idKey, type Rows } from "../../../model/row-index";
import { rowsOfLayer } from "../../../optimistic/layer-index";
import { addLayer, type Layer, removeLayer, rewriteLayers, showLayers } from "../../../optimistic/layers";
import { type ListState, type ResourceCache, rowAt } from "../cache";
import { idBeforeRename } from "./identity";

// A list that is read while a create is on its way may hold the new row already, under an id that only the create's
// reply can tell. So the rows that nobody knew before are hidden until that reply, or the row would show twice.

/** How long new rows wait for the reply to an optimistic create, since one of them may be its echo. */
export const HOLD_BACK_MS = 10_000;

/** A create that is shown under a temporary id. */
export interface PendingCreate {
  layer: Layer;
  parent?: string;
  /** The layers that hide rows which may be this one, as the server has it. */
  heldBack: Layer[];
  timer?: ReturnType<typeof setTimeout>;
}

function release(cache: ResourceCache, run: Run): void {
  const create = cache.pendingCreates.get(run);
  clearTimeout(create?.timer);
  create?.heldBack.forEach(removeLayer);
  cache.pendingCreates.delete(run);
}

export function trackCreate(cache: ResourceCache, run: Run, layer: Layer, parent: string | undefined): void {
  const isTemporary = ({ id }: RowAddress): boolean => cache.store.scope.temporaryIds.has(String(id));
  if (layer.change.mode !== "add" || !rowsOfLayer(layer)?.some(isTemporary)) return;
  cache.pendingCreates.set(run, { layer, parent, heldBack: [] });
  run.onEnd.push(() => release(cache, run));
}

/** Call it just before a create's reply is committed. A row that this create has turned out to be is no other's. */
export function releaseEchoes(
  cache: ResourceCache,
  run: Run,
  group: string | undefined,
  ids: readonly unknown[],
): void {
  release(cache, run);
  const heldBack = [...cache.pendingCreates.values()]
    .flatMap((create) => create.heldBack)
    .filter(({ change }) => change.key === group);
  const isOther = (row: Fields): boolean => !ids.map(idKey).includes(idKey(row[cache.rows.identifier!]));
  rewriteLayers(cache.rows, (layer) =>
    heldBack.includes(layer) ? { ...layer.change, value: (layer.change.value as Rows).filter(isOther) } : layer.change,
  );
}

function sharesText(row: Fields, pending: Fields): boolean {
  return Object.entries(pending).some(([key, value]) => value && typeof value === "string" && row[key] === value);
}

/**
 * Call it just before a page is committed. One that was never loaded may be all new rows, and must not stay empty. Of
 * several there, only those wait that share a text with the pending row.
 */
export function holdBackEchoes(cache: ResourceCache, list: ListState, { change }: Write, isRefresh: boolean): void {
  const { store, rows: cell } = cache;
  function isUnknown(row: Fields): boolean {
    const address = { group: change.key, id: row[cell.identifier!] };
    return !rowAt(cache, address) && idBeforeRename(cache, address) === undefined;
  }

  for (const [run, create] of cache.pendingCreates) {
    const pending = create.layer.change;
    const isOfOtherParent = create.parent !== undefined && list.parent !== undefined && create.parent !== list.parent;
    if (pending.key !== change.key || isOfOtherParent) continue;
    const unknown = (toList(change.value) as Rows).filter(isUnknown);
    const looksAlike = (row: Fields): boolean =>
      (toList(pending.value) as Rows).some((other) => sharesText(row, other));
    const echoes = isRefresh || unknown.length === 1 ? unknown : unknown.filter(looksAlike);
    if (!echoes.length) continue;

    const layer: Layer = { store, cell, change: { mode: "remove", key: change.key, value: echoes } };
    addLayer(layer);
    create.heldBack.push(layer);
    if (SERVER) continue;
    create.timer ??= setTimeout(() => {
      release(cache, run);
      showLayers(store, cell, "release");
    }, HOLD_BACK_MS);
  }
}
