import type { ResourceCache } from "../cache/cache";
import { type ListEntry, type RowKey, rowKey } from "../cache/tables/models";
import { groupOf } from "../cache/tables/tables";
import type { SingleRow } from "./stored-models";

/** How much of a resource's cache a storage keeps. What is on screen is always kept, and so are rows added by hand. */
export interface StorageLimit {
  /** Default: 100. */
  lists?: number;
  /** Default: 10,000. */
  rows?: number;
}

/** Lists must leave this share of the limit to the rows that were opened, created or pushed by themselves. */
const SHARE_OF_SINGLE_ROWS = 0.1;

/** What there is to store, each least recently used first. */
interface Candidates {
  lists: readonly ListEntry[];
  singleRows: readonly SingleRow[];
}

export interface Kept extends Candidates {
  /** The rows that the kept lists have, and the kept single ones. */
  rowKeys: ReadonlySet<RowKey>;
}

/** Chooses what fits the limit, from the most recently used on. */
export function withinLimit(cache: ResourceCache, candidates: Candidates, limit: StorageLimit): Kept {
  const { lists: maxLists = 100, rows: maxRows = 10_000 } = limit;
  const { retention } = cache;
  const rowKeys = new Set<RowKey>();

  const lists: ListEntry[] = [];
  for (const entry of candidates.lists.toReversed()) {
    const hasRoom = lists.length < maxLists && rowKeys.size < maxRows;
    if (!hasRoom && !retention.usageOfList(entry.key)?.holders.size) continue;
    lists.push(entry);
    const group = groupOf(cache, entry.parent);
    for (const { ids } of entry.pages) for (const id of ids) rowKeys.add(rowKey({ group, id }));
  }

  const singleRows: SingleRow[] = [];
  const room = Math.max(maxRows - rowKeys.size, maxRows * SHARE_OF_SINGLE_ROWS);
  for (const address of candidates.singleRows.toReversed()) {
    const hasRoom = singleRows.length < room || retention.usageOfRow(address)?.holders.size;
    const isInList = !address.isDeleted && rowKeys.has(rowKey(address));
    if (!hasRoom || isInList) continue;
    singleRows.push(address);
    rowKeys.add(rowKey(address));
  }
  return { lists: lists.reverse(), singleRows: singleRows.reverse(), rowKeys };
}
