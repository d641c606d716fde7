import type { Fields } from "../data/fields";
import { equal, merge } from "../data/immutable";
import { carryIndex, findRow, idKey, matchRows, type Rows } from "./row-index";

// Each function returns `rows` itself when nothing changed, so that no view recomputes.

/** Keeps the identity of every row that came back equal, so that its component does not render again. */
export function setRows(rows: Rows, given: Rows, id?: string): Rows {
  if (!rows.length) return given.length ? given : rows;
  let same = rows.length === given.length;
  const next = given.map((row, at) => {
    const old = !id || rows[at]?.[id] === row[id] ? rows[at] : rows[findRow(rows, id, row[id])];
    const kept = old && equal(old, row) ? old : row;
    same &&= kept === rows[at];
    return kept;
  });
  return same ? rows : next;
}

function updateRows(
  rows: Rows,
  parts: Rows,
  by: string,
  id: string | undefined,
  update: (row: Fields, part: Fields) => Fields,
): Rows {
  let next: Fields[] | undefined;
  matchRows(rows, by, parts, (at, part) => {
    const row = (next ?? rows)[at]!;
    const updated = update(row, part);
    if (updated !== row) (next ??= rows.slice())[at] = updated;
  });
  return next ? carryIndex(rows, next, by === id ? id : undefined) : rows;
}

export function patchRows(rows: Rows, parts: Rows, by: string, id?: string, deep?: boolean): Rows {
  return updateRows(rows, parts, by, id, (row, part) => merge(row, part, deep, by));
}

export function addRows(rows: Rows, added: Rows, id?: string, prepend?: boolean): Rows {
  if (!added.length) return rows;
  return prepend
    ? carryIndex(rows, added.concat(rows), id, added.length, added)
    : carryIndex(rows, rows.concat(added), id, 0, added, rows.length);
}

/** Adds the rows that are new by the field `by`. The others replace their namesakes, or are left out. */
export function addUniqueRows(
  rows: Rows,
  given: Rows,
  by: string,
  id?: string,
  prepend?: boolean,
  replace?: boolean,
): Rows {
  const fresh = new Map<unknown, Fields>();
  const known: Fields[] = [];
  for (const row of given) {
    // A row without the field is new, unless this very row is there already.
    const key = idKey(row[by]) ?? row;
    if (key === row ? rows.includes(row) : findRow(rows, by, key) >= 0) {
      if (replace && key !== row) known.push(row);
    } else if (replace || !fresh.has(key)) fresh.set(key, row);
  }
  return addRows(
    updateRows(rows, known, by, id, (old, row) => (equal(old, row) ? old : row)),
    [...fresh.values()],
    id,
    prepend,
  );
}

/** A matcher goes by identifier when it has one, else by all its fields. */
export function removeRows(rows: Rows, matchers: Rows, id?: string): Rows {
  const gone = new Set<number>();
  const byId = matchers.filter((matcher) => id && matcher[id] != null);
  if (byId.length) matchRows(rows, id!, byId, (at) => gone.add(at));
  for (const matcher of matchers) {
    if (id && matcher[id] != null) continue;
    const keys = Object.keys(matcher);
    rows.forEach((row, at) => keys.every((key) => equal(row[key], matcher[key])) && gone.add(at));
  }
  if (!gone.size) return rows;
  if (gone.size > 1) {
    return carryIndex(
      rows,
      rows.filter((_, at) => !gone.has(at)),
      id,
      gone.size,
    );
  }
  const next = rows.slice();
  next.splice([...gone][0]!, 1);
  return carryIndex(rows, next, id, 1);
}
