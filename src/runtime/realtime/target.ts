import type { Fields } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { type Cell, confirmedValue } from "../model/cell";
import { requireIdentifier } from "../model/change";
import { type RowAddress, rowsIn } from "../model/changed-rows";
import { rowWithId } from "../model/row-index";
import { findCache, type ResourceCache } from "../resource/index";
import { type StoreInstance, unknownKey } from "../scope/instance";

/** The list that events are for. */
export interface Target {
  store: StoreInstance;
  cell: Cell;
  where: string;
  /** Absent for a plain store's list. */
  cache?: ResourceCache;
}

function checkTarget({ store, cell, where, cache }: Target, model: string): void {
  if (!cell) throw unknownKey(where, "model", model, store.model);
  if (!cache && cell.kind !== "list") {
    throw new TypeError(at(where, `the model "${model}" is no list.`, "Name one that is, in the option model."));
  }
  requireIdentifier(cell);
}

export function findTarget(store: StoreInstance, model: string): Target {
  const cache = model === "rows" ? findCache(store) : undefined;
  const target = { store, cell: store.cells[model]!, where: `${store.name}.realtime`, cache };
  if (EXPLAINS) checkTarget(target, model);
  return target;
}

export function cachedRow({ cell }: Target, { group, id }: RowAddress): Fields | undefined {
  return rowWithId(rowsIn(confirmedValue(cell), group), cell.identifier!, id);
}
