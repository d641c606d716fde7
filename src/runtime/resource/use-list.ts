import { computed, type ComputedRef, shallowRef } from "vue";
import { ask as markAsked, type List, listKey, pagesOf, readList } from "./lists";
import type { Call } from "../action/options";
import {
  type Ask,
  awaitable,
  type AwaitableQuery,
  createQuery,
  type QueryOptions,
  type UseStoreQuery,
} from "../query/runner";
import type { OptionsOf } from "../scope/instance";
import type { AnyResource, ResourceRow } from "./definition";
import { resourceInstance, useHold } from "./hold";
import type { ResourceCall } from "./plugins";

export interface UseResourceList<Row> extends UseStoreQuery {
  rows: ComputedRef<readonly Row[]>;
  /** The server's count of all rows; without `paging.total`, of those loaded. */
  total: ComputedRef<number>;
  hasMore: ComputedRef<boolean>;
  /** Adds the next page to `rows`. It never rejects: a failure is in `error`. */
  loadMore(this: void): Promise<void>;
}

/**
 * One of a resource's lists, for a component. Cached rows show while they refresh.
 * @example const { rows, total, loadMore } = await useResourceList(books, () => ({ query: { q: search.value } }));
 */
export function useResourceList<Of extends AnyResource>(
  resource: Of,
  ...args: object extends OptionsOf<Of, "list">
    ? [input?: () => OptionsOf<Of, "list">, options?: QueryOptions]
    : [input: () => OptionsOf<Of, "list">, options?: QueryOptions]
): AwaitableQuery<UseResourceList<ResourceRow<Of>>>;
export function useResourceList(
  resource: AnyResource,
  input?: () => unknown,
  options: QueryOptions = {},
): AwaitableQuery<UseResourceList<unknown>> {
  const store = resourceInstance(resource);
  const hold = useHold(store);
  const wanted = shallowRef<string>();
  const previous = shallowRef<string>();
  let selected: string | undefined;
  /** The running `loadMore`, and the number of pages that it is to leave. */
  let more: { pages?: number; done?: Promise<void> } | undefined;

  /** Loads the first page, and again each one that was added to it, from where the one before it now ends. */
  async function load(call: Call, ask: Ask): Promise<void> {
    const list = listKey(call);
    // A refetch cancels a running `loadMore`, so it takes that page on.
    const count = Math.max(pagesOf(store, list, false).length, more?.pages ?? 0);
    for (let page = 0, position; !page || (page < count && position !== undefined); page++) {
      await ask({ ...call, list, page, position } as ResourceCall);
      position = pagesOf(store, list, false)[page]?.next;
    }
  }

  const query = createQuery(store, store.actions.list!, () => (input?.() ?? {}) as Call, options, {
    load,
    select(call) {
      if (options.keepPrevious && pagesOf(store, selected, false).length) previous.value = selected;
      wanted.value = selected = listKey(call);
      more = undefined;
      hold({ list: selected });
      markAsked(store, { list: selected });
      return pagesOf(store, selected, false).length > 0;
    },
  });
  const list = computed<List>((old) =>
    readList(store, pagesOf(store, wanted.value).length || !previous.value ? wanted.value : previous.value, old),
  );

  async function addPage(turn: NonNullable<typeof more>): Promise<void> {
    await query.whenIdle();
    const pages = pagesOf(store, selected, false);
    const position = pages.at(-1)?.next;
    if (more === turn && position !== undefined) {
      turn.pages = pages.length + 1;
      await query.perform((call, ask) =>
        ask({ ...call, list: selected, page: pages.length, position } as ResourceCall),
      );
    }
    if (more === turn) more = undefined;
  }

  function loadMore(): Promise<void> {
    more ??= {};
    return (more.done ??= addPage(more));
  }

  const { loading, status, error, refresh, ready } = query;
  return awaitable(
    {
      rows: computed(() => list.value.rows),
      total: computed(() => list.value.total),
      hasMore: computed(() => list.value.hasMore),
      loadMore,
      loading,
      status,
      error,
      refresh,
    },
    ready,
  );
}
