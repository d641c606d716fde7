import { type Fields, filterFields, mapFields, own } from "../../data/fields";
import { merge } from "../../data/immutable";
import { type Cell, confirmedValue, show } from "../../model/cell";
import type { Commit } from "../../model/commit";
import { findCache, resetOwners, type StorageLimit, StoredCache } from "../../resource/index";
import type { StoreInstance } from "../../scope/instance";
import { withRealIdsIn } from "./real-ids";
import { hasReply, keepReplied, restoreState } from "./restore";
import type { StoredModels } from "./stored-models";
import { createUnsaved } from "./unsaved";

/** How many changes of one model are kept for a storage that keeps failing. */
const MAX_UNSAVED = 1000;

/** The store's side of `persist`: what the storage is known to hold, and what it has missed. It knows no storage. */
export interface StoredCopy {
  /** False until the storage was first read. */
  readonly restored: boolean;
  /** True when there is something to save. */
  readonly behind: boolean;
  record(commit: Commit): void;
  /** Puts what the storage holds into the store, with the unsaved changes on top. */
  takeIn(stored: StoredModels): void;
  /** Follows another tab that has removed the copy, as a logout does. */
  takeRemoval(): void;
  /** Hands `write` the models to store. If it fails, the changes stay unsaved. */
  save(write: (models: Fields) => Promise<void>): Promise<void>;
  /** Bounds the memory of changes that could not be saved. False when they cannot be kept any longer. */
  trim(): boolean;
  /** Puts real ids in place of the temporary ones that have got one. */
  replaceTemporaryIds(): void;
  stop(): void;
}

export function createStoredCopy(
  store: StoreInstance,
  cells: Record<string, Cell>,
  limit: StorageLimit,
  restored = false,
): StoredCopy {
  const unsaved = mapFields(cells, createUnsaved);
  const changes = Object.values(unsaved);
  /** A save changes only the models that this tab has changed, and carries the rest along. */
  let held: Fields = {};
  /** Models to save though no commit asks for it: migrated ones, and those that the server's render loaded. */
  let outdated = new Set<string>();
  let applying = false;
  const cache = cells.rows && findCache(store);
  let storedCache = createStoredCache();

  function createStoredCache(): StoredCache | undefined {
    return cache && new StoredCache(cache, { limit, storesLists: "$lists" in cells, restore: apply });
  }

  /** The values for the store: the stored ones, with the unsaved changes and what replies have brought on top. */
  function join(stored: Fields, all: Fields, first: boolean): Fields {
    const replayed = mapFields(stored, (value, key) => unsaved[key]!.replayOn(value));
    const values = mapFields(replayed, (value, key) => {
      const cell = cells[key]!;
      // Another tab's current list and row are not this one's.
      if (cell === findCache(store)?.current) return merge(value as Fields, confirmedValue(cell) as Fields);
      return keepReplied(cell, value);
    });
    if (!storedCache) return values;
    const ownModels = filterFields(values, (_, key) => !storedCache!.owns(cells[key]!));
    return { ...ownModels, ...storedCache.takeIn({ $lists: all.$lists, ...stored }, replayed, first) };
  }

  function apply(values: Fields): void {
    for (const change of changes) change.forgetValues();
    // A disposed store takes no commits, but its last save is still to be merged.
    if (store.scope.stores.get(store.name) !== store) {
      return Object.entries(values).forEach(([key, value]) => show(cells[key]!, value));
    }
    applying = true;
    try {
      restoreState(store, values);
    } finally {
      applying = false;
    }
  }

  return {
    get restored() {
      return restored;
    },
    get behind() {
      return outdated.size > 0 || changes.some(({ any }) => any);
    },
    record(commit) {
      // Before the restore, a commit that changed nothing may yet change what is stored.
      const matters = !restored || commit.before !== commit.after;
      const isOfCache = storedCache?.owns(commit.cell);
      const isEviction = isOfCache && commit.source === "cache";
      if (isEviction || (applying && commit.source === "restore")) return;
      if (isOfCache) storedCache!.record(commit);
      // The storage has more of a cache than the store: a deleted row may be there alone, and a list may be newer.
      if (matters || isOfCache) own(unsaved, commit.cell.key)?.record(commit);
    },
    takeIn({ all, fitting, salvaged, migrated, problem }) {
      const first = !restored;
      restored = true;
      // What another open tab wrote and this one cannot read is still in use there.
      held = first ? { ...filterFields(all, (_, key) => !own(cells, key)), ...fitting } : all;
      if (first && !problem) outdated = new Set(Object.keys(cells).filter((key) => migrated || hasReply(cells[key]!)));
      const values = first ? { ...salvaged, ...fitting } : fitting;
      apply(join(values, all, first));
    },
    takeRemoval() {
      held = {};
      outdated.clear();
      for (const cell of Object.values(cells)) cell.replaced.clear();
      store.replies.clear();
      if (cache) resetOwners(cache);
      storedCache?.stop();
      storedCache = createStoredCache();
      apply(mapFields(cells, (cell, key) => unsaved[key]!.replayOn(cell.initial())));
    },
    async save(write) {
      const sealed = mapFields(unsaved, (changes) => changes.seal());
      const due = filterFields(cells, (_, key) => sealed[key] || outdated.has(key) || !(key in held));
      const cacheSave = storedCache?.beginSave();
      const models = { ...held, ...mapFields(due, confirmedValue), ...cacheSave?.models };
      const written = [...outdated];
      await write(models);
      cacheSave?.saved();
      held = models;
      for (const key of written) outdated.delete(key);
      for (const change of changes) change.saved();
    },
    trim() {
      const long = changes.filter((change) => change.seal() > MAX_UNSAVED);
      if (restored) for (const change of long) change.collapse();
      // Their result would replace stored data that was never seen.
      return restored || !long.length;
    },
    replaceTemporaryIds() {
      const values = withRealIdsIn(store.scope, cells);
      for (const key of Object.keys(values)) outdated.add(key);
      if (Object.keys(values).length) apply(values);
    },
    stop: () => storedCache?.stop(),
  };
}
