import type { Fields } from "../data/fields";
import { type Identifier, idKey, idOf } from "./identifier";

export type Rows = readonly Fields[];

/**
 * Id → position. One Map serves a list and the lists made from it, so a commit costs no rebuild. It knows every id in
 * them, and a position is a hint that is at most `drift` places off.
 */
interface RowIndex {
  field: Identifier;
  positions: Map<unknown, number>;
  drift: number;
  repeats: boolean;
}

const MAX_DRIFT = 64;

/** Derived from the list that it hangs on, and freed with it. */
const indexes = /* @__PURE__ */ new WeakMap<Rows, RowIndex>();

function keyOf(row: Fields, field: Identifier): unknown {
  return idKey(typeof field === "string" ? row[field] : idOf(row, field));
}

function indexOf(rows: Rows, field: Identifier): RowIndex {
  const known = indexes.get(rows);
  if (known?.field === field) return known;

  const positions = new Map<unknown, number>();
  // From the end, so that the first of two rows with one id wins.
  for (let at = rows.length - 1; at >= 0; at--) positions.set(keyOf(rows[at]!, field), at);
  const index = { field, positions, drift: 0, repeats: positions.size < rows.length };
  indexes.set(rows, index);
  return index;
}

export function hasRepeatedIds(rows: Rows, field: Identifier): boolean {
  return indexOf(rows, field).repeats;
}

function locate(rows: Rows, { field, positions, drift }: RowIndex, key: unknown): number {
  const hint = positions.get(key);
  if (hint === undefined) return -1;
  for (let at = Math.max(hint - drift, 0); at <= hint + drift && at < rows.length; at++) {
    if (keyOf(rows[at]!, field) === key) return at;
  }
  return -1;
}

/** The position of the first row with that id, or -1. */
export function findRow(rows: Rows, field: Identifier, id: unknown): number {
  return id == null ? -1 : locate(rows, indexOf(rows, field), idKey(id));
}

export function rowWithId(rows: Rows, field: Identifier, id: unknown): Fields | undefined {
  const at = findRow(rows, field, id);
  return at < 0 ? undefined : rows[at];
}

/** Calls `visit` for each row that one of `parts` names, in the order of `parts` for any one row. */
export function matchRows(rows: Rows, field: Identifier, parts: Rows, visit: (at: number, part: Fields) => void): void {
  const index = indexOf(rows, field);
  if (index.repeats) {
    const byKey = new Map<unknown, Fields[]>();
    for (const part of parts) byKey.set(keyOf(part, field), [...(byKey.get(keyOf(part, field)) ?? []), part]);
    return rows.forEach((row, at) => byKey.get(keyOf(row, field))?.forEach((part) => visit(at, part)));
  }
  for (const part of parts) {
    const at = locate(rows, index, keyOf(part, field));
    if (at >= 0) visit(at, part);
  }
}

/** Hands the index on to `next`, where rows moved at most `shift` places and `added` stand from position `start`. */
export function carryIndex(
  rows: Rows,
  next: Rows,
  field: Identifier | undefined,
  shift = 0,
  added: Rows = [],
  start = 0,
): Rows {
  const index = indexes.get(rows);
  if (!index || !field || index.field !== field || (index.repeats && (shift || added.length))) return next;
  const { positions } = index;
  let drift = index.drift + shift;
  const seen = new Set<unknown>();
  for (const row of added) {
    const key = keyOf(row, field);
    const hint = positions.get(key);
    if (seen.has(key) || locate(rows, index, key) >= 0) return next;
    // Other lists rely on a hint that is there already.
    if (hint === undefined) positions.set(key, start);
    else drift = Math.max(drift, Math.abs(hint - start));
    seen.add(key);
    start++;
  }
  if (drift <= MAX_DRIFT) indexes.set(next, drift === index.drift ? index : { ...index, drift });
  return next;
}
