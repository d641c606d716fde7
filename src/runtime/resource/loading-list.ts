import { computed, type ComputedRef, type MaybeRefOrGetter, shallowRef, toValue, watch } from "vue";
import type { Call } from "../action/options";
import type { Rows } from "../model/row-index";
import { type CallAction, createQuery, type Query, type QueryOptions } from "../query/runner";
import { memberOf, type StoreInstance } from "../scope/instance";
import { cacheOf, openList } from "./cache/cache";
import type { Page } from "./cache/tables/models";
import { entryOf, pagesOf, setCurrent, tracked } from "./cache/tables/tables";
import { loadAllPages, loadPages } from "./rest/load-pages";
import { useHold } from "./use-hold";

export interface ResourceListOptions extends QueryOptions {
  /** Loads every page, up to 100. A longer list keeps those, and has an `error`. Default: `false`. */
  all?: boolean;
}

/** A list on screen, with the query that loads it. Its rows have no relations yet. */
export interface LoadingList {
  query: Query;
  rows: ComputedRef<Rows>;
  total: ComputedRef<number>;
  hasMore: ComputedRef<boolean>;
  meta: ComputedRef<unknown>;
  /** What the replies said of the pages that `rows` come from. */
  pages: ComputedRef<readonly Page[]>;
  isPrevious: ComputedRef<boolean>;
  loadMore(this: void): Promise<void>;
}

/** A `loadMore` that is running, and the number of pages that it is to leave. */
interface MoreRequest {
  pages?: number;
  done?: Promise<void>;
}

/** What `useResourceList` and `useResourceTable` share. */
export function useLoadingList(
  store: StoreInstance,
  given: MaybeRefOrGetter<unknown>,
  options: ResourceListOptions,
): LoadingList {
  const cache = cacheOf(store);
  const hold = useHold();
  const readInput = (): Call => (toValue(given) ?? {}) as Call;
  /** The key of the list that the query has moved to. The ref is for what shows it. */
  let selected: string | undefined;
  const shown = shallowRef<{ key: string; previous?: string }>();
  let previous: string | undefined;
  let more: MoreRequest | undefined;

  function load(input: Call, callAction: CallAction): Promise<void> {
    if (options.all) return loadAllPages(cache, input, callAction);
    // A refetch cancels a running `loadMore`, so it takes that page on.
    return loadPages(cache, input, callAction, Math.max(pagesOf(cache, selected).length, more?.pages ?? 1));
  }

  function select(input: Call): boolean {
    const list = openList(cache, input);
    if (options.keepPrevious && pagesOf(cache, selected).length) previous = selected;
    selected = list.key;
    shown.value = { key: selected, previous };
    more = undefined;
    hold((name) => cache.retention.holdList(list.key, name));
    setCurrent(cache, { list: selected });
    const pages = pagesOf(cache, selected);
    return pages.length > 0 && !(options.all && pages.at(-1)!.next !== undefined);
  }

  const action = memberOf(store, "action", store.actions, "list");
  const query = createQuery(store, action, readInput, options, {
    load,
    select,
    onReturn: () => setCurrent(cache, { list: selected }),
  });

  /** The list that the input names now, which is ahead of `selected` during a debounce. */
  function wantedKey(): string | undefined {
    try {
      return cache.lists.nameOf(store.scope.run(readInput)).key;
    } catch {
      // The input relies on what `enabled` checks.
      return undefined;
    }
  }

  /** A disabled list keeps its rows while its input is the same. */
  const isDisabledForOtherInput = (key: string): boolean => !toValue(options.enabled ?? true) && wantedKey() !== key;

  const shownKey = computed(() => {
    if (!shown.value || isDisabledForOtherInput(shown.value.key)) return undefined;
    const { key, previous = key } = shown.value;
    return pagesOf(cache, key, tracked).length ? key : previous;
  });
  // Rows that went with their input must not come back as the previous ones of the next.
  watch(shownKey, (key) => {
    if (key !== undefined) return;
    selected = undefined;
    previous = undefined;
  });
  const list = computed(() => cache.lists.read(shownKey.value === undefined ? undefined : { key: shownKey.value }));

  async function addPage(request: MoreRequest): Promise<void> {
    await query.whenIdle();
    const pages = pagesOf(cache, selected);
    if (more === request && pages.at(-1)?.next !== undefined) {
      request.pages = pages.length + 1;
      await query.perform((input, callAction) => loadPages(cache, input, callAction, pages.length + 1, pages.length));
    }
    if (more === request) more = undefined;
  }

  function loadMore(): Promise<void> {
    more ??= {};
    more.done ??= addPage(more);
    return more.done;
  }

  const entry = computed(() => entryOf(cache, shownKey.value, tracked));
  return {
    query,
    rows: computed(() => list.value.rows),
    total: computed(() => list.value.total),
    hasMore: computed(() => list.value.hasMore),
    meta: computed(() => entry.value?.meta),
    pages: computed(() => entry.value?.pages ?? []),
    isPrevious: computed(() => !!options.keepPrevious && !!entry.value && shownKey.value !== wantedKey()),
    loadMore,
  };
}
