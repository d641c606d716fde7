import type { Rows } from "../model/row-index";

export interface Difference {
  removed: Rows;
  added: Rows;
}

/** Each changed row is searched for, so beyond this it is cheaper to select anew. */
export const MAX_CHANGED_ROWS = 500;

/**
 * The rows that went and came. Rows are immutable, so their identity tells, whatever made the change: a reply, a
 * rollback, undo or a refetch. There is no result when rows have changed places, or too many differ.
 */
export function differenceOf(before: Rows, after: Rows): Difference | undefined {
  let start = 0;
  let endBefore = before.length;
  let endAfter = after.length;
  while (start < endBefore && before[start] === after[start]) start++;
  while (start < endBefore && start < endAfter && before[endBefore - 1] === after[endAfter - 1]) {
    endBefore--;
    endAfter--;
  }

  const oldRows = new Set(before.slice(start, endBefore));
  const newRows = new Set(after.slice(start, endAfter));
  const removed = [...oldRows].filter((row) => !newRows.has(row));
  const added = [...newRows].filter((row) => !oldRows.has(row));
  const stayed = [...oldRows].filter((row) => newRows.has(row));
  const isInSameOrder = [...newRows].filter((row) => oldRows.has(row)).every((row, at) => row === stayed[at]);
  return isInSameOrder && removed.length + added.length <= MAX_CHANGED_ROWS ? { removed, added } : undefined;
}
