import { SERVER } from "../../../diagnostics/environment";
import type { RowAddress } from "../../../model/changed-rows";
import { commit, type Write } from "../../../model/commit";
import { fieldsOfId } from "../../../model/identifier";
import { KEEP_MS } from "../../../query/reply-cache";
import type { Identity } from "../identity/identity";
import type { Lists } from "../lists/lists";
import { beganOf } from "../lists/membership";
import type { RecentWrites } from "../lists/recent-writes";
import type { Owner } from "../owner";
import { type ListEntry, type RowKey, rowKey } from "../tables/models";
import {
  addressesIn,
  allEntries,
  entryOf,
  groupOf,
  metadataAt,
  removeKeys,
  type Tables,
  writeTo,
} from "../tables/tables";
import type { Retention } from "./retention";

/** How soon to look again when a request was on its way. */
const RETRY_MS = 10_000;

/** What eviction needs of the cache. */
interface Evictable extends Tables {
  identity: Identity;
  writes: RecentWrites;
  lists: Lists;
  retention: Retention;
  owners: readonly Owner[];
}

/** Takes what nothing uses out of this tab's memory. That is no change of the data: no storage or other tab follows it. */
export class Eviction {
  private timer?: ReturnType<typeof setTimeout>;
  private unlistedTimer?: ReturnType<typeof setTimeout>;
  private isStopped = false;

  constructor(private readonly cache: Evictable) {}

  schedule(ms = KEEP_MS): void {
    if (!SERVER && !this.isStopped && ms < Infinity) this.timer ??= setTimeout(() => void this.evictExpired(), ms);
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    clearTimeout(this.unlistedTimer);
  }

  /** The rows that a list or a component has, under the ids that they were asked by and those that they have. */
  retainedKeys(exceptLists: readonly string[] = []): Set<RowKey> {
    const { cache } = this;
    const except = new Set(exceptLists);
    const lists = new Set([...allEntries(cache), ...cache.lists.all()].map(({ key }) => key));
    const listed = [...lists].flatMap((key) => (except.has(key) ? [] : cache.lists.addressesOf(key)));
    const addresses = [...listed, ...cache.retention.usedRows()];
    return new Set(addresses.flatMap((address) => [rowKey(address), rowKey(cache.identity.locate(address))]));
  }

  /**
   * Call it as a page lands, with the rows that its list had `before`. A view of `rows` would go on showing one that
   * the server has deleted, so once the whole list is known, those that have left it do not wait their five minutes.
   */
  noteRefetch(entry: ListEntry, before: readonly RowAddress[]): void {
    const { cache } = this;
    const { retention, writes } = cache;
    if (SERVER || (!before.length && !retention.hasUnlisted)) return;
    const listed = new Set(addressesIn(cache, entry).map(rowKey));
    const began = beganOf(cache.lists.get(entry.key)!);
    const gone = before.filter((address) => !listed.has(rowKey(address)) && !writes.wasWrittenSince(address, began));
    retention.noteUnlisted(gone, listed);
    if (entry.pages.at(-1)!.next === undefined) this.evictUnlistedSoon();
  }

  /** After this tick, since the list's next request may be about to begin. */
  evictUnlistedSoon(): void {
    const { retention, store } = this.cache;
    if (!retention.hasUnlisted || this.isStopped) return;
    this.unlistedTimer ??= setTimeout(() => {
      this.unlistedTimer = undefined;
      if (!store.open.size) this.evict([], this.looseRows([], true));
    });
  }

  /** find what views show → let usage expire → evict → wait for the next to expire. */
  private async evictExpired(): Promise<void> {
    const { cache } = this;
    const { retention } = cache;
    await retention.useWhatViewsShow();
    if (this.isStopped) return;
    for (const { key, parent, pages } of allEntries(cache)) {
      retention.trackList(key);
      for (const { ids } of pages) retention.markEvictable(groupOf(cache, parent), ids);
    }

    const lists = retention.expire();
    // A request on its way would have the removal replayed over its reply, so rows wait for a quiet moment.
    const isQuiet = !cache.store.open.size;
    if (isQuiet) cache.writes.forget(cache.writes.orphans());
    this.evict(lists, isQuiet ? this.looseRows(lists, retention.showsAllRows) : []);
    this.timer = undefined;
    this.schedule(Math.min(retention.untilExpiry, isQuiet ? Infinity : RETRY_MS));
  }

  /** The evictable rows that nothing retains once these lists are gone. */
  private looseRows(evictedLists: readonly string[], unlistedOnly: boolean): RowAddress[] {
    const { retention } = this.cache;
    const retained = this.retainedKeys(evictedLists);
    const isLoose = (key: RowKey): boolean => !retained.has(key) && (!unlistedOnly || retention.isUnlisted(key));
    return [...retention.evictableRows].filter(([key]) => isLoose(key)).map(([, address]) => address);
  }

  private evict(lists: readonly string[], rows: readonly RowAddress[]): void {
    const { cache } = this;
    const storedLists = lists.filter((key) => entryOf(cache, key));
    const described = rows.filter((address) => metadataAt(cache, address)).map(rowKey);
    const writes = [
      ...removeKeys(cache, cache.entries, storedLists),
      ...this.removalsOf(rows),
      ...removeKeys(cache, cache.metadata, described),
    ];
    cache.retention.shelve(storedLists, rows);
    cache.lists.close(lists);
    const keys = rows.map(rowKey);
    for (const owner of cache.owners) owner.forget(keys);
    if (writes.length) commit(cache.store.scope, writes, "cache");
  }

  private removalsOf(rows: readonly RowAddress[]): Write[] {
    const { cache } = this;
    const byGroup = new Map<string | undefined, unknown[]>();
    for (const { group, id } of rows) {
      if (!byGroup.has(group)) byGroup.set(group, []);
      byGroup.get(group)!.push(fieldsOfId(cache.rows.identifier!, id));
    }
    return [...byGroup].map(([key, value]) => writeTo(cache, cache.rows, { mode: "remove", key, value }));
  }
}
