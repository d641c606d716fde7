import { type ShallowRef, shallowRef, triggerRef } from "vue";
import type { ActionStore, Run } from "../../action/context";
import type { Call } from "../../action/options";
import { type Fields, isList, own } from "../../data/fields";
import { stableKey } from "../../data/key";
import { DEV } from "../../diagnostics/environment";
import { at } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import { paramsIn } from "../../http/url";
import { type Cell, confirmedValue } from "../../model/cell";
import type { Change } from "../../model/change";
import { type RowAddress, rowsIn } from "../../model/changed-rows";
import { commit, type Write } from "../../model/commit";
import { type Rows, rowWithId } from "../../model/row-index";
import { realId } from "../../optimistic/temporary-ids";
import type { StoreInstance } from "../../scope/instance";
import { type ChangeLog, createChangeLog } from "./lists/dirty-rows";
import type { PendingCreate } from "./identity/echoes";
import type { LiveList } from "./lists/live-list";
import type { ResourceOptions } from "../options/options";
import type { PendingRename, Rename } from "./identity/identity";
import { type Current, type ListEntry, type RowMetadata, type RowKey, rowKey } from "./tables/models";

/** Who holds a list or a row, and when it was last used. */
export interface Usage {
  holders: number;
  lastUsed: number;
  /** For the devtools: the names of the components that hold it, and the call that asks for it. */
  heldBy?: { name: string }[];
  call?: Call;
}

/** What this scope knows of a list, beside its pages. */
export interface ListState extends Usage {
  key: string;
  parent?: string;
  /** Absent for a list that was restored, until something asks for it. */
  query?: Fields;
  /** The scope's clock as the request for each page began. */
  began: number[];
  /** The ids of the listed rows on which `matches` agreed with the server. */
  matched?: Set<unknown>;
  live?: LiveList;
  /** A relation shows it as all rows of its parent, so a row that is created there goes into it. */
  takesCreates?: boolean;
}

/** A write to a row, which the lists that were read before it do not know of. */
export interface RowEdit extends RowAddress {
  /** The scope's clock as it was confirmed. 0 while it is only optimistic. */
  at: number;
  parent?: string;
  /** The row as the lists know it. Absent for a new one. */
  before?: Fields;
  /** The list that was current then, and whether the row was created into it. */
  list?: string;
  created?: boolean;
  createdAt?: number;
}

/** What a view shows: the current list, the current row, or any of the rows. */
export type Shown = "list" | "row" | "rows";

/** One resource in one scope. Its data is in the four models; the rest is what need not outlive the page. */
export interface ResourceCache {
  store: StoreInstance;
  options: ResourceOptions;
  /** The URL parameters that name a parent. */
  parentParams: readonly string[];
  rows: Cell;
  metadata: Cell;
  entries: Cell;
  current: Cell;

  lists: Map<string, ListState>;
  edits: Map<RowKey, RowEdit>;
  pendingCreates: Map<Run, PendingCreate>;
  /** By the address that each asks for. */
  pendingRenames: Map<RowKey, PendingRename>;
  renames: readonly Rename[];
  /** The scope's clock as a row first came, while a write was open. */
  firstSeen: Map<RowKey, number>;
  /** Set while the lists on screen wait for the last of several writes, to refetch once. */
  refetch?: { timer?: ReturnType<typeof setTimeout> };
  /** True as lists refetch for a write or an event. Unlike an invalidation, that casts no doubt on the cached rows. */
  refetchesAfterWrite?: boolean;
  /** How often `invalidateStores` had run, and the variant, as of the last read. */
  readContext: { invalidations?: number; variant?: string };
  /** The rows that came before one of those changed. Their versions say nothing about the next. */
  incomparable: Set<RowKey>;
  log: ChangeLog;
  /** The clock as a page last landed. */
  lastLanding: number;
  /** Tells the lists and relations on screen of what changes no model, such as a page that is as it was. */
  pageLanded: ShallowRef<unknown>;
  /** How many rows the server puts on a page, by the size that was asked for. */
  pageSizes: Map<string, number>;

  heldRows: Map<RowKey, Usage & RowAddress>;
  /** The rows that a generated action, an event or a relation has brought. Any others are not the cache's to evict. */
  fetched: Map<RowKey, RowAddress>;
  /** The views read this. One that runs again when it is triggered is on screen, and notes what it shows. */
  probe: ShallowRef<unknown>;
  shown: Set<Shown>;
  evictionTimer?: ReturnType<typeof setTimeout>;
  disposed?: boolean;
  /** The rows that have left a list with no write of ours to explain it. They are deleted, or outdated. */
  departed: Set<RowKey>;
  /** What relations to this resource share. They may show rows that no list holds. */
  relations?: object;

  /** For warnings in development: the fields of replies that the shape lacks, and the parent that gave each row. */
  strayFields: Set<string>;
  parents?: Map<RowKey, string>;
}

/** A `matches` that throws must fail no write, and no render. It is reported once, and the server then decides. */
function guarded(store: StoreInstance, matches: NonNullable<ResourceOptions["matches"]>): typeof matches {
  let reported = false;
  return (row, query) => {
    try {
      return matches(row, query);
    } catch (error) {
      if (!reported) {
        log(store.scope, "error", at(store.name, "matches threw. Make it take any query, an empty one too."), error);
      }
      reported = true;
      return false;
    }
  };
}

export function createCache(store: StoreInstance, options: ResourceOptions): ResourceCache {
  const { url, template, routes, perParent } = options;
  const listUrl = !perParent && routes?.list && routes.list.url;
  const { rows, $facts, $lists, $current } = store.cells;
  return {
    store,
    options: { ...options, matches: options.matches && guarded(store, options.matches) },
    parentParams: paramsIn(listUrl ? { url: listUrl, template: true } : { url, template }).map(({ name }) => name),
    rows: rows!,
    metadata: $facts!,
    entries: $lists!,
    current: $current!,
    lists: new Map(),
    edits: new Map(),
    pendingCreates: new Map(),
    pendingRenames: new Map(),
    renames: [],
    firstSeen: new Map(),
    readContext: {},
    incomparable: new Set(),
    log: createChangeLog(),
    lastLanding: 0,
    pageLanded: shallowRef(),
    pageSizes: new Map(),
    heldRows: new Map(),
    fetched: new Map(),
    departed: new Set(),
    probe: shallowRef(),
    shown: new Set(),
    strayFields: new Set(),
    parents: DEV ? new Map() : undefined,
  };
}

export function cacheOf(store: ActionStore): ResourceCache {
  const cache = (store as StoreInstance).extensions.resource;
  if (cache) return cache as ResourceCache;
  throw new TypeError(at(store.name, "this store is no resource. Make it with createResource, or use useStoreQuery."));
}

/** The parent that these parameters name: `""` where the URL has none, and nothing where one is missing. */
export function parentOf({ parentParams, store }: ResourceCache, params: Fields | undefined): string | undefined {
  const values = parentParams.map((name) => realId(store.scope, own(params, name)));
  return values.some((value) => value == null)
    ? undefined
    : values.map((value) => encodeURIComponent(String(value))).join("/");
}

/** The key in `rows` for a parent's rows. There is none unless they are kept per parent. */
export function groupOf({ options }: ResourceCache, parent: string | undefined): string | undefined {
  return options.perParent ? (parent ?? "") : undefined;
}

/** The same for the parent that these parameters name. */
export function groupOfParams(cache: ResourceCache, params: Fields | undefined): string | undefined {
  return groupOf(cache, parentOf(cache, params));
}

export function writeTo({ store }: ResourceCache, cell: Cell, change: Change): Write {
  return { store, cell, change };
}

/** Reads a model: what it shows, reactively; what it shows; or its confirmed value. */
export type Reader = (cell: Cell) => unknown;

export const tracked: Reader = (cell) => cell.state[cell.key];

/** For calls, so that one made in an effect does not subscribe to the state. */
export const untracked: Reader = (cell) => cell.raw[cell.key];

export function rowAt(
  { rows }: ResourceCache,
  { group, id }: RowAddress,
  read: Reader = confirmedValue,
): Fields | undefined {
  return rowWithId(rowsIn(read(rows), group), rows.identifier!, id);
}

export function metadataAt(
  cache: ResourceCache,
  address: RowAddress,
  read: Reader = confirmedValue,
): RowMetadata | undefined {
  const metadata = read(cache.metadata) as Rows;
  return metadata.length ? (rowWithId(metadata, "key", rowKey(address)) as RowMetadata | undefined) : undefined;
}

export function entryOf(
  cache: ResourceCache,
  key: string | undefined,
  read: Reader = confirmedValue,
): ListEntry | undefined {
  return rowWithId(read(cache.entries) as Rows, "key", key) as ListEntry | undefined;
}

/** The rows, by their key in `rows`. */
export function rowGroups(
  { rows }: ResourceCache,
  read: Reader = confirmedValue,
): [group: string | undefined, rows: Rows][] {
  const value = read(rows);
  return isList(value) ? [[undefined, value as Rows]] : Object.entries(value as Record<string, Rows>);
}

export function allEntries(cache: ResourceCache): readonly ListEntry[] {
  return confirmedValue(cache.entries) as ListEntry[];
}

/** Where the row with this id is now: after its create, under the server's spelling, or after a rename. */
export function locateRow(cache: ResourceCache, { group, id }: RowAddress, read: Reader = untracked): RowAddress {
  const visited = new Set<RowKey>();
  let address = { group, id: realId(cache.store.scope, id) };
  const rename = cache.pendingRenames.size ? cache.pendingRenames.get(rowKey(address)) : undefined;
  if (rename?.goesBack && rowAt(cache, rename.from, read)) return rename.from;
  while (!rowAt(cache, address, read) && !visited.has(rowKey(address))) {
    visited.add(rowKey(address));
    address = { group, id: metadataAt(cache, address, read)?.sameAs ?? address.id };
  }
  return address;
}

/** The row for a detail page. It is reactive. */
export function wholeRow(
  cache: ResourceCache,
  parent: string | undefined,
  id: unknown,
  read = tracked,
): Fields | undefined {
  const address = locateRow(cache, { group: groupOf(cache, parent), id }, read);
  const metadata = metadataAt(cache, address, read);
  return metadata?.partial || metadata?.goneFrom?.includes(parent!) ? undefined : rowAt(cache, address, read);
}

export function setCurrent(cache: ResourceCache, next: Current): void {
  const old = confirmedValue(cache.current) as Fields;
  if (Object.entries(next).every(([key, value]) => old[key] === value)) return;
  commit(cache.store.scope, [writeTo(cache, cache.current, { mode: "patch", value: next })], "cache");
}

/** Makes the lists look again at these rows, or at all, after a change that no model shows. */
export function rereadLists(cache: ResourceCache, rows?: readonly RowAddress[]): void {
  cache.log.record(rows);
  triggerRef(cache.pageLanded);
}

/** The `subject` of the cached replies that brought a row. */
export function subjectOf(address: RowAddress): string {
  return stableKey({ row: rowKey(address) });
}

/** Drops the cached replies about these lists or rows, so that the next read asks the server. */
export function forgetReplies({ store }: ResourceCache, subjects: readonly string[]): void {
  if (!subjects.length) return;
  const forgotten = new Set(subjects);
  for (const [key, { subject }] of store.replies.entries) {
    if (forgotten.has(subject!)) store.replies.entries.delete(key);
  }
}
