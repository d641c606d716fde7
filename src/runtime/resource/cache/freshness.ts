import type { Reply } from "../../action/context";
import { equal } from "../../data/immutable";
import { stableKey } from "../../data/key";
import type { RowAddress } from "../../model/changed-rows";
import type { CachedRow } from "./merge/merge";
import type { Owner } from "./owner";
import { type RowKey, rowKey } from "./tables/models";
import { allAddresses, type Tables } from "./tables/tables";

/** The `subject` of the cached replies that brought a row. */
export function subjectOf(key: RowKey): string {
  return stableKey({ row: key });
}

/** How far the cached rows can be trusted. */
export class Freshness implements Owner {
  /** Rows that were restored from a storage, or were cached before an invalidation or a gap in the events. */
  private readonly stale = new Set<RowKey>();
  /** Rows cached under another tenant or language. The next reply replaces them, even with a lower version. */
  private readonly incomparable = new Set<RowKey>();
  /** How often `invalidateStores` had run, and the headers that replies vary by, as of the last read. */
  private readContext: { invalidations?: number; variant?: string } = {};

  constructor(private readonly tables: Tables) {}

  isStale(address: RowAddress): boolean {
    return this.stale.size > 0 && this.stale.has(rowKey(address));
  }

  markStale(addresses = allAddresses(this.tables)): void {
    for (const address of addresses) this.stale.add(rowKey(address));
  }

  /** Call it as a read's reply comes. */
  noteReadContext({ variant }: Reply): void {
    const { store, options } = this.tables;
    const context = { invalidations: store.scope.invalidations, variant };
    if (!options.version || equal(context, this.readContext)) return;
    this.readContext = context;
    for (const address of allAddresses(this.tables)) this.incomparable.add(rowKey(address));
  }

  isIncomparable(address: RowAddress): boolean {
    return this.incomparable.size > 0 && this.incomparable.has(rowKey(address));
  }

  /** A cached row, less the versions that the next read must not be compared with. */
  comparablePart(address: RowAddress, cached: CachedRow): CachedRow {
    if (!cached.row || !this.isIncomparable(address)) return cached;
    const row = { ...cached.row, [this.tables.options.version!]: undefined };
    return { row, metadata: { ...cached.metadata, versions: undefined } };
  }

  /** The server has just given these rows, in a read or otherwise. */
  confirm(addresses: readonly RowAddress[], isRead: boolean): void {
    if (!this.stale.size && !this.incomparable.size) return;
    for (const key of addresses.map(rowKey)) {
      this.stale.delete(key);
      if (isRead) this.incomparable.delete(key);
    }
  }

  /** Drops the cached replies about these rows, so that the next read asks the server. */
  outdate(keys: readonly RowKey[]): void {
    this.tables.store.replies.forget(keys.map(subjectOf));
  }

  rename(from: RowAddress, to: RowAddress): void {
    for (const keys of [this.stale, this.incomparable]) {
      if (keys.delete(rowKey(from))) keys.add(rowKey(to));
    }
    this.outdate([rowKey(from)]);
  }

  forget(keys: readonly RowKey[]): void {
    for (const key of keys) {
      this.stale.delete(key);
      this.incomparable.delete(key);
    }
    this.outdate(keys);
  }

  reset(): void {
    this.stale.clear();
    this.incomparable.clear();
  }
}
