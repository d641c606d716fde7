import { computed, effectScope, getCurrentScope, onScopeDispose, shallowRef, watch } from "vue";
import type { RefetchCause } from "../action/context";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import type { Cell } from "../model/cell";
import { onStoreReset } from "../model/commit";
import type { Rows } from "../model/row-index";
import type { Includes, LoadedRows } from "../query/include";
import { outdatesRows } from "../query/invalidation";
import { usePageLoads } from "../query/page-load";
import { RefetchRetry } from "../query/refetch-retry";
import { openList, type ResourceCache } from "../resource/index";
import type { Scope } from "../scope/scope";
import type { Need, Pass } from "./definition";
import { keepList, useJoiner } from "./join";
import { type Load, loadOf, startLoad } from "./loads";

function hasFailed(need: Need): boolean {
  return !!loadOf(need)?.error;
}

/** Adds the relations of an `include` to a composable's rows, and loads what is missing. */
export function useIncludes(scope: Scope, cell: Cell, include: Includes, loaded: LoadedRows): LoadedRows {
  const pageLoads = usePageLoads();
  // Outside a component it lasts as long as the store's scope.
  const effects = (getCurrentScope() ?? scope.effects).run(effectScope)!;
  const caches = new Set<ResourceCache>();
  const joiner = effects.run(() => scope.run(() => useJoiner(cell, include, caches)))!;
  const joined = computed(() => {
    const pass: Pass = { needs: new Map(), afterwards: [] };
    return { ...pass, rows: scope.run(() => loaded.rows.value.map(joiner(pass))) };
  });

  /** Each need is asked for once while it is on screen, so a missing row starts no loop. */
  let asked = new Map<string, Load | undefined>();
  const loads = shallowRef<Load[]>([]);
  /** True until the first load has ended. */
  let isAwaited = true;
  const listHolds = new Map<string, () => void>();
  const retry = new RefetchRetry(() => void reload(hasFailed));

  function hold(next: typeof asked): void {
    for (const load of loads.value) load.holders--;
    asked = next;
    loads.value = [...next.values()].filter((load) => !!load);
    for (const load of loads.value) load.holders++;
  }

  /** Opens the lists that relations show, and retains them for as long as they do. */
  function holdLists(needs: Iterable<Need>): void {
    const earlier = new Map(listHolds);
    for (const { cache, call, list } of needs) {
      if (!list) continue;
      const key = cache.store.name + list.key;
      if (earlier.delete(key)) continue;
      openList(cache, call);
      if (!call.query) cache.lists.takeCreates(list.key);
      listHolds.set(key, cache.retention.holdList(list.key, "a relation"));
    }
    for (const [key, release] of earlier) {
      release();
      listHolds.delete(key);
    }
  }

  function ask(isForced?: (need: Need) => unknown): void {
    if (!effects.active && !scope.onNuxtServer) return;
    for (const job of joined.value.afterwards) job();
    holdLists(joined.value.needs.values());
    const next: typeof asked = new Map();
    for (const [key, need] of joined.value.needs) {
      if (need.isLocal) continue;
      const force = !!isForced?.(need);
      const isNew = !asked.has(key) && !need.isMet;
      next.set(key, force || isNew ? startLoad(need, force, pageLoads.current()) : asked.get(key));
    }
    hold(next);
  }

  /** Rows that have come may need others in turn. Those that show already, and are being refreshed, can wait. */
  async function loadAll(alsoRefreshes?: boolean): Promise<void> {
    ask();
    const pending = loads.value.filter(({ done, result }) => done && (alsoRefreshes || !result));
    if (!pending.length) return;
    await Promise.all(pending.map(({ done }) => done));
    await loadAll(alsoRefreshes);
  }

  /** Loads some needs again, and again later if that fails. */
  async function reload(isDue: (need: Need) => unknown): Promise<void> {
    const mayStart = retry.owe();
    // The retry that is waiting loads those with an error.
    ask((need) => (mayStart || !hasFailed(need)) && isDue(need));
    while (loads.value.some(({ done }) => done)) await Promise.all(loads.value.map(({ done }) => done));
    if (mayStart && effects.active) retry.settle(firstError());
  }

  function reloadWhenInvalidated(cache: ResourceCache): void {
    const onInvalidate = (cause?: RefetchCause): void =>
      void reload((need) => need.cache === cache && (outdatesRows(cause) || need.isOutdated?.()));
    const { list, get } = cache.store.actions;
    for (const action of [list, get]) {
      action?.onInvalidate.add(onInvalidate);
      onScopeDispose(() => action?.onInvalidate.delete(onInvalidate));
    }
    onStoreReset(cache.store, () => retry.cancel());
  }

  /** Rows that a write or an event has brought may name missing ones. Nobody waits for those, or would ask again. */
  function followRows(): void {
    const before = new Set(loads.value);
    ask();
    const hasNewLoads = loads.value.some((load) => load.done && !before.has(load));
    if (hasNewLoads && !isAwaited) void reload(() => false);
  }

  function firstError(): Error | undefined {
    return loads.value.find(({ error }) => error)?.error;
  }

  function stop(): void {
    hold(new Map());
    holdLists([]);
    retry.cancel();
  }

  effects.run(() => {
    watch(joined, followRows);
    // A failure has its next chance when the parents load again, as after a reconnection.
    watch(loaded.loading, (isLoading) => ask((need) => isLoading && hasFailed(need)));
    caches.forEach(reloadWhenInvalidated);
    // Vue's server renderer stops a component's scope without the component having gone.
    if (!scope.onNuxtServer) onScopeDispose(stop);
  });
  ask();
  const ready = loaded.ready
    .then(() => loadAll())
    .finally(() => {
      isAwaited = false;
    });
  pageLoads.track(ready);

  return {
    rows: computed<Rows>((previous) => keepList(previous, DEV ? freeze(joined.value.rows) : joined.value.rows)),
    loading: computed(() => loaded.loading.value || loads.value.some(({ done }) => done)),
    error: computed(() => loaded.error.value ?? firstError() ?? null),
    async refresh() {
      ask(() => true);
      await loaded.refresh();
      // The parents may now name rows that were cached, and were not on screen before.
      ask((need) => need.isMet && !asked.get(need.cache.store.name + need.key));
      await loadAll(true);
    },
    ready,
  };
}
