import type { Fields } from "../../../data/fields";
import { freeze } from "../../../data/immutable";
import { DEV } from "../../../diagnostics/environment";
import { type RowAddress, rowsIn } from "../../../model/changed-rows";
import { type Identifier, idKey, idOf } from "../../../model/identifier";
import { findRow, hasRepeatedIds, type Rows, rowWithId } from "../../../model/row-index";
import { haveSameRows, insertRowAt, removeRowAt, replaceRowAt } from "../../../model/rows";
import type { ListEntry } from "../tables/models";
import { entryOf, groupOf, type Reader, rowAt } from "../tables/tables";
import type { DirtyRows } from "./dirty-rows";
import { beganOf, belongsToList, type List, type ListSources } from "./membership";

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
  /** How many of the dirty rows it knows of. */
  position: number;
}

type ReadList = List & { readonly live?: LiveList };

/** The row that an id on a page stands for. */
function listedRow({ tables, identity }: ListSources, source: Rows, address: RowAddress): Fields | undefined {
  const field = tables.rows.identifier!;
  const formerId = identity.idBeforeRename(address);
  const isRenaming = formerId !== undefined && rowAt(tables, { ...address, id: formerId });
  if (isRenaming) return rowWithId(source, field, formerId);
  return rowWithId(source, field, address.id) ?? rowWithId(source, field, identity.locate(address).id);
}

/** Reads a list anew: the rows of its pages, then those that were written into it since. */
function select(sources: ListSources, list: ReadList, entry: ListEntry | undefined, source: Rows): Selection {
  const { tables, writes } = sources;
  const field = tables.rows.identifier!;
  const group = groupOf(tables, list.parent);
  const selection: Selection = { rows: [], ids: [], places: new Map(), repeats: 0 };
  const { ids, places } = selection;
  const rows: Fields[] = [];

  for (const page of entry?.pages ?? []) {
    for (const id of page.ids) {
      const row = listedRow(sources, source, { group, id });
      const key = idKey(row ? idOf(row, field) : id);
      if (places.has(key)) {
        if (row) selection.repeats++;
        continue;
      }
      places.set(key, ids.length);
      ids.push(key);
      if (row && belongsToList(sources, list, row, true)) rows.push(row);
    }
  }
  for (const write of writes.all()) {
    const row = write.group === group && !places.has(idKey(write.id)) ? rowWithId(source, field, write.id) : undefined;
    if (row && belongsToList(sources, list, row, false)) rows.push(row);
  }

  // An equal list keeps its identity. One that holds all rows in their order shares the model's array.
  selection.rows = [list.live?.rows ?? source, source].find((other) => haveSameRows(other, rows)) ?? rows;
  return selection;
}

/** Where a row goes that was not shown: after its nearest neighbour on its page, or at the end if it is on none. */
function placeOf(rows: Rows, { ids, places }: Selection, field: Identifier, id: unknown): number {
  const place = places.get(idKey(id));
  if (place === undefined) return rows.length;
  for (let before = place - 1; before >= 0; before--) {
    const at = findRow(rows, field, ids[before]);
    if (at >= 0) return at + 1;
  }
  return 0;
}

/** Brings a list up to date by the changed rows alone. */
function follow(sources: ListSources, list: ReadList, source: Rows, changed: readonly RowAddress[]): Rows {
  const live = list.live!;
  const field = sources.tables.rows.identifier!;
  const group = groupOf(sources.tables, list.parent);
  const changes = changed
    .filter((address) => address.group === group)
    .map(({ id }) => {
      const row = rowWithId(source, field, id);
      return { id, row, belongs: !!row && belongsToList(sources, list, row, live.places.has(idKey(id))) };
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

/** The list as it is now. */
export function catchUp(sources: ListSources, list: ReadList, dirtyRows: DirtyRows, read: Reader): LiveList {
  const { tables } = sources;
  const { live } = list;
  const entry = entryOf(tables, list.key, read);
  const source = rowsIn(read(tables.rows), groupOf(tables, list.parent));
  const began = beganOf(list);
  const changed = live && live.entry === entry && live.began === began ? dirtyRows.since(live.position) : undefined;
  const { ids, places, repeats, rows } = changed
    ? { ...live!, rows: follow(sources, list, source, changed) }
    : select(sources, list, entry, source);
  return { ids, places, repeats, rows: DEV ? freeze(rows) : rows, entry, began, source, position: dirtyRows.position };
}
