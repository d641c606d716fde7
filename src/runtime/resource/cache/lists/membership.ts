import type { Fields } from "../../../data/fields";
import { equal } from "../../../data/immutable";
import { idKey } from "../../../model/identifier";
import { layersOfRow } from "../../../optimistic/layer-index";
import { isFirstPage, type PagingOptions, pagingParams } from "../../options/paging";
import type { Identity } from "../identity/identity";
import { entryOf, groupOf, idOfRow, pagesOf, type Tables } from "../tables/tables";
import type { RecentWrite, RecentWrites } from "./recent-writes";

// Which rows a list shows: those on its pages, and the recent writes that it does not know of. Nothing here changes state.

/** What this scope knows of a list, beside its pages. */
export interface List {
  readonly key: string;
  readonly parent?: string;
  /** Absent for a list that was restored, until something asks for it. */
  readonly query?: Fields;
  /** The scope's clock as the request for each page began. */
  readonly began: readonly number[];
  /** For one that has come back from a storage: the clock as it was stored, with the writes until then. */
  readonly storedAt?: number;
  /** The ids of the listed rows on which `matches` agreed with the server. */
  readonly matched?: ReadonlySet<unknown>;
  /** A relation shows it as all rows of its parent, so a row that is created there goes into it. */
  readonly takesCreates?: boolean;
}

/** What lists are read from. */
export interface ListSources {
  tables: Tables;
  identity: Identity;
  writes: RecentWrites;
  lists: ReadonlyMap<string, List>;
}

/** When the oldest of a list's pages was requested. 0 for one that was hydrated, or stored by another visit. */
export function beganOf({ began, storedAt = 0 }: List): number {
  return began.length ? Math.min(...began) : storedAt;
}

/** Of a list's numbered pages, the one that was current takes a row, and else the first. */
function takesRow({ lists }: ListSources, paging: PagingOptions, list: List, write: RecentWrite): boolean {
  const filterOf = ({ query }: List): Fields => ({ ...query, [pagingParams(paging).position]: undefined });
  const current = lists.get(write.list!);
  const isOfSameList = current && current.parent === list.parent && equal(filterOf(current), filterOf(list));
  return isOfSameList ? current === list : isFirstPage(paging, list.query!);
}

function hasAllPages(tables: Tables, paging: PagingOptions, { key, query }: List): boolean {
  const last = pagesOf(tables, key).at(-1);
  return !!last && last.next === undefined && isFirstPage(paging, query!);
}

/** Whether a list shows a row. `listed` says what its pages say, and a write that they do not know of may differ. */
export function belongsToList(sources: ListSources, list: List, row: Fields, listed: boolean): boolean {
  const { tables, identity, writes } = sources;
  if (writes.isEmpty) return listed;
  const address = { group: groupOf(tables, list.parent), id: idOfRow(tables, row) };
  // It is shown under its old id until its rename is answered.
  if (!listed && identity.idBeforeRename(address) !== undefined) return false;
  const write = writes.of(address);
  if (!write) return listed;
  const began = beganOf(list);
  if (write.at <= began && !layersOfRow(tables.rows, address).length) return listed;

  const { matches, paging } = tables.options;
  const { query } = list;
  const isNewToList = !!write.created && write.list === list.key && (!write.createdAt || write.createdAt > began);
  if (!matches || !query) return listed || isNewToList;
  // A list that is still loading must not seem to consist of the rows that happen to have been written.
  if (!isNewToList && !entryOf(tables, list.key)) return false;

  const matchedBefore = !!write.before && matches(write.before, query);
  // The server listed a row that `matches` refused, say for a field that the list lacks. Then the server decides.
  const serverDecides = !!write.before && !matchedBefore && !list.matched?.has(idKey(address.id));
  if (listed) return matches(row, query) || serverDecides;
  if (write.parent !== list.parent || !matches(row, query)) return false;
  if (!paging || hasAllPages(tables, paging, list)) return true;
  // A row that matched all along is on a page that is not loaded.
  return !matchedBefore && takesRow(sources, paging, list, write);
}
