import { tick } from "../../model/commit";
import type { ResourceCache } from "../cache/cache";
import { type RowKey, rowKey } from "../cache/tables/models";
import { parentOf } from "../cache/tables/tables";
import type { News } from "./join";
import type { StoredRow } from "./stored-models";

// What the cache's owners hear of rows that come from a storage. Call these just before the rows are committed.

/** Rows from a storage may be outdated. Those that the server gave are the cache's to evict. */
export function adopt(cache: ResourceCache, rows: readonly StoredRow[], isServers: (key: RowKey) => boolean): void {
  cache.freshness.markStale(rows.map(({ address }) => address));
  for (const { address } of rows) {
    if (isServers(rowKey(address))) cache.retention.markEvictable(address.group, [address.id]);
  }
  cache.eviction.schedule();
}

/** To this tab's lists, another tab's change to a row is a write, and its new row may be the echo of a create. */
export function announce(cache: ResourceCache, { changed, added }: News): void {
  for (const address of cache.options.matches ? changed : []) {
    cache.writes.note(address, { at: tick(cache.store.scope), parent: address.group ?? parentOf(cache, {}) });
  }
  for (const group of new Set(added.map(({ address }) => address.group))) {
    const rows = added.flatMap(({ address, row }) => (address.group === group ? [row!] : []));
    cache.echoes.holdBack({ rows, group });
  }
}
