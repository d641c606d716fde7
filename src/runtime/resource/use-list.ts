import { computed, type ComputedRef, type MaybeRefOrGetter, shallowRef, toValue, watch } from "vue";
import type { Call } from "../action/options";
import { type IncludeOption, type WithIncludes, withIncludes } from "../query/include";
import {
  awaitable,
  type AwaitableQuery,
  type CallAction,
  createQuery,
  type QueryOptions,
  type UseStoreQuery,
} from "../query/runner";
import { type AnyStore, instanceOf, memberOf, type OptionsOf } from "../scope/instance";
import type { None } from "../store/definition";
import { cacheOf, openList } from "./cache/cache";
import { pagesOf, setCurrent, tracked } from "./cache/tables/tables";
import type { ResourceId, ResourceListRow, ResourceTypes, ResourceWith } from "./options/types";
import { loadAllPages, loadPages } from "./rest/load-pages";
import { useHold } from "./use-hold";

export interface UseResourceList<Row> extends UseStoreQuery {
  rows: ComputedRef<readonly Row[]>;
  /** The server's count of all rows; without `paging.total`, of those loaded. */
  total: ComputedRef<number>;
  hasMore: ComputedRef<boolean>;
  /** Adds the next page to `rows`. It never rejects: a failure is in `error`. */
  loadMore(this: void): Promise<void>;
}

export interface ResourceListOptions extends QueryOptions {
  /** Loads every page, up to 100. A longer list keeps those, and has an `error`. */
  all?: boolean;
}

type ListOptionsOf<Of extends ResourceTypes, Include> = ResourceListOptions &
  IncludeOption<ResourceListRow<Of>, ResourceId<Of>, Include>;

/** A `loadMore` that is running, and the number of pages that it is to leave. */
interface MoreRequest {
  pages?: number;
  done?: Promise<void>;
}

/**
 * One of a resource's lists, for a component. Cached rows show while they refresh.
 * @example const { rows, total, loadMore } = await useResourceList(books, () => ({ query: { q: search.value } }));
 */
export function useResourceList<Of extends ResourceWith<"list">, Include = None>(
  resource: Of,
  ...args: object extends OptionsOf<Of, "list">
    ? [input?: MaybeRefOrGetter<OptionsOf<Of, "list">>, options?: ListOptionsOf<Of, Include>]
    : [input: MaybeRefOrGetter<OptionsOf<Of, "list">>, options?: ListOptionsOf<Of, Include>]
): AwaitableQuery<UseResourceList<WithIncludes<ResourceListRow<Of>, Include>>>;
export function useResourceList(
  resource: AnyStore,
  given?: unknown,
  options: ResourceListOptions & { include?: unknown } = {},
): AwaitableQuery<UseResourceList<unknown>> {
  const store = instanceOf(resource);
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

  /** A disabled list keeps its rows while its input is the same. */
  function isDisabledForOtherInput(key: string): boolean {
    if (toValue(options.enabled ?? true)) return false;
    try {
      return cache.lists.nameOf(store.scope.run(readInput)).key !== key;
    } catch {
      // The input relies on what `enabled` checks.
      return true;
    }
  }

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

  const { status } = query;
  const { rows, loading, error, refresh, ready } = withIncludes(store.scope, cache.rows, options.include, {
    ...query,
    rows: computed(() => list.value.rows),
  });
  const total = computed(() => list.value.total);
  const hasMore = computed(() => list.value.hasMore);
  return awaitable({ rows, total, hasMore, loadMore, loading, status, error, refresh }, ready);
}
