import { onScopeDispose } from "vue";
import { onStoreReset } from "../model/commit";
import type { Rows } from "../model/row-index";
import { showRows } from "../optimistic/by-row";
import { outdatesRows } from "../query/invalidation";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { createCache, resetOwners, type ResourceCache } from "./cache/cache";
import { ingest, replayRows } from "./cache/ingest/ingest";
import type { ResourceOptions } from "./options/options";

/** All parents' rows as one list, made when it is read. */
function flattenGroups(): (groups: unknown) => Rows {
  let last: { groups: unknown; rows: Rows } | undefined;
  return (groups) => {
    if (last?.groups !== groups) last = { groups, rows: Object.values(groups as Record<string, Rows>).flat() };
    return last!.rows;
  };
}

function setRules(cache: ResourceCache): void {
  // Ingest has settled the order of these itself, so the journal must not write old ones over them.
  const replay = (value: unknown): unknown => value;
  cache.metadata.rules = { replay };
  cache.entries.rules = { replay };
  cache.rows.rules = {
    ingest: (change, source, order) => ingest(cache, change, source, order),
    replay: (value, later, late) => replayRows(cache, value, later, late),
    show(confirmed, changes) {
      const { shown, changed } = showRows(cache.rows, confirmed, changes);
      cache.lists.markDirty(changed);
      return shown;
    },
    onRead: () => cache.retention.noteShown("rows"),
    onOverwrite: () => cache.lists.markDirty(undefined),
    present: cache.options.perParent ? flattenGroups() : undefined,
  };
}

/** An invalidation and a gap in the events outdate the rows that are off screen too. */
function followInvalidations({ store, freshness }: ResourceCache): void {
  for (const action of [store.actions.list, store.actions.get]) {
    action?.onInvalidate.add((cause) => {
      if (outdatesRows(cause)) freshness.markStale();
    });
  }
}

/** Gives each scope's instance of a resource its cache. */
export function cacheExtension(options: ResourceOptions): StoreExtension {
  return (harlem) => {
    const store = instanceBehind(harlem);
    const cache = createCache(store, options);
    store.versionField = options.version;
    setRules(cache);
    followInvalidations(cache);
    onStoreReset(store, () => resetOwners(cache));
    onScopeDispose(() => {
      cache.refetches.reset();
      cache.eviction.stop();
    });
    return { resource: cache };
  };
}
