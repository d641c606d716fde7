import { type Fields, filterFields } from "../../data/fields";
import { equal } from "../../data/immutable";
import { type Cell, confirmedValue } from "../../model/cell";
import { commit, settingAll } from "../../model/commit";
import type { StoreInstance } from "../../scope/instance";

/** True when a reply was the last to replace the model, or that key of a record model. */
function isReplied({ replaced }: Cell, key?: string): boolean {
  const last = replaced.get(key);
  return !!last?.reply && last.at >= (replaced.get(undefined)?.at ?? 0);
}

export function hasReply(cell: Cell): boolean {
  // A resource's replies add to its models, and replace none.
  if (cell.rules) return !equal(confirmedValue(cell), cell.initial());
  return [...cell.replaced.keys()].some((key) => isReplied(cell, key));
}

/** A stored value, less what a reply has set: the server's word is newer. */
export function keepReplied(cell: Cell, stored: unknown): unknown {
  if (isReplied(cell)) return confirmedValue(cell);
  if (cell.kind !== "record") return stored;
  return { ...(stored as Fields), ...filterFields(confirmedValue(cell) as Fields, (_, key) => isReplied(cell, key)) };
}

/** Commits values that the store held at some earlier time. */
export function restoreState(store: StoreInstance, values: Fields): void {
  const { scope, cells } = store;
  const writes = settingAll(
    store,
    filterFields(values, (value, key) => !equal(value, confirmedValue(cells[key]!))),
  );
  if (!writes.length) return;
  // A store's first use may be in a transaction, whose failure must not take back what was restored.
  const { stage } = scope;
  scope.stage = undefined;
  try {
    commit(scope, writes, "restore");
  } finally {
    scope.stage = stage;
  }
}
