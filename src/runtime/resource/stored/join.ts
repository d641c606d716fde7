import type { Fields } from "../../data/fields";
import { equal, merge } from "../../data/immutable";
import { confirmedValue } from "../../model/cell";
import { type RowAddress, rowsIn } from "../../model/changed-rows";
import { idOf } from "../../model/identifier";
import { rowWithId } from "../../model/row-index";
import type { ResourceCache } from "../cache/cache";
import { knownPart } from "../cache/merge/merge";
import { compareVersions } from "../cache/merge/version";
import { type RowKey, rowKey, type RowMetadata } from "../cache/tables/models";
import { allAddresses, allEntries, rowGroups } from "../cache/tables/tables";
import { findRowIn, keysIn, readRow, type RowModels, type StoredRow } from "./stored-models";

// What a storage holds meets what this tab has. Nothing here changes state.

/** The rows that replies have brought to this page. They are newer than what an earlier visit stored. */
export function repliedRows(cache: ResourceCache): StoredRow[] {
  const listed = keysIn(cache, allEntries(cache));
  const described = new Set((confirmedValue(cache.metadata) as RowMetadata[]).map(({ key }) => key));
  const { evictableRows } = cache.retention;
  const isReplied = (key: RowKey): boolean => listed.has(key) || described.has(key) || evictableRows.has(key);
  return allAddresses(cache)
    .filter((address) => isReplied(rowKey(address)))
    .map((address) => readRow(cache, address));
}

/** Another tab's row may be older than this tab's, or may come from a list that gives fewer fields. */
function keepBetterParts(cache: ResourceCache, ours: StoredRow, theirs: StoredRow): StoredRow | undefined {
  const { version } = cache.options;
  const [ourUnknown, theirUnknown] = [ours.metadata?.unknown ?? [], theirs.metadata?.unknown ?? []];
  const isOlder = !!version && compareVersions(theirs.row![version], ours.row![version]) < 0;
  if (isOlder && !cache.freshness.isIncomparable(ours.address)) return ours;
  if (theirUnknown.every((key) => ourUnknown.includes(key))) return undefined;

  const known = knownPart({ row: theirs.row!, metadata: theirs.metadata ?? {} });
  return { ...ours, row: merge(ours.row!, known) };
}

/** What another tab's save means for this one. */
export interface News {
  /** This tab's rows that stand, in place of the stored ones or beside them. */
  standing: StoredRow[];
  /** The rows that this tab has and that get other values, and those that it lacks. */
  changed: RowAddress[];
  added: StoredRow[];
}

/** `isListed` says whether a stored list has an id. Without its row, that one was deleted. */
export function readNews(cache: ResourceCache, stored: RowModels, isListed: (key: RowKey) => boolean): News {
  const news: News = { standing: [], changed: [], added: [] };
  const identifier = cache.rows.identifier!;
  const cached = confirmedValue(cache.rows);
  for (const [group, rows] of rowGroups(cache, () => stored.rows)) {
    const ourRows = rowsIn(cached, group);
    rows.forEach((row, at) => {
      if (row === ourRows[at]) return;
      const address = { group, id: idOf(row, identifier) };
      const ourRow = rowWithId(ourRows, identifier, address.id);
      if (equal(ourRow, row)) return;
      const theirs = findRowIn(cache, stored, address);
      if (!ourRow) return void news.added.push(theirs);
      const better = keepBetterParts(cache, readRow(cache, address), theirs);
      if (better) news.standing.push(better);
      if (better?.row !== ourRow) news.changed.push(address);
    });
  }

  // A row that merely is not stored any longer, as beyond the storage's limit, stays while this tab has a use for it.
  let retained: ReadonlySet<RowKey> | undefined;
  for (const [key, address] of cache.retention.evictableRows) {
    if (rowWithId(rowsIn(stored.rows, address.group), identifier, address.id) || isListed(key)) continue;
    retained ??= cache.eviction.retainedKeys();
    if (retained.has(key) || cache.retention.showsAllRows) news.standing.push(readRow(cache, address));
  }
  return news;
}

/**
 * True when another tab has changed a row to something else than this tab has, and no version says which is newer.
 * `before` is what the storage held until then.
 */
export function hasDisagreement(cache: ResourceCache, before: unknown, stored: unknown): boolean {
  const { version } = cache.options;
  const identifier = cache.rows.identifier!;
  function disagrees(group: string | undefined, ourRow: Fields): boolean {
    const id = idOf(ourRow, identifier);
    const theirRow = rowWithId(rowsIn(stored, group), identifier, id);
    if (theirRow === ourRow) return false;
    const isUnchanged = equal(theirRow, rowWithId(rowsIn(before, group), identifier, id));
    const isOrdered = !!version && !!theirRow && compareVersions(theirRow[version], ourRow[version]) !== 0;
    return !isUnchanged && !isOrdered && !equal(theirRow, ourRow);
  }
  return rowGroups(cache).some(([group, rows]) => rows.some((row) => disagrees(group, row)));
}
