import type { Fields } from "../../data/fields";
import { equal } from "../../data/immutable";
import type { Cell } from "../../model/cell";
import { type RowAddress, rowsNamedBy } from "../../model/changed-rows";
import type { Commit } from "../../model/commit";
import type { ResourceCache } from "../cache/cache";
import type { Shelf, Shown } from "../cache/retention/retention";
import { type ListEntry, type RowKey, rowKey } from "../cache/tables/models";
import { addressesIn, allAddresses, allEntries, groupOf, rowAt } from "../cache/tables/tables";
import { Doubts } from "./doubts";
import { Evicted, mayBeDeleted } from "./evicted";
import { readNews, repliedRows } from "./join";
import { type StorageLimit, withinLimit } from "./limit";
import { adopt, announce } from "./notes";
import {
  entriesOfSingleRows,
  isOfSingleRows,
  keysIn,
  type RowModels,
  rowModelsOf,
  type SingleRow,
  type StoredRow,
  withFittingMeta,
  withoutRows,
  withRows,
} from "./stored-models";
import { UseOrder } from "./use-order";

interface StoredCacheOptions {
  limit: StorageLimit;
  /** False where the app stores `rows` without the lists. */
  storesLists: boolean;
  /** Puts values into the models, as restored ones. */
  restore(values: Fields): void;
}

/**
 * A resource's cache as `persist` stores it. The storage holds more than this tab's memory, which evicts what it does
 * not use, and has a limit of its own.
 */
export class StoredCache implements Shelf {
  private readonly lists = new UseOrder<string, ListEntry>();
  private readonly singleRows = new UseOrder<RowKey, SingleRow>();
  private readonly evicted: Evicted;
  private readonly doubts: Doubts;
  /** The lists in memory, as they were last handed to `lists`, or taken from it. */
  private synced = new Map<string, ListEntry>();
  /** The `began` of each list that was handed on. A reply makes a new one, also where it changes no entry. */
  private readonly landings = new WeakSet<object>();
  private readonly recalls = new Set<Shown>();

  constructor(
    private readonly cache: ResourceCache,
    private readonly options: StoredCacheOptions,
  ) {
    this.evicted = new Evicted(cache);
    this.doubts = new Doubts(cache);
    cache.retention.attach(this);
  }

  /** True for the models that it stores. */
  owns(cell: Cell): boolean {
    return [this.cache.rows, this.cache.metadata, this.cache.entries].includes(cell);
  }

  stop(): void {
    this.doubts.stop();
  }

  /** Hears of each commit to those models that changes the data. An eviction does not. */
  record({ cell, change, order, before, after }: Commit): void {
    const { cache } = this;
    if (cell !== cache.rows) return;
    if (order) this.doubts.noteReply();
    const named = rowsNamedBy(cell, change);
    if (named && change.mode !== "remove") return;
    for (const address of named ?? allAddresses(cache, () => before)) {
      if (rowAt(cache, address, () => after)) continue;
      if (order) this.doubts.noteDelete(address);
      this.evicted.removeRow(rowKey(address));
      this.singleRows.use(rowKey(address), { ...address, isDeleted: true });
    }
  }

  // Eviction, and the way back.

  keep(lists: readonly string[], rows: readonly RowAddress[]): void {
    this.collectLists();
    const listed = this.listedKeys();
    for (const address of rows) {
      const key = rowKey(address);
      if (this.singleRows.get(key)?.isDeleted) continue;
      if (mayBeDeleted(this.cache, address)) this.singleRows.use(key);
      else if (!listed.has(key) && !this.singleRows.get(key)) this.singleRows.use(key, address);
    }
    for (const key of lists) this.synced.delete(key);
    this.evicted.add(lists, rows);
  }

  useList(key: string): void {
    const entry = this.lists.get(key) ?? this.synced.get(key);
    if (!entry) return;
    this.lists.touch(key, entry);
    if (!this.evicted.hasList(key)) return;
    this.synced.set(key, entry);
    this.cache.lists.reopen(entry, this.evicted.storedAt(key));
    const $lists = [...allEntries(this.cache), entry];
    this.recall(this.evicted.findRows(addressesIn(this.cache, entry)), { $lists });
  }

  useRow(address: RowAddress): void {
    this.singleRows.touch(rowKey(address), address);
    this.recall(this.evicted.findRows([address]).filter(({ isUnlisted }) => !isUnlisted));
  }

  noteShown(shown: Shown): void {
    if (this.evicted.isEmpty || this.recalls.has(shown)) return;
    this.recalls.add(shown);
    // A computed must change no state.
    queueMicrotask(() => {
      if (shown === "rows") this.recall(this.evicted.allRows().filter(({ isUnlisted }) => !isUnlisted));
      else this.cache.retention.useCurrent(shown);
      this.recalls.delete(shown);
    });
  }

  private recall(rows: readonly StoredRow[], more?: Fields): void {
    if (!rows.length && !more) return;
    adopt(this.cache, rows, () => true);
    this.options.restore({ ...withRows(this.cache, rowModelsOf(this.cache), rows), ...more });
  }

  // Reading.

  /**
   * The models for this tab, given those that are `stored`, and the same with this tab's unsaved changes on top.
   * `first` is false for what another tab has saved since.
   */
  takeIn(stored: Fields, replayed: Fields, first: boolean): Fields {
    const { cache } = this;
    if (!replayed.rows) return {};
    const models = { $facts: [], ...replayed } as unknown as RowModels;
    const entries = ((stored.$lists ?? []) as ListEntry[]).map((entry) => withFittingMeta(cache, entry));
    let named: Set<RowKey> | undefined;
    function isListed(key: RowKey): boolean {
      named ??= keysIn(cache, entries);
      return named.has(key);
    }

    this.doubts.check(stored.rows);
    this.takeOrder(entries, stored.rows);
    const $lists = this.joinLists(first);
    const staysOut = this.evicted.follow(models);
    if (staysOut.size) for (const key of keysIn(cache, $lists)) staysOut.delete(key);
    for (const address of this.doubts.justDeleted()) {
      staysOut.add(rowKey(address));
      this.singleRows.use(rowKey(address), { ...address, isDeleted: true });
    }
    const incoming = withoutRows(cache, models, staysOut);

    const news = readNews(cache, incoming, isListed);
    adopt(cache, news.added, isListed);
    if (!first) announce(cache, news);
    const { rows, $facts } = withRows(cache, incoming, first ? repliedRows(cache) : news.standing);
    return { rows, $facts, ...(this.options.storesLists && { $lists }) };
  }

  private takeOrder(entries: readonly ListEntry[], storedRows: unknown): void {
    const { cache } = this;
    this.collectLists();
    const singleRows = entries.filter(isOfSingleRows).flatMap((entry) => addressesIn(cache, entry));
    const isDeleted = (address: RowAddress): boolean => !rowAt(cache, address, () => storedRows);
    this.singleRows.replace(
      singleRows.map((address) => [rowKey(address), { ...address, isDeleted: isDeleted(address) }]),
    );
    this.lists.replace(entries.filter((entry) => !isOfSingleRows(entry)).map((entry) => [entry.key, entry]));
  }

  /** A list that this tab has loaded stays as it is, and so does one that it knows and the storage has no room for. */
  private joinLists(first: boolean): ListEntry[] {
    const { cache, lists } = this;
    const joined = new Map<string, ListEntry>();
    for (const entry of allEntries(cache)) {
      const stored = lists.get(entry.key);
      const list = cache.lists.get(entry.key);
      if (first || list?.began.length || (list && !stored)) joined.set(entry.key, entry);
      else this.synced.delete(entry.key);
    }
    for (const { parent, pages } of joined.values()) {
      if (first) for (const { ids } of pages) cache.retention.markEvictable(groupOf(cache, parent), ids);
    }
    for (const entry of this.options.storesLists ? lists.values() : []) {
      if (joined.has(entry.key) || this.evicted.hasList(entry.key)) continue;
      joined.set(entry.key, entry);
      this.synced.set(entry.key, entry);
    }
    return [...joined.values()];
  }

  // Saving.

  /** Notes which lists have changed in memory since the last look. */
  private collectLists(): void {
    const { cache, lists } = this;
    const { retention } = cache;
    const isShown = (key: string): boolean => !!retention.usageOfList(key)?.holders.size;
    function withWrites(entry: ListEntry): ListEntry {
      // Which page a row is on is a guess, which only a list on screen puts right.
      const takesRows = entry.pages.at(-1)?.next === undefined || isShown(entry.key);
      return cache.lists.withWrites(entry, (address) => takesRows && retention.evictableRows.has(rowKey(address)));
    }
    const entries = this.options.storesLists ? allEntries(cache) : [];
    const now = new Map(entries.map((entry) => [entry.key, withWrites(entry)]));
    for (const key of this.synced.keys()) {
      if (!now.has(key)) lists.use(key);
    }
    for (const [key, entry] of now) {
      const { began } = cache.lists.get(key) ?? {};
      const hasLanded = !!began?.length && !this.landings.has(began);
      if (hasLanded) this.landings.add(began);
      const before = this.synced.get(key);
      const hasChanged = !equal(entry, before);
      if (hasLanded || !before || (hasChanged && isShown(key))) lists.use(key, entry);
      // Off screen it does not refetch, so another tab may have stored a newer one.
      else if (hasChanged && equal(lists.get(key), before)) lists.amend(key, entry);
      else if (isShown(key)) lists.touch(key, entry);
    }
    this.synced = now;
  }

  private listedKeys(): Set<RowKey> {
    return keysIn(this.cache, new Set([...this.lists.values(), ...this.synced.values()]));
  }

  /** The server's rows that no list accounts for, and the deleted ones, least recently used first. */
  private collectSingleRows(listed: ReadonlySet<RowKey>): SingleRow[] {
    const { cache, singleRows } = this;
    const { retention } = cache;
    const unused: RowAddress[] = [];
    for (const [key, address] of retention.evictableRows) {
      if (listed.has(key) || singleRows.get(key)) continue;
      if (retention.usageOfRow(address)) singleRows.touch(key, address);
      else unused.push(address);
    }
    return [...unused, ...singleRows.values()].flatMap((single: SingleRow) => {
      const key = rowKey(single);
      const isWanted = !mayBeDeleted(cache, single) || retention.usageOfRow(single);
      if (rowAt(cache, single)) {
        return retention.evictableRows.has(key) && isWanted ? { ...single, isDeleted: false } : [];
      }
      return single.isDeleted || this.evicted.hasRow(key) ? single : [];
    });
  }

  /** The models to store, and the function to call once they are. */
  beginSave(): { models: Fields; saved(): void } {
    const { cache, evicted } = this;
    this.collectLists();
    const listed = this.listedKeys();
    const singleRows = this.collectSingleRows(listed);
    const kept = withinLimit(cache, { lists: this.lists.values(), singleRows }, this.options.limit);

    const dropped = new Set(
      [...listed, ...cache.retention.evictableRows.keys()].filter((key) => !kept.rowKeys.has(key)),
    );
    const shelved = evicted.allRows().filter(({ address }) => kept.rowKeys.has(rowKey(address)));
    const { rows, $facts } = withRows(cache, withoutRows(cache, rowModelsOf(cache), dropped), shelved);
    const $lists = [...kept.lists, ...entriesOfSingleRows(kept.singleRows)];

    const listsSaved = this.lists.beginSave(kept.lists.map((entry) => [entry.key, entry]));
    const rowsSaved = this.singleRows.beginSave(kept.singleRows.map((single) => [rowKey(single), single]));
    const evictedSaved = evicted.beginSave(kept);
    return {
      models: { rows, $facts, $lists },
      saved: () => {
        listsSaved();
        rowsSaved();
        evictedSaved();
        this.doubts.noteSave(rows);
      },
    };
  }
}
