import type { Fields } from "../../../data/fields";
import { freeze } from "../../../data/immutable";
import { DEV } from "../../../diagnostics/environment";
import { confirmedValue } from "../../../model/cell";
import { NO_ROWS } from "../../../model/change";
import { type RowAddress, rowsIn } from "../../../model/changed-rows";
import { findRow, hasRepeatedIds, idKey, type Rows, rowWithId } from "../../../model/row-index";
import { haveSameRows, insertRowAt, removeRowAt, replaceRowAt } from "../../../model/rows";
import { entryOf, groupOf, type ListState, locateRow, type ResourceCache, rowAt, tracked } from "../cache";
import { beganOf, belongsToList } from "./recent-writes";
import { idBeforeRename } from "../identity/identity";
import type { ListEntry } from "../tables/models";

export interface ListView {
  rows: Rows;
  total: number;
  hasMore: boolean;
}

interface Selection {
  rows: Rows;
  /** The ids of the pages, each once, and the place of each among them. */
  ids: unknown[];
  places: Map<unknown, number>;
  /** How many rows have slid into a second page. */
  repeats: number;
}

/** A list as it was last read, and what it was read from. It catches up at its next read, so off screen it is free. */
export interface LiveList extends Selection {
  entry?: ListEntry;
  began: number;
  source: Rows;
  logPosition: number;
}

/** The row that an id on a page stands for. */
function listedRow(cache: ResourceCache, source: Rows, address: RowAddress): Fields | undefined {
  const field = cache.rows.identifier!;
  const formerId = idBeforeRename(cache, address);
  const isRenaming = formerId !== undefined && rowAt(cache, { ...address, id: formerId });
  if (isRenaming) return rowWithId(source, field, formerId);
  return rowWithId(source, field, address.id) ?? rowWithId(source, field, locateRow(cache, address).id);
}

/** Reads a list anew: the rows of its pages, then those that were written into it since. */
function select(cache: ResourceCache, list: ListState, entry: ListEntry | undefined, source: Rows): Selection {
  const field = cache.rows.identifier!;
  const group = groupOf(cache, list.parent);
  const selection: Selection = { rows: [], ids: [], places: new Map(), repeats: 0 };
  const { ids, places } = selection;
  const rows: Fields[] = [];

  for (const page of entry?.pages ?? []) {
    for (const id of page.ids) {
      const row = listedRow(cache, source, { group, id });
      const key = idKey(row ? row[field] : id);
      if (places.has(key)) {
        if (row) selection.repeats++;
        continue;
      }
      places.set(key, ids.length);
      ids.push(key);
      if (row && belongsToList(cache, list, row, true)) rows.push(row);
    }
  }
  for (const edit of cache.edits.values()) {
    const row = edit.group === group && !places.has(idKey(edit.id)) ? rowWithId(source, field, edit.id) : undefined;
    if (row && belongsToList(cache, list, row, false)) rows.push(row);
  }

  // An equal list keeps its identity. One that holds all rows in their order shares the model's array.
  selection.rows = [list.live?.rows ?? source, source].find((other) => haveSameRows(other, rows)) ?? rows;
  return selection;
}

/** Where a row goes that was not shown: after its nearest neighbour on its page, or at the end if it is on none. */
function placeOf(rows: Rows, { ids, places }: Selection, field: string, id: unknown): number {
  const place = places.get(idKey(id));
  if (place === undefined) return rows.length;
  for (let before = place - 1; before >= 0; before--) {
    const at = findRow(rows, field, ids[before]);
    if (at >= 0) return at + 1;
  }
  return 0;
}

/** Brings a list up to date by the changed rows alone. */
function follow(
  cache: ResourceCache,
  list: ListState,
  live: LiveList,
  source: Rows,
  changed: readonly RowAddress[],
): Rows {
  const field = cache.rows.identifier!;
  const group = groupOf(cache, list.parent);
  const changes = changed
    .filter((address) => address.group === group)
    .map(({ id }) => {
      const row = rowWithId(source, field, id);
      return { id, row, belongs: !!row && belongsToList(cache, list, row, live.places.has(idKey(id))) };
    });
  const stillHoldsAll = live.rows === live.source && changes.every(({ row, belongs }) => belongs || !row);
  if (stillHoldsAll && !hasRepeatedIds(source, field)) return source;

  let { rows } = live;
  for (const { id, row, belongs } of changes) {
    const at = findRow(rows, field, id);
    if (at >= 0) rows = belongs ? replaceRowAt(rows, at, row!, field) : removeRowAt(rows, at, field);
    else if (belongs) rows = insertRowAt(rows, placeOf(rows, live, field, id), row!, field);
  }
  return rows;
}

function catchUp(cache: ResourceCache, list: ListState, entry: ListEntry | undefined, source: Rows): LiveList {
  const { live } = list;
  const began = beganOf(list);
  const changed = live && live.entry === entry && live.began === began ? cache.log.since(live.logPosition) : undefined;
  const { ids, places, repeats, rows } = changed
    ? { ...live!, rows: follow(cache, list, live!, source, changed) }
    : select(cache, list, entry, source);
  return {
    ids,
    places,
    repeats,
    rows: DEV ? freeze(rows) : rows,
    entry,
    began,
    source,
    logPosition: cache.log.position,
  };
}

/** A list's rows, with the writes that it does not know of yet. It is reactive. */
export function readList(cache: ResourceCache, list: ListState | undefined): ListView {
  if (!list) return { rows: NO_ROWS, total: 0, hasMore: false };
  void cache.pageLanded.value;
  const entry = entryOf(cache, list.key, tracked);
  // Tells the log of a value that Harlem itself has written.
  confirmedValue(cache.rows);
  list.live = catchUp(cache, list, entry, rowsIn(tracked(cache.rows), groupOf(cache, list.parent)));

  const { rows, repeats } = list.live;
  const { pages = [] } = entry ?? {};
  const last = pages.at(-1);
  // The server's total, moved by the rows that have come or gone since it was counted.
  const moved = rows.length + repeats - pages.reduce((sum, { size }) => sum + size, 0);
  return {
    rows,
    total: last?.total === undefined ? rows.length : last.total + moved,
    hasMore: last?.next !== undefined,
  };
}
