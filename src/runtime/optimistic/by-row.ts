import type { Fields } from "../data/fields";
import type { Cell } from "../model/cell";
import { type RowAddress, rowsIn } from "../model/changed-rows";
import { findRow, hasRepeatedIds, idKey, type Rows, rowWithId } from "../model/row-index";
import { addRows, insertRowAt, removeRowAt, replaceRowAt } from "../model/rows";
import { applyLayers, type Layer, layersOn } from "./layers";

// When some rows change, the layers of those rows alone are applied again. A resource turns this on for its rows.

/** With more changed rows than this, one pass over all layers is cheaper than a copy of the list for each row. */
const FEW_ROWS = 16;

/** The optimistic writes to a row that are on their way. */
export function layersOfRow(cell: Cell, { group, id }: RowAddress): Layer[] {
  const key = idKey(id);
  const isRow = (row: RowAddress): boolean => row.group === group && idKey(row.id) === key;
  return layersOn(cell)?.all.filter(({ rows }) => rows?.some(isRow)) ?? [];
}

/** Where a confirmed row goes among the shown ones: after the nearest that comes before it. */
function placeAmong(shown: Rows, confirmed: Rows, field: string, id: unknown): number {
  for (let before = findRow(confirmed, field, id) - 1; before >= 0; before--) {
    const at = findRow(shown, field, confirmed[before]![field]);
    if (at >= 0) return at + 1;
  }
  const firstConfirmed = shown.findIndex((row) => findRow(confirmed, field, row[field]) >= 0);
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

/** The value to show, or nothing where the changes cannot be followed row by row. */
export function showRows(cell: Cell, confirmed: unknown, changed: readonly RowAddress[]): unknown {
  const hasRepeats = ({ group }: RowAddress): boolean =>
    [confirmed, cell.shown].some((value) => hasRepeatedIds(rowsIn(value, group), cell.identifier!));
  const allNameTheirRows = layersOn(cell)!.all.every(({ rows }) => rows);
  if (changed.length > FEW_ROWS || !allNameTheirRows || changed.some(hasRepeats)) return;
  return changed.reduce((shown, row) => showRow(cell, shown, confirmed, row), cell.shown);
}
