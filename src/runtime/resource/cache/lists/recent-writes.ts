import type { Fields } from "../../../data/fields";
import { equal } from "../../../data/immutable";
import { confirmedValue } from "../../../model/cell";
import type { RowAddress } from "../../../model/changed-rows";
import { idKey, type Rows } from "../../../model/row-index";
import { layersOfRow } from "../../../optimistic/layer-index";
import { entryOf, groupOf, type ListState, type ResourceCache, rowAt, type RowEdit } from "../cache";
import { isFirstPage, pagingParams } from "../../rest/paging";
import { idBeforeRename } from "../identity/identity";
import { type Current, rowKey } from "../tables/models";

/** Notes a write to a row, so that the lists which were read before it can follow it. Call it before the write shows. */
export function noteEdit(
  cache: ResourceCache,
  address: RowAddress,
  edit: Pick<RowEdit, "at" | "parent" | "list" | "created">,
): void {
  const key = rowKey(address);
  const earlier = cache.edits.get(key);
  // Until a page lands, the lists know the row as it was before the first of several writes.
  const continues = earlier && earlier.at > cache.lastLanding;
  cache.edits.set(key, {
    group: address.group,
    id: address.id,
    at: Math.max(edit.at, earlier?.at ?? 0),
    parent: edit.parent ?? earlier?.parent,
    before: continues ? earlier.before : rowAt(cache, address),
    list: edit.list ?? (earlier?.created ? earlier.list : (confirmedValue(cache.current) as Current).list),
    created: edit.created ?? earlier?.created,
    createdAt: edit.created ? edit.at : earlier?.createdAt,
  });
}

/** Notes which of a page's rows `matches` accepts as the server gave them. Another read may change them afterwards. */
export function noteMatches({ options, rows: cell }: ResourceCache, list: ListState, rows: Rows): void {
  const { matches } = options;
  if (!matches || !list.query) return;
  list.matched ??= new Set();
  for (const row of rows) {
    const key = idKey(row[cell.identifier!]);
    if (matches(row, list.query)) list.matched.add(key);
    else list.matched.delete(key);
  }
}

/** The query of a numbered page, less its number. */
function filterOf({ options }: ResourceCache, { query }: ListState): Fields {
  return { ...query, [pagingParams(options.paging!).position]: undefined };
}

/** Of a list's numbered pages, the one that was current takes a row, and else the first. */
function takesRow(cache: ResourceCache, list: ListState, edit: RowEdit): boolean {
  const { paging } = cache.options;
  const current = cache.lists.get(edit.list!);
  const isOfSameList =
    current && current.parent === list.parent && equal(filterOf(cache, current), filterOf(cache, list));
  return isOfSameList ? current === list : isFirstPage(paging!, list.query!);
}

/** Whether a list shows a row. `listed` says what its pages say, and a write that they do not know of may differ. */
export function belongsToList(cache: ResourceCache, list: ListState, row: Fields, listed: boolean): boolean {
  if (!cache.edits.size) return listed;
  const address = { group: groupOf(cache, list.parent), id: row[cache.rows.identifier!] };
  // It is shown under its old id until its rename is answered.
  if (!listed && idBeforeRename(cache, address) !== undefined) return false;
  const edit = cache.edits.get(rowKey(address));
  const began = beganOf(list);
  if (!edit || (edit.at <= began && !layersOfRow(cache.rows, address).length)) return listed;

  const { matches, paging } = cache.options;
  const { query } = list;
  const isNewToList = !!edit.created && edit.list === list.key && (!edit.createdAt || edit.createdAt > began);
  if (!matches || !query) return listed || isNewToList;
  // A list that is still loading must not seem to consist of the rows that happen to have been edited.
  if (!isNewToList && !entryOf(cache, list.key)) return false;

  const matchedBefore = !!edit.before && matches(edit.before, query);
  // The server listed a row that `matches` refused, say for a field that the list lacks. Then the server decides.
  const serverDecides = !!edit.before && !matchedBefore && !list.matched?.has(idKey(address.id));
  if (listed) return matches(row, query) || serverDecides;
  if (edit.parent !== list.parent || !matches(row, query)) return false;
  // A row that matched all along is on a page that is not loaded.
  return !paging || (!matchedBefore && takesRow(cache, list, edit));
}

/** When the oldest of a list's pages was requested. 0 for one that this scope has not loaded itself. */
export function beganOf({ began }: ListState): number {
  return began.length ? Math.min(...began) : 0;
}
