import { onScopeDispose } from "vue";
import { observeCommits } from "../model/commit";
import type { Rows } from "../model/row-index";
import { showRows } from "../optimistic/by-row";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { createCache, type ResourceCache } from "./cache/cache";
import { ingestRows, replayRows } from "./cache/ingest/ingest";
import { noteShown } from "./cache/retention/eviction";
import type { ResourceOptions } from "./options/options";
import { cancelRefetch } from "./cache/lists/refetch";
import { restoreRules, upgradeStored } from "./stored/upgrade";

/** All parents' rows as one list, made when it is read. */
function flattenGroups(): (groups: unknown) => Rows {
  let last: { groups: unknown; rows: Rows } | undefined;
  return (groups) => {
    if (last?.groups !== groups) last = { groups, rows: Object.values(groups as Record<string, Rows>).flat() };
    return last!.rows;
  };
}

function setRules(cache: ResourceCache): void {
  const restore = restoreRules(cache);
  // The door has settled the order of these itself, so the journal must not write old ones over them.
  const replay = (value: unknown): unknown => value;
  cache.metadata.rules = { replay, restore: restore.metadata };
  cache.entries.rules = { replay, restore: restore.entries };
  cache.current.rules = { restore: restore.current };
  cache.rows.rules = {
    ingest: (change, source, order) => ingestRows(cache, change, source, order),
    replay: (value, later, late) => replayRows(cache, value, later, late),
    show(confirmed, changes) {
      const { shown, changed } = showRows(cache.rows, confirmed, changes);
      cache.log.record(changed);
      return shown;
    },
    onRead: () => noteShown(cache, "rows"),
    onOverwrite: () => cache.log.record(undefined),
    present: cache.options.perParent ? flattenGroups() : undefined,
    restore: restore.rows,
  };
}

/** After a reset, nothing of the last visitor may decide what a list shows. */
function forgetVisitor(cache: ResourceCache): void {
  cancelRefetch(cache);
  for (const known of [
    cache.edits,
    cache.fetched,
    cache.departed,
    cache.pageSizes,
    cache.incomparable,
    cache.parents,
  ]) {
    known?.clear();
  }
  for (const list of cache.lists.values()) Object.assign(list, { began: [], live: undefined });
}

/** Gives each scope's instance of a resource its cache. */
export function cacheExtension(options: ResourceOptions): StoreExtension {
  return (harlem) => {
    const store = instanceBehind(harlem);
    const cache = createCache(store, options);
    setRules(cache);
    store.storedFormat = { number: 2, upgrade: (models) => upgradeStored(cache, models) };
    observeCommits(store.scope, {
      before({ cell }, source) {
        if (source === "reset" && cell === cache.rows) forgetVisitor(cache);
      },
    });
    onScopeDispose(() => {
      cache.disposed = true;
      cancelRefetch(cache);
      clearTimeout(cache.evictionTimer);
    });
    return { resource: cache };
  };
}
