import { type Fields, isPlain } from "../data/fields";
import { freeze, merge } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { type Cell, type CommitSource, confirmedValue } from "../model/cell";
import type { Write } from "../model/commit";
import { idOf } from "../model/identifier";
import { carryIndex, findRow, hasRepeatedIds, type Rows } from "../model/row-index";
import { MAX_CHANGED_ROWS } from "./difference";

// Copying a long list is most of a write. So patches go into one copy that only live selections can see, for as long
// as nobody else reads the model. The first read ends that: the copy is then the model's value, and never changes again.

/** A shorter list is copied faster than this can save. */
const MIN_ROWS = 1000;

/** Makes Vue tell the model's readers of a change, without the read of the old value that an assignment makes. */
function announce(cell: Cell, rows: Rows): void {
  let isAnnounced = false;
  Object.defineProperty(cell.raw, cell.key, {
    get() {
      if (!isAnnounced) return undefined;
      cell.workingCopy = undefined;
      Object.defineProperty(cell.raw, cell.key, { value: DEV ? freeze(rows) : rows, writable: true });
      return rows;
    },
    set() {
      isAnnounced = true;
    },
  });
  cell.state[cell.key] = rows;
}

/** The list to patch. A copy that has taken many patches is handed over, so that its record of them stays short. */
function rowsOf(cell: Cell): Rows {
  const { workingCopy } = cell;
  return workingCopy && workingCopy.replaced.length < MAX_CHANGED_ROWS
    ? workingCopy.rows
    : (confirmedValue(cell) as Rows);
}

/** The position of the row that a direct patch of one row names, where nothing needs the list as it was. Else -1. */
function placeToPatch({ store, cell, change: { mode, value, options } }: Write, source: CommitSource): number {
  const field = cell.identifier;
  const patchesOneRow = source === "direct" && mode === "patch" && isPlain(value) && !options?.by;
  const isQuiet = !cell.layers.length && !store.open.size && !store.scope.stage;
  const isObserved = store.keepsValues || cell.definition.options.post;
  if (!field || !patchesOneRow || !isQuiet || isObserved) return -1;
  const rows = rowsOf(cell);
  return rows.length >= MIN_ROWS && !hasRepeatedIds(rows, field) ? findRow(rows, field, idOf(value, field)) : -1;
}

function patchAt({ cell, change }: Write, at: number): void {
  const held = rowsOf(cell);
  const patched = merge(held[at]!, change.value as Fields, change.options?.deep, cell.identifier);
  if (patched === held[at]) return;

  cell.workingCopy ??= { rows: carryIndex(held, held.slice(), cell.identifier) as Fields[], replaced: [] };
  const { rows, replaced } = cell.workingCopy;
  replaced.push([at, rows[at]!]);
  rows[at] = DEV ? freeze(patched) : patched;
  cell.rules?.show?.(rows, [change]);
  cell.confirmed = rows;
  cell.shown = rows;
  announce(cell, rows);
}

/** The step of a commit that puts a write into the working copy. There is none where the list must be copied. */
export function patcherFor(write: Write, source: CommitSource): (() => void) | undefined {
  const at = placeToPatch(write, source);
  return at < 0 ? undefined : () => patchAt(write, at);
}
