import type { Fields } from "../data/fields";
import { type Identifier, idOf } from "../model/identifier";
import { findRow, type Rows } from "../model/row-index";
import type { Difference } from "./difference";

/** Which rows to select, and in what order. */
export interface Criteria {
  where?(row: Fields): unknown;
  sort?(a: Fields, b: Fields): number;
}

/** The selected rows in their order. They are kept in blocks, so that a row which comes or goes moves few others. */
export type Selection = Fields[][];

const BLOCK_SIZE = 1000;

export function selectRows(source: Rows, { where, sort }: Criteria): Selection {
  const rows = source.filter((row) => !where || where(row));
  if (sort) rows.sort(sort);
  const blocks: Selection = [];
  for (let start = 0; start < rows.length; start += BLOCK_SIZE) blocks.push(rows.slice(start, start + BLOCK_SIZE));
  return blocks;
}

/** The rows from position `start` up to `end`. */
export function sliceOf(blocks: Selection, start: number, end: number): Rows {
  let passed = 0;
  const parts = blocks.map((block) => {
    const part = block.slice(Math.max(start - passed, 0), Math.max(end - passed, 0));
    passed += block.length;
    return part;
  });
  return ([] as Rows).concat(...parts);
}

/** A binary search: how many of the sorted items pass the test. */
function countWhile<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function removeRow(blocks: Selection, row: Fields): void {
  const at = blocks.findIndex((block) => block.includes(row));
  const block = blocks[at];
  block?.splice(block.indexOf(row), 1);
  if (block?.length === 0) blocks.splice(at, 1);
}

/** Changes the selection in place. Ties go by the order of `source`. */
export function applyDifference(
  blocks: Selection,
  { removed, added }: Difference,
  { where, sort }: Criteria,
  source: Rows,
  identifier: Identifier,
): void {
  for (const row of removed) removeRow(blocks, row);
  const placeInModel = (row: Fields): number => findRow(source, identifier, idOf(row, identifier));
  for (const row of added) {
    if (where && !where(row)) continue;
    const isBefore = (other: Fields): boolean => (sort?.(other, row) || placeInModel(other) - placeInModel(row)) < 0;
    const block = blocks[countWhile(blocks, ([first]) => isBefore(first!)) - 1] ?? blocks[0];
    if (block) block.splice(countWhile(block, isBefore), 0, row);
    else blocks.push([row]);
  }
}
