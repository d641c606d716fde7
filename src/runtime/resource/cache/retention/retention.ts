import { nextTick, shallowRef, triggerRef } from "vue";
import type { Call } from "../../../action/options";
import { SERVER } from "../../../diagnostics/environment";
import type { RowAddress } from "../../../model/changed-rows";
import { KEEP_MS } from "../../../query/reply-cache";
import type { Owner } from "../owner";
import { type RowKey, rowKey } from "../tables/models";
import { currentOf, groupOf, type Tables } from "../tables/tables";

/** Who holds a list or a row, and when it was last used. */
export interface Usage {
  /** One for each hold, with the name of its component in development. */
  holders: Set<{ name?: string }>;
  lastUsed: number;
  /** For the devtools: the call that asks for it. */
  call?: Call;
}

interface RowUsage extends Usage, RowAddress {
  /** Nobody has asked for it. Only events have brought it. */
  isPushed?: boolean;
}

/** What a view shows: the current list, the current row, or any of the rows. */
export type Shown = "list" | "row" | "rows";

/** A storage that keeps what this tab evicts, and brings it back when it is wanted. `persist` has one. */
export interface Shelf {
  /** Called just before they are evicted. */
  keep(lists: readonly string[], rows: readonly RowAddress[]): void;
  useList(key: string): void;
  useRow(address: RowAddress): void;
  /** Called in a computed. */
  noteShown(shown: Shown): void;
}

/** Takes the expired ones out of `usages`, and returns their keys. */
function takeExpired<Key>(usages: Map<Key, Usage>): Key[] {
  const expired = [...usages].filter(([, { holders, lastUsed }]) => !holders.size && Date.now() - lastUsed >= KEEP_MS);
  for (const [key] of expired) usages.delete(key);
  return expired.map(([key]) => key);
}

/** Who uses what. A list or a row is retained while a component or a view on screen holds it, and five minutes after. */
export class Retention implements Owner {
  private readonly lists = new Map<string, Usage>();
  private readonly rows = new Map<RowKey, RowUsage>();
  /** The rows that a generated action, an event or a relation has brought. Any others are not the cache's to evict. */
  private readonly evictable = new Map<RowKey, RowAddress>();
  /** The rows that have left a list with no write of ours to explain it. They are deleted, or outdated. */
  private readonly unlisted = new Set<RowKey>();
  /** Relations may show rows that no list has. */
  private hasRelations = false;
  /** The views read this. One that runs again when it is triggered is on screen, and notes what it shows. */
  private readonly probe = shallowRef();
  private readonly shown = new Set<Shown>();
  private shelf?: Shelf;

  /** `onUse` hears of each use, after which something may expire. */
  constructor(
    private readonly tables: Tables,
    private readonly onUse: () => void,
  ) {}

  attach(shelf: Shelf): void {
    this.shelf = shelf;
  }

  /** Counts a list as used now. */
  useList(key: string, call?: Call): void {
    this.trackList(key);
    this.use(this.lists.get(key)!, call);
    this.shelf?.useList(key);
  }

  /** Lets a list that was hydrated or restored expire, counted from now. */
  trackList(key: string): void {
    if (!this.lists.has(key)) this.lists.set(key, { holders: new Set(), lastUsed: Date.now() });
    this.onUse();
  }

  /** Counts a row as used now. */
  useRow(address: RowAddress, call?: Call): void {
    const usage = this.usageFor(address);
    usage.isPushed = false;
    this.use(usage, call);
    this.shelf?.useRow(address);
  }

  /** Gives a row from an event its five minutes. One that no list takes then goes, or a long stream would fill the memory. */
  notePushed(address: RowAddress): void {
    const usage = this.usageFor(address);
    usage.isPushed ??= true;
    this.markEvictable(address.group, [address.id]);
    this.use(usage);
    this.shelf?.useRow(address);
  }

  private usageFor({ group, id }: RowAddress): RowUsage {
    const key = rowKey({ group, id });
    if (!this.rows.has(key)) this.rows.set(key, { group, id, holders: new Set(), lastUsed: 0 });
    return this.rows.get(key)!;
  }

  /** Retains a list until the returned function is called. */
  holdList(key: string, name?: string): () => void {
    this.useList(key);
    return this.hold(this.lists.get(key)!, name);
  }

  /** Retains a row until the returned function is called. */
  holdRow(address: RowAddress, name?: string): () => void {
    this.useRow(address);
    return this.hold(this.rows.get(rowKey(address))!, name);
  }

  private use(usage: Usage, call?: Call): void {
    usage.lastUsed = Date.now();
    if (call) usage.call = call;
    this.onUse();
  }

  private hold(usage: Usage, name?: string): () => void {
    const holder = { name };
    usage.holders.add(holder);
    return () => {
      usage.holders.delete(holder);
      this.use(usage);
    };
  }

  usageOfList(key: string): Readonly<Usage> | undefined {
    return this.lists.get(key);
  }

  usageOfRow(address: RowAddress): Readonly<Usage> | undefined {
    return this.rows.get(rowKey(address));
  }

  /** The rows that were used by themselves, under the ids that they were asked by. */
  usedRows(): RowAddress[] {
    return [...this.rows.values()];
  }

  markEvictable(group: string | undefined, ids: readonly unknown[]): void {
    if (SERVER) return;
    for (const id of ids) {
      const key = rowKey({ group, id });
      if (!this.evictable.has(key)) this.evictable.set(key, { group, id });
    }
  }

  get evictableRows(): ReadonlyMap<RowKey, RowAddress> {
    return this.evictable;
  }

  /** Notes the rows that a refetch has found gone from a list, and those that the list has. */
  noteUnlisted(gone: readonly RowAddress[], listed: ReadonlySet<RowKey>): void {
    for (const key of gone.map(rowKey)) {
      this.unlisted.add(key);
      if (this.rows.get(key)?.isPushed) this.rows.delete(key);
    }
    if (this.unlisted.size) for (const key of listed) this.unlisted.delete(key);
  }

  get hasUnlisted(): boolean {
    return !this.hasRelations && this.unlisted.size > 0;
  }

  isUnlisted(key: RowKey): boolean {
    return !this.hasRelations && this.unlisted.has(key);
  }

  noteRelation(): void {
    this.hasRelations = true;
    this.shelf?.noteShown("rows");
  }

  /** For a view's resolver to call, so that what the view shows is retained while it is on screen. */
  noteShown(shown: Shown): void {
    this.shown.add(shown);
    void this.probe.value;
    this.shelf?.noteShown(shown);
  }

  get showsAllRows(): boolean {
    return this.shown.has("rows");
  }

  /** Vue does not tell whether a computed has readers. So the views are made to run again, which those on screen do. */
  async useWhatViewsShow(): Promise<void> {
    this.shown.clear();
    triggerRef(this.probe);
    await nextTick();
    for (const shown of this.shown) this.useCurrent(shown);
  }

  /** Counts the current list, or the current row, as used now. */
  useCurrent(shown: Shown): void {
    const { list, id, parent } = currentOf(this.tables);
    if (shown === "list" && list !== undefined) this.useList(list);
    if (shown === "row" && id !== undefined) this.useRow({ group: groupOf(this.tables, parent), id });
  }

  /** Lets go of what has not been used for five minutes, and returns the keys of those lists. */
  expire(): string[] {
    takeExpired(this.rows);
    return takeExpired(this.lists);
  }

  /** In how many milliseconds the next list or row may expire. `Infinity` when none can. */
  get untilExpiry(): number {
    let soonest = this.showsAllRows ? KEEP_MS : Infinity;
    for (const { holders, lastUsed } of [...this.lists.values(), ...this.rows.values()]) {
      if (!holders.size) soonest = Math.min(soonest, lastUsed + KEEP_MS - Date.now());
    }
    return soonest;
  }

  /** Call it just before an eviction. */
  shelve(lists: readonly string[], rows: readonly RowAddress[]): void {
    this.shelf?.keep(lists, rows);
  }

  rename(from: RowAddress, to: RowAddress): void {
    this.unlisted.delete(rowKey(from));
    this.markEvictable(to.group, [to.id]);
  }

  forget(keys: readonly RowKey[]): void {
    for (const key of keys) {
      this.evictable.delete(key);
      this.unlisted.delete(key);
    }
  }

  reset(): void {
    this.evictable.clear();
    this.unlisted.clear();
  }
}
