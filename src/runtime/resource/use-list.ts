import type { ComputedRef, MaybeRefOrGetter } from "vue";
import { type IncludeOption, type WithIncludes, withIncludes } from "../query/include";
import { awaitable, type AwaitableQuery, type UseStoreQuery } from "../query/runner";
import { type AnyStore, instanceOf, type OptionsOf } from "../scope/instance";
import type { None } from "../store/definition";
import { cacheOf } from "./cache/cache";
import { type ResourceListOptions, useLoadingList } from "./loading-list";
import type { ResourceId, ResourceListMeta, ResourceListRow, ResourceTypes, ResourceWith } from "./options/types";

export interface UseResourceList<Row, Meta = unknown> extends UseStoreQuery {
  /** The rows of all pages that are loaded. */
  rows: ComputedRef<readonly Row[]>;
  /** The server's count of all rows; without `paging.total`, of those loaded. */
  total: ComputedRef<number>;
  /** Whether `loadMore` has a page to load. */
  hasMore: ComputedRef<boolean>;
  /** What the resource's `listMeta` has read from this list's latest reply. */
  meta: ComputedRef<Meta | undefined>;
  /** True while `keepPrevious` shows the rows of an earlier input: the next are loading, or have failed to. */
  isPrevious: ComputedRef<boolean>;
  /** Adds the next page to `rows`. It never rejects: a failure is in `error`. */
  loadMore(this: void): Promise<void>;
}

type ListOptionsOf<Of extends ResourceTypes, Include> = ResourceListOptions &
  IncludeOption<ResourceListRow<Of>, ResourceId<Of>, Include>;

/**
 * One of a resource's lists, for a component. Cached rows show while they refresh.
 * @example const { rows, total, loadMore } = await useResourceList(books, () => ({ query: { q: search.value } }));
 */
export function useResourceList<Of extends ResourceWith<"list">, Include = None>(
  resource: Of,
  ...args: object extends OptionsOf<Of, "list">
    ? [input?: MaybeRefOrGetter<OptionsOf<Of, "list">>, options?: ListOptionsOf<Of, Include>]
    : [input: MaybeRefOrGetter<OptionsOf<Of, "list">>, options?: ListOptionsOf<Of, Include>]
): AwaitableQuery<UseResourceList<WithIncludes<ResourceListRow<Of>, Include>, ResourceListMeta<Of>>>;
export function useResourceList(
  resource: AnyStore,
  given?: unknown,
  options: ResourceListOptions & { include?: unknown } = {},
): AwaitableQuery<UseResourceList<unknown>> {
  const store = instanceOf(resource);
  const { query, rows: listed, total, hasMore, meta, isPrevious, loadMore } = useLoadingList(store, given, options);
  const { status } = query;
  const { rows, loading, error, refresh, ready } = withIncludes(store.scope, cacheOf(store).rows, options.include, {
    ...query,
    rows: listed,
  });
  return awaitable({ rows, total, hasMore, meta, isPrevious, loadMore, loading, status, error, refresh }, ready);
}
