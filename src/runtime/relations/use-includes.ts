import { computed, effectScope, getCurrentScope, onScopeDispose, shallowRef, watch } from "vue";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import type { Cell } from "../model/cell";
import type { Rows } from "../model/row-index";
import type { Includes, LoadedRows } from "../query/include";
import { usePageLoads } from "../query/page-load";
import type { ResourceCache } from "../resource/cache/cache";
import type { Scope } from "../scope/scope";
import type { Need, Pass } from "./definition";
import { keepList, useJoiner } from "./join";
import { type Load, loadOf, startLoad } from "./loads";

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

  function hold(next: typeof asked): void {
    for (const load of loads.value) load.holders--;
    asked = next;
    loads.value = [...next.values()].filter((load) => !!load);
    for (const load of loads.value) load.holders++;
  }

  function ask(isForced?: (need: Need) => unknown): void {
    if (!effects.active && !scope.onNuxtServer) return;
    for (const job of joined.value.afterwards) job();
    const next: typeof asked = new Map();
    for (const [key, need] of joined.value.needs) {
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

  function reloadWhenInvalidated(cache: ResourceCache): void {
    const reload = (): void =>
      ask((need) => need.cache === cache && (!cache.refetchesAfterWrite || need.isOutdated?.()));
    const { list, get } = cache.store.actions;
    for (const action of [list, get]) {
      action?.onInvalidate.add(reload);
      onScopeDispose(() => action?.onInvalidate.delete(reload));
    }
  }

  effects.run(() => {
    watch(joined, () => ask());
    // A failure has its next chance when the parents load again, as after a reconnection.
    watch(loaded.loading, (isLoading) => ask((need) => isLoading && loadOf(need)?.error));
    caches.forEach(reloadWhenInvalidated);
    // Vue's server renderer stops a component's scope without the component having gone.
    if (!scope.onNuxtServer) onScopeDispose(() => hold(new Map()));
  });
  ask();
  const ready = loaded.ready.then(() => loadAll());
  pageLoads.track(ready);

  return {
    rows: computed<Rows>((previous) => keepList(previous, DEV ? freeze(joined.value.rows) : joined.value.rows)),
    loading: computed(() => loaded.loading.value || loads.value.some(({ done }) => done)),
    error: computed(() => loaded.error.value ?? loads.value.find(({ error }) => error)?.error ?? null),
    async refresh() {
      ask(() => true);
      await loaded.refresh();
      await loadAll(true);
    },
    ready,
  };
}
