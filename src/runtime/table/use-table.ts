import { computed, effectScope, getCurrentScope, type MaybeRefOrGetter, shallowRef, toValue, watch } from "vue";
import type { output, ZodType } from "zod";
import type { Call } from "../action/options";
import type { Fields } from "../data/fields";
import type { Mutable } from "../data/immutable";
import { stableKey } from "../data/key";
import { DEV, SERVER } from "../diagnostics/environment";
import { type IncludeOption, type WithIncludes, withIncludes } from "../query/include";
import { usePageLoads } from "../query/page-load";
import { awaitable, type AwaitableQuery } from "../query/runner";
import {
  cacheOf,
  type LoadingList,
  type ResourceId,
  type ResourceListMeta,
  type ResourceListRow,
  type ResourceWith,
  useLoadingList,
} from "../resource/index";
import { type AnyStore, instanceOf, memberOf, type OptionsOf, type StoreInstance } from "../scope/instance";
import { objectOf } from "../shape/members";
import type { ObjectSchema } from "../shape/schema";
import type { None } from "../store/definition";
import { useChoices } from "./choices";
import type { ResourceTableOptions, SortField, UseResourceTable } from "./definition";
import { createPager } from "./pager";
import { countRef, pagedByServer, pagedInMemory, type TablePaging } from "./paging";
import { filterQuery, sortingQuery, warnOfDroppedNames } from "./request";
import { createRowLookup } from "./row-lookup";
import { rulesOf } from "./rules";
import { useSelection } from "./selection";
import { limitSorting } from "./state";

type RowOf<Of extends ResourceWith<"list">, Include> = WithIncludes<ResourceListRow<Of>, Include>;

type ParamsOption<Call> = Call extends { params: infer Params }
  ? { params: MaybeRefOrGetter<Params> }
  : { params?: MaybeRefOrGetter<Fields> };

type OptionsFor<Of extends ResourceWith<"list">, Filters, Include> = ResourceTableOptions<
  Filters,
  NoInfer<SortField<RowOf<Of, Include>>>
> &
  ParamsOption<OptionsOf<Of, "list">> &
  IncludeOption<ResourceListRow<Of>, ResourceId<Of>, Include>;

type Options = ResourceTableOptions<ZodType> & { params?: MaybeRefOrGetter<Fields>; include?: unknown };

/** Reviews each load, and loads the page that the review leads to. Resolves once there is a page to show. */
function useCorrections(list: LoadingList, paging: TablePaging, inputKey: () => string): Promise<void> {
  const { query } = list;
  function correct(): void {
    // It is disabled, or waits for the browser.
    if (query.status.value === "idle") return;
    let reviewed: string;
    // The server's replies answer at once during hydration, so one correction may lead to the next.
    do {
      query.follow();
      reviewed = inputKey();
      paging.review();
    } while (reviewed !== inputKey());
  }
  async function settle(): Promise<void> {
    await query.ready;
    correct();
    while (query.loading.value && (SERVER || !paging.rows.value.length)) {
      await query.whenIdle();
      correct();
    }
  }
  correct();
  watch([query.status, list.pages, paging.rows], correct);
  return settle();
}

function createTable(
  store: StoreInstance,
  options: Options,
): AwaitableQuery<UseResourceTable<Fields, Fields, unknown>> {
  const { scope } = store;
  const cache = cacheOf(store);
  const action = memberOf(store, "action", store.actions, "list");
  const serverPaging = options.all ? undefined : cache.options.paging;
  const rules = rulesOf(action.where, options, serverPaging);
  const choices = useChoices(scope, rules, options);
  const { state } = choices;
  const pager = serverPaging && createPager(serverPaging, state);

  /** What the app has set. It is read only while enabled, since it may rely on what `enabled` checks. */
  const fixed = computed(() =>
    toValue(options.enabled ?? true)
      ? scope.run(() => ({ params: toValue(options.params), query: toValue(options.query) }))
      : undefined,
  );
  const filtered = computed(() => filterQuery(action, options.filters, state.value.filters));
  const sorted = computed(() => sortingQuery(options, objectOf(cache.options.shape), state.value));
  const input = computed((): Call => {
    const query = { ...filtered.value, ...sorted.value, ...fixed.value?.query, ...pager?.query.value };
    if (DEV) warnOfDroppedNames(action, query);
    return { params: fixed.value?.params, query };
  });

  const list = useLoadingList(store, input, { keepPrevious: true, ...options, debounce: undefined });
  const paging = pager ? pagedByServer(list, choices, pager, serverPaging) : pagedInMemory(list, choices);
  const lookup = createRowLookup(cache, () => fixed.value?.params);
  const selection = useSelection(lookup);

  function startOver(): void {
    selection.clear();
    pager?.forget();
    choices.change({ page: 1, cursor: undefined }, "replace");
  }
  const atOnce = { flush: "sync" } as const;
  const fixedKey = computed<string | undefined>((last) => (fixed.value ? stableKey(fixed.value) : last));
  watch(fixedKey, (_, last) => last !== undefined && startOver(), atOnce);
  watch(() => stableKey(filtered.value), selection.clear, atOnce);
  if (pager) watch(() => stableKey([filtered.value, sorted.value, state.value.pageSize]), pager.forget, atOnce);
  store.resets ??= shallowRef(0);
  // A number is as good for the next user, and going to page 1 would send a request during a logout.
  watch(store.resets, rules.byCursor ? startOver : selection.clear, atOnce);

  const settled = useCorrections(list, paging, () => stableKey([input.value, state.value.page]));
  usePageLoads().track(settled);
  // The selected rows of other pages are joined along with this page's, so they have their relations too.
  const { rows, loading, error, refresh, ready } = withIncludes(scope, cache.rows, options.include, {
    ...list.query,
    ready: settled,
    rows: computed(() => [...new Set([...paging.rows.value, ...selection.rows.value])]),
  });
  const pageRows = computed<Fields[]>((last) => {
    const next = rows.value.slice(0, paging.rows.value.length);
    return last?.length === next.length && next.every((row, index) => row === last[index]) ? last : next;
  });
  const joinedByKey = computed(() => new Map(rows.value.map((row) => [lookup.keyOf(row), row])));

  const table = {
    rows: pageRows,
    total: paging.total,
    meta: list.meta,
    hasMore: list.hasMore,
    loadMore: list.loadMore,
    isPrevious: computed(() => list.isPrevious.value || !!pager?.isWalking.value),
    status: list.query.status,
    loading,
    error,
    refresh,
    filters: choices.filters,
    sorting: computed({
      get: () => state.value.sorting.map((sort) => ({ ...sort })),
      set: (sorting) => choices.changeList({ sorting: limitSorting(rules, sorting ?? []) }, "push"),
    }),
    page: countRef(() => state.value.page, paging.goTo),
    pageSize: countRef(
      () => paging.size.value,
      (pageSize) => choices.changeList({ pageSize }, "push"),
    ),
    pageCount: paging.pageCount,
    selection: selection.selection,
    selected: computed(() => selection.rows.value.map((row) => joinedByKey.value.get(lookup.keyOf(row))!)),
    rowId: lookup.keyOf,
  };
  return awaitable(table, ready);
}

/**
 * A resource's list with filters, sorting, pages and a selection. The state is kept in the route's query.
 * @example
 * const { rows, filters, sorting, page, selection } = await useResourceTable(invoices, {
 *   filters: z.object({ q: z.string().default("") }),
 *   sortable: ["number", "total"],
 * });
 */
export function useResourceTable<
  Of extends ResourceWith<"list">,
  Filters extends ObjectSchema | undefined = undefined,
  Include = None,
>(
  resource: Of,
  ...args: object extends ParamsOption<OptionsOf<Of, "list">>
    ? [options?: OptionsFor<Of, Filters, Include>]
    : [options: OptionsFor<Of, Filters, Include>]
): AwaitableQuery<
  UseResourceTable<
    RowOf<Of, Include>,
    Filters extends ObjectSchema ? Mutable<output<Filters>> : None,
    ResourceListMeta<Of>
  >
>;
export function useResourceTable(resource: AnyStore, options: object = {}): object {
  const store = instanceOf(resource);
  // Outside a component it lasts as long as the store's scope.
  const effects = (getCurrentScope() ?? store.scope.effects).run(effectScope)!;
  return effects.run(() => createTable(store, options as Options))!;
}
