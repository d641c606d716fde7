import type { RowAddress } from "../../model/changed-rows";
import type { ResourceCache } from "../cache/cache";
import { rowKey, type RowKey } from "../cache/tables/models";
import { entryOf, metadataAt, rowAt } from "../cache/tables/tables";
import type { Kept } from "./limit";
import { findRowIn, readRow, type RowModels, type StoredRow } from "./stored-models";

/** True for a row that a refetch has found gone from its list. One that was opened by itself stays until its `get` says so. */
export function mayBeDeleted(cache: ResourceCache, address: RowAddress): boolean {
  return cache.retention.isUnlisted(rowKey(address)) && !metadataAt(cache, address)?.loadedBy?.length;
}

interface EvictedRow extends StoredRow {
  /** It may be deleted, so it is kept only for the lists that have it. */
  isUnlisted: boolean;
}

/** What the storage holds and this tab has evicted. It goes into every save, and comes back when it is wanted. */
export class Evicted {
  /** For each list, until when its entry has the recent writes in it, by the clock of the scope. */
  private readonly lists = new Map<string, number>();
  private readonly rows = new Map<RowKey, EvictedRow>();

  constructor(private readonly cache: ResourceCache) {}

  add(lists: readonly string[], rows: readonly RowAddress[]): void {
    const { clock } = this.cache.store.scope;
    // Without its query, no write could be put into a list.
    for (const key of lists) this.lists.set(key, this.cache.lists.get(key)?.query ? clock : 0);
    for (const address of rows) {
      const key = rowKey(address);
      this.rows.set(key, { ...readRow(this.cache, address), isUnlisted: mayBeDeleted(this.cache, address) });
    }
  }

  hasList(key: string): boolean {
    return this.lists.has(key) && !entryOf(this.cache, key);
  }

  storedAt(key: string): number {
    return this.lists.get(key)!;
  }

  get isEmpty(): boolean {
    return !this.rows.size && !this.lists.size;
  }

  /** The rows that nothing has brought again since. */
  allRows(): EvictedRow[] {
    for (const [key, { address }] of this.rows) {
      if (this.isBack(address)) this.rows.delete(key);
    }
    return [...this.rows.values()];
  }

  /** The evicted ones of these rows, and those that they point to. */
  findRows(addresses: readonly RowAddress[]): EvictedRow[] {
    const found = new Set<EvictedRow>();
    const wanted = [...addresses];
    for (const address of wanted) {
      const evicted = this.rows.get(rowKey(address));
      if (!evicted || found.has(evicted) || this.isBack(address)) continue;
      found.add(evicted);
      if (evicted.metadata?.sameAs !== undefined) wanted.push({ ...address, id: evicted.metadata.sameAs });
    }
    return [...found];
  }

  hasRow(key: RowKey): boolean {
    return this.rows.has(key);
  }

  private isBack(address: RowAddress): boolean {
    return !!rowAt(this.cache, address) || metadataAt(this.cache, address)?.sameAs !== undefined;
  }

  removeRow(key: RowKey): void {
    this.rows.delete(key);
  }

  /** Follows another tab's save, and returns the keys of the evicted rows that it still holds. */
  follow(stored: RowModels): Set<RowKey> {
    for (const evicted of this.allRows()) {
      const now = findRowIn(this.cache, stored, evicted.address);
      if (now.row || now.metadata) Object.assign(evicted, now);
      else this.rows.delete(rowKey(evicted.address));
    }
    return new Set(this.rows.keys());
  }

  /** Returns the function to call after a save. It lets go of what that had no room for. */
  beginSave({ lists, rowKeys }: Kept): () => void {
    const keptLists = new Set(lists.map(({ key }) => key));
    const droppedLists = [...this.lists.keys()].filter((key) => !keptLists.has(key));
    const droppedRows = [...this.rows.keys()].filter((key) => !rowKeys.has(key));
    return () => {
      for (const key of droppedLists) this.lists.delete(key);
      for (const key of droppedRows) this.rows.delete(key);
    };
  }
}
