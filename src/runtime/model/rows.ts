import type { Fields } from "../data/fields";
import { equal, merge } from "../data/immutable";
import { type Identifier, idKey, idOf, isSameId, withId } from "./identifier";
import { carryIndex, findRow, hasRepeatedIds, matchRows, type Rows } from "./row-index";

// Each function returns `rows` itself when nothing changed, so that no view recomputes.

/** Keeps the identity of every row that came back equal, so that its component does not render again. */
export function setRows(rows: Rows, given: Rows, id?: Identifier): Rows {
  if (!rows.length) return given.length ? given : rows;
  let same = rows.length === given.length;
  const next = given.map((row, at) => {
    const isInPlace = !id || idOf(rows[at], id) === idOf(row, id);
    const old = isInPlace ? rows[at] : rows[findRow(rows, id, idOf(row, id))];
    const kept = old && equal(old, row) ? old : row;
    same &&= kept === rows[at];
    return kept;
  });
  return same ? rows : next;
}

function updateRows(
  rows: Rows,
  parts: Rows,
  by: Identifier,
  id: Identifier | undefined,
  update: (row: Fields, part: Fields) => Fields,
): Rows {
  let next: Fields[] | undefined;
  matchRows(rows, by, parts, (at, part) => {
    const row = (next ?? rows)[at]!;
    const updated = update(row, part);
    if (updated === row) return;
    next ??= rows.slice();
    next[at] = updated;
  });
  return next ? carryIndex(rows, next, by === id ? id : undefined) : rows;
}

export function patchRows(rows: Rows, parts: Rows, by: Identifier, id?: Identifier, deep?: boolean): Rows {
  return updateRows(rows, parts, by, id, (row, part) => merge(row, part, deep, by));
}

export function addRows(rows: Rows, added: Rows, id?: Identifier, prepend?: boolean): Rows {
  if (!added.length) return rows;
  return prepend
    ? carryIndex(rows, added.concat(rows), id, added.length, added)
    : carryIndex(rows, rows.concat(added), id, 0, added, rows.length);
}

/** Adds the rows that are new by the field `by`. The others replace their namesakes, or are left out. */
export function addUniqueRows(
  rows: Rows,
  given: Rows,
  by: Identifier,
  id?: Identifier,
  prepend?: boolean,
  replace?: boolean,
): Rows {
  // A first load needs no more than the index, which its readers would build anyway.
  const firstRows = rows.length || !given.length ? undefined : given.slice();
  if (firstRows && !hasRepeatedIds(firstRows, by)) return firstRows;

  const fresh = new Map<unknown, Fields>();
  const known: Fields[] = [];
  for (const row of given) {
    // A row without the field is new, unless this very row is there already.
    const key = idKey(idOf(row, by)) ?? row;
    const isKnown = key === row ? rows.includes(row) : findRow(rows, by, key) >= 0;
    if (isKnown && replace && key !== row) known.push(row);
    if (!isKnown && (replace || !fresh.has(key))) fresh.set(key, row);
  }
  return addRows(
    updateRows(rows, known, by, id, (old, row) => (equal(old, row) ? old : row)),
    [...fresh.values()],
    id,
    prepend,
  );
}

/** A matcher goes by identifier when it has one, else by all its fields. */
export function removeRows(rows: Rows, matchers: Rows, id?: Identifier): Rows {
  const gone = new Set<number>();
  const byId = matchers.filter((matcher) => idOf(matcher, id) != null);
  if (byId.length) matchRows(rows, id!, byId, (at) => gone.add(at));
  for (const matcher of matchers) {
    if (idOf(matcher, id) != null) continue;
    const keys = Object.keys(matcher);
    rows.forEach((row, at) => {
      if (keys.every((key) => equal(row[key], matcher[key]))) gone.add(at);
    });
  }
  if (!gone.size) return rows;
  if (gone.size === 1) return removeRowAt(rows, [...gone][0]!, id);
  const kept = rows.filter((_, at) => !gone.has(at));
  return carryIndex(rows, kept, id, gone.size);
}

/** The row keeps its place. One that has the new id already is the same row, seen later, and goes. */
export function renameRow(rows: Rows, field: Identifier, formerId: unknown, id: unknown): Rows {
  if (findRow(rows, field, formerId) < 0) return rows;
  return rows
    .filter((row) => !isSameId(idOf(row, field), id))
    .map((row) => (isSameId(idOf(row, field), formerId) ? withId(row, field, id) : row));
}

export function removeRowAt(rows: Rows, at: number, id?: Identifier): Rows {
  const next = rows.slice();
  next.splice(at, 1);
  return carryIndex(rows, next, id, 1);
}

export function insertRowAt(rows: Rows, at: number, row: Fields, id: Identifier): Rows {
  if (at === rows.length) return addRows(rows, [row], id);
  return carryIndex(rows, rows.slice(0, at).concat([row], rows.slice(at)), id, 1, [row], at);
}

/** `row` has the id of the one that it replaces. */
export function replaceRowAt(rows: Rows, at: number, row: Fields, id: Identifier): Rows {
  if (rows[at] === row) return rows;
  const next = rows.slice();
  next[at] = row;
  return carryIndex(rows, next, id);
}

export function haveSameRows(a: Rows, b: Rows): boolean {
  return a.length === b.length && a.every((row, index) => row === b[index]);
}
