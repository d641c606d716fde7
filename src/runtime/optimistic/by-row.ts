import type { Fields } from "../data/fields";
import { applyLayers, type Cell } from "../model/cell";
import type { Change } from "../model/change";
import { type ChangedRows, type RowAddress, rowsIn, rowsNamedBy } from "../model/changed-rows";
import { type Identifier, idOf } from "../model/identifier";
import { findRow, hasRepeatedIds, type Rows, rowWithId } from "../model/row-index";
import { addRows, insertRowAt, removeRowAt, replaceRowAt } from "../model/rows";
import { layersOfRow, namesAllRows } from "./layer-index";

// When some rows change, the layers of those rows alone are applied again. A resource turns this on for its rows.

/** With more changed rows than this, one pass over all layers is cheaper than a copy of the list for each row. */
const FEW_ROWS = 16;

/** Where a confirmed row goes among the shown ones: after the nearest that comes before it. */
function placeAmong(shown: Rows, confirmed: Rows, field: Identifier, id: unknown): number {
  for (let before = findRow(confirmed, field, id) - 1; before >= 0; before--) {
    const at = findRow(shown, field, idOf(confirmed[before], field));
    if (at >= 0) return at + 1;
  }
  const firstConfirmed = shown.findIndex((row) => findRow(confirmed, field, idOf(row, field)) >= 0);
  return Math.max(firstConfirmed, 0);
}

/** The shown value, with one row made anew from its confirmed form and its own layers. */
function showRow(cell: Cell, shown: unknown, confirmed: unknown, address: RowAddress): unknown {
  const { group, id } = address;
  const field = cell.identifier!;
  const confirmedRows = rowsIn(confirmed, group);
  const confirmedRow = rowWithId(confirmedRows, field, id);
  const layers = layersOfRow(cell, address);
  const alone = confirmedRow ? [confirmedRow] : [];
  const row = rowWithId(rowsIn(applyLayers(cell, withRows({}, group, alone), layers), group), field, id);

  const rows = rowsIn(shown, group);
  const at = findRow(rows, field, id);
  let next = rows;
  if (at >= 0) next = row ? replaceRowAt(rows, at, row, field) : removeRowAt(rows, at, field);
  else if (row && confirmedRow) next = insertRowAt(rows, placeAmong(rows, confirmedRows, field, id), row, field);
  else if (row) next = addRows(rows, [row], field, layers[0]!.change.options?.prepend);
  return next === rows ? shown : withRows(shown, group, next);
}

function withRows(value: unknown, group: string | undefined, rows: Rows): unknown {
  return group === undefined ? rows : { ...(value as Fields), [group]: rows };
}

function canShowByRow(cell: Cell, confirmed: unknown, changed: readonly RowAddress[]): boolean {
  const hasRepeats = ({ group }: RowAddress): boolean =>
    [confirmed, cell.shown].some((value) => hasRepeatedIds(rowsIn(value, group), cell.identifier!));
  return changed.length <= FEW_ROWS && namesAllRows(cell) && !changed.some(hasRepeats);
}

function rowsNamedByAll(cell: Cell, changes: readonly Change[]): ChangedRows {
  const named = changes.map((change) => rowsNamedBy(cell, change));
  // One change is the usual case, and `flat()` is slow to copy the rows of a long list.
  if (named.length === 1) return named[0];
  return named.every((rows) => rows !== undefined) ? named.flat() : undefined;
}

/** The value to show for a confirmed one, and the rows in which that differs from what was shown. */
export function showRows(
  cell: Cell,
  confirmed: unknown,
  changes: readonly Change[] | undefined,
): { shown: unknown; changed: ChangedRows } {
  const changed = changes && rowsNamedByAll(cell, [...cell.unshown, ...changes]);
  if (!cell.layers.length) return { shown: confirmed, changed };
  if (!changed || !canShowByRow(cell, confirmed, changed)) {
    return { shown: applyLayers(cell, confirmed), changed: undefined };
  }
  return { shown: changed.reduce((shown, row) => showRow(cell, shown, confirmed, row), cell.shown), changed };
}
