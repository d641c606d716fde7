import { type ShallowRef, shallowRef, triggerRef } from "vue";
import { variantOf } from "../../../action/headers";
import type { Call } from "../../../action/options";
import { resolveOption } from "../../../action/request";
import type { Fields } from "../../../data/fields";
import { copy } from "../../../data/immutable";
import { stableKey } from "../../../data/key";
import { confirmedValue } from "../../../model/cell";
import { NO_ROWS } from "../../../model/change";
import { type ChangedRows, type RowAddress, rowsIn } from "../../../model/changed-rows";
import { idKey } from "../../../model/identifier";
import type { Rows } from "../../../model/row-index";
import type { Identity } from "../identity/identity";
import type { Owner } from "../owner";
import type { ListEntry } from "../tables/models";
import {
  addressesIn,
  entryOf,
  groupOf,
  idOfRow,
  pagesOf,
  parentOf,
  rowAt,
  type Tables,
  tracked,
  untracked,
} from "../tables/tables";
import { createDirtyRows } from "./dirty-rows";
import { catchUp, type LiveList } from "./live-list";
import { beganOf, belongsToList, type List, type ListSources } from "./membership";
import type { RecentWrites } from "./recent-writes";

export interface ListView {
  rows: Rows;
  total: number;
  hasMore: boolean;
}

/** Which list is meant. One that is known by its key alone was hydrated or restored. */
export type ListName = Pick<List, "key" | "parent" | "query">;

interface ListState extends List {
  parent?: string;
  query?: Fields;
  began: readonly number[];
  storedAt?: number;
  matched?: Set<unknown>;
  takesCreates?: boolean;
  live?: LiveList;
  /** Tells its readers of what changes no model, such as a page that is as it was. */
  changed: ShallowRef<unknown>;
}

/** What each list was asked by, when its pages were requested, and its rows as they were last read. */
export class Lists implements Owner {
  private readonly states = new Map<string, ListState>();
  private readonly sources: ListSources;
  private readonly dirtyRows = createDirtyRows();
  /** Tells those who have read a list that was not open, that it may be now. */
  private readonly opened = shallowRef();
  /** How many rows the server puts on a page, by the size that was asked for. */
  private readonly pageSizes = new Map<string, number>();

  constructor(
    private readonly tables: Tables,
    identity: Identity,
    writes: RecentWrites,
  ) {
    this.sources = { tables, identity, writes, lists: this.states };
  }

  /** The list that a call asks for. */
  nameOf(call: Call): ListName {
    const { store } = this.tables;
    const action = store.actions.list!;
    const { params = {}, query = {}, body } = call;
    const variant = variantOf(action, call, call.headers);
    return {
      key: stableKey(body === undefined && !variant ? [params, query] : [params, query, body, variant]),
      parent: parentOf(this.tables, params),
      query: copy({ ...resolveOption<Fields>(store, action.definition.options.query), ...query }),
    };
  }

  all(): List[] {
    return [...this.states.values()];
  }

  get(key: string | undefined): List | undefined {
    return this.states.get(key!);
  }

  /** Keeps track of a list from now on. */
  open({ key, parent, query }: ListName): List {
    const known = this.states.get(key);
    const list = known ?? { key, began: [], changed: shallowRef() };
    // `matches` has had no say in the rows that were read without the query.
    const learnsQuery = !!query && !list.query;
    list.parent = parent ?? list.parent ?? entryOf(this.tables, key)?.parent;
    list.query = query ?? list.query;
    this.states.set(key, list);
    if (learnsQuery) list.live = undefined;
    if (learnsQuery || !known) triggerRef(known ? list.changed : this.opened);
    return list;
  }

  /** Opens a list that was evicted, and is about to come back. */
  reopen({ key, parent }: ListName, storedAt: number): void {
    this.open({ key, parent });
    this.states.get(key)!.storedAt = storedAt;
  }

  close(keys: readonly string[]): void {
    for (const key of keys) {
      const list = this.states.get(key);
      this.states.delete(key);
      if (list) triggerRef(list.changed);
    }
    this.tables.store.replies.forget(keys);
  }

  takeCreates(key: string): void {
    this.states.get(key)!.takesCreates = true;
  }

  /** A list's rows, with the writes that it does not know of yet. It is reactive, and opens no list. */
  read(name: ListName | undefined): ListView {
    if (!name) return { rows: NO_ROWS, total: 0, hasMore: false };
    const list = this.states.get(name.key) ?? {
      parent: entryOf(this.tables, name.key, tracked)?.parent,
      ...name,
      began: [],
      changed: this.opened,
    };
    void list.changed.value;
    const { rows, repeats, entry } = this.catchUp(list, tracked);
    const { pages = [] } = entry ?? {};
    const last = pages.at(-1);
    // The server's total, moved by the rows that have come or gone since it was counted.
    const moved = rows.length + repeats - pages.reduce((sum, { size }) => sum + size, 0);
    return {
      rows,
      total: last?.total === undefined ? rows.length : last.total + moved,
      hasMore: last?.next !== undefined,
    };
  }

  private catchUp(list: ListState, read = untracked): LiveList {
    // Notes the rows as dirty if Harlem itself has written them.
    confirmedValue(this.tables.rows);
    list.live = catchUp(this.sources, list, this.dirtyRows, read);
    return list.live;
  }

  /** The rows on a list's pages, and those that writes had put into it when it was last read. */
  addressesOf(key: string): RowAddress[] {
    const { tables } = this;
    const entry = entryOf(tables, key);
    const { live, parent } = this.states.get(key) ?? {};
    const group = groupOf(tables, parent);
    const entered = live?.rows.map((row) => idOfRow(tables, row)).filter((id) => !live.places.has(idKey(id))) ?? [];
    return [...(entry ? addressesIn(tables, entry) : []), ...entered.map((id) => ({ group, id }))];
  }

  /**
   * The cached rows of the parent that these parameters name. It is reactive. Where ids are unique across parents, a
   * row's own fields say whose it is, else the lists and the writes that have brought it.
   */
  rowsOfParent(params: Fields | undefined): Rows {
    const { tables } = this;
    const parent = parentOf(tables, params);
    const rows = rowsIn(tracked(tables.rows), groupOf(tables, parent));
    if (!parent || tables.options.perParent) return rows;

    const isOurs = new Map<unknown, boolean>();
    for (const entry of tracked(tables.entries) as ListEntry[]) {
      for (const { id } of addressesIn(tables, entry)) {
        isOurs.set(idKey(id), isOurs.get(idKey(id)) || entry.parent === parent);
      }
    }
    return rows.filter((row) => {
      const id = idOfRow(tables, row);
      const writtenIn = this.sources.writes.of({ id })?.parent;
      const isKnownAsOthers = isOurs.get(idKey(id)) === false || (!!writtenIn && !isOurs.has(idKey(id)));
      const byFields = parentOf(tables, row);
      if (byFields !== undefined && !isOurs.get(idKey(id)) && writtenIn !== parent) return byFields === parent;
      return writtenIn === parent || !isKnownAsOthers;
    });
  }

  /** True when a row of a list's parent was written after the list was requested. */
  hasMissedWrites(key: string): boolean {
    const list = this.states.get(key);
    if (!list) return false;
    return [...this.sources.writes.all()].some(({ parent, at }) => parent === list.parent && at > beganOf(list));
  }

  /** True when a list's pages have this row. */
  isOnPages(key: string, id: unknown): boolean {
    const list = this.states.get(key);
    return !!list && this.catchUp(list).places.has(idKey(id));
  }

  /** A list's entry with the confirmed writes in it, for a storage. Only rows that pass `mayEnter` are added. */
  withWrites(entry: ListEntry, mayEnter: (address: RowAddress) => boolean): ListEntry {
    const { tables, sources } = this;
    const list = this.states.get(entry.key);
    if (!list?.query || !tables.options.matches || sources.writes.isEmpty) return entry;
    const { places } = this.catchUp(list);
    const entered: unknown[] = [];
    const left = new Set<unknown>();
    for (const write of sources.writes.all()) {
      const row = write.group === groupOf(tables, list.parent) ? rowAt(tables, write) : undefined;
      const listed = places.has(idKey(write.id));
      if (!row || belongsToList(sources, list, row, listed) === listed) continue;
      if (listed) left.add(idKey(write.id));
      else if (mayEnter(write)) entered.push(idOfRow(tables, row));
    }
    if (!entered.length && !left.size) return entry;
    const pages = entry.pages.map((page) => {
      const ids = page.ids.filter((id) => !left.has(idKey(id)));
      return { ...page, ids: page === entry.pages.at(-1) ? ids.concat(entered) : ids };
    });
    return { ...entry, pages };
  }

  /** Call it as rows change. The lists look at them when they are next read. */
  markDirty(changed: ChangedRows): void {
    this.dirtyRows.record(changed);
  }

  /** Makes the lists look again at these rows, or at all, after a change that no model shows. */
  reread(changed?: ChangedRows): void {
    this.markDirty(changed);
    for (const list of this.states.values()) triggerRef(list.changed);
  }

  /** Notes which rows `matches` accepts as the server gave them for a list. Another read may change them afterwards. */
  noteMatches(key: string | undefined, rows: Rows): void {
    const { matches } = this.tables.options;
    const list = this.states.get(key!);
    if (!matches || !list?.query) return;
    list.matched ??= new Set();
    for (const row of rows) {
      const id = idKey(idOfRow(this.tables, row));
      if (matches(row, list.query)) list.matched.add(id);
      else list.matched.delete(id);
    }
  }

  /** Call it once a page is committed. It knows of the writes from before its request `began`. */
  noteLanding(key: string, page: number, began: number): void {
    const list = this.states.get(key)!;
    list.began = pagesOf(this.tables, key).map((_, index) => (index === page ? began : (list.began[index] ?? 0)));
    this.sources.writes.noteLanding();
    triggerRef(list.changed);
  }

  pageSize(requested: unknown): number | undefined {
    return this.pageSizes.get(String(requested));
  }

  notePageSize(requested: unknown, size: number): void {
    this.pageSizes.set(String(requested), size);
  }

  rename(from: RowAddress, to: RowAddress): void {
    for (const { matched } of this.states.values()) {
      if (matched?.has(idKey(from.id))) matched.add(idKey(to.id));
    }
  }

  // A row is evicted only once no list has it.
  forget(): void {}

  reset(): void {
    this.pageSizes.clear();
    for (const list of this.states.values()) {
      list.began = [];
      list.storedAt = undefined;
      list.matched = undefined;
      list.live = undefined;
    }
  }
}
