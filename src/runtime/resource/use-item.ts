import { computed, type ComputedRef, type MaybeRefOrGetter, shallowRef, toValue, watch } from "vue";
import type { Call } from "../action/options";
import type { Fields } from "../data/fields";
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
import { cacheOf } from "./cache/cache";
import { rowKey } from "./cache/tables/models";
import {
  addressOf,
  givenId,
  metadataAt,
  paramsOfRow,
  parentOf,
  rowAt,
  tracked,
  untracked,
} from "./cache/tables/tables";
import { ROW_EDITS } from "./options/options";
import type { GivenId, IdParamName, ResourceId, ResourceListRow, ResourceRow, ResourceWith } from "./options/types";
import type { ResourceCall } from "./rest/call";
import { setCurrentRow } from "./rest/replies";
import { useHold } from "./use-hold";

export interface UseResourceItem<Row, ListRow = Row> extends UseStoreQuery {
  /** With a `listShape`, `null` until the whole row has loaded. */
  row: ComputedRef<Row | null>;
  /** The row as far as it is known, from any list too. */
  preview: ComputedRef<ListRow | null>;
  /** True while this row is being updated, replaced or deleted. */
  saving: ComputedRef<boolean>;
  /** True while `keepPrevious` shows the row of an earlier id. */
  isPrevious: ComputedRef<boolean>;
}

export type ParentParams<Of extends ResourceWith<"get">> =
  OptionsOf<Of, "get"> extends { params: infer Params } ? Omit<Params, IdParamName<Of>> : object;

interface ItemOptions<Params = Fields> extends QueryOptions {
  /** The other parameters of the resource's URL. */
  params?: MaybeRefOrGetter<Params>;
}

type ItemOptionsOf<Of extends ResourceWith<"get">, Include> = ItemOptions<ParentParams<Of>> &
  IncludeOption<ResourceRow<Of>, ResourceId<Of>, Include>;

/** While a query is disabled, its parameters may rely on what `enabled` checks. */
function readParams({ params, enabled = true }: ItemOptions<unknown>): unknown {
  try {
    return toValue(params);
  } catch (error) {
    if (toValue(enabled)) throw error;
  }
}

/**
 * One row of a resource, for a component. A row that a list has loaded shows at once, while it refreshes. Nothing
 * is loaded while the id is `null` or `undefined`. An id of several fields is an object of them.
 * @example const { row, saving } = await useResourceItem(books, () => props.id);
 */
export function useResourceItem<Of extends ResourceWith<"get">, Include = None>(
  resource: Of,
  id: MaybeRefOrGetter<GivenId<Of> | null | undefined>,
  ...args: object extends ParentParams<Of>
    ? [options?: ItemOptionsOf<Of, Include>]
    : [options: ItemOptionsOf<Of, Include> & { params: unknown }]
): AwaitableQuery<UseResourceItem<WithIncludes<ResourceRow<Of>, Include>, ResourceListRow<Of>>>;
export function useResourceItem(
  resource: AnyStore,
  id: MaybeRefOrGetter<unknown>,
  options: ItemOptions<unknown> & { include?: unknown } = {},
): AwaitableQuery<UseResourceItem<unknown>> {
  const store = instanceOf(resource);
  const cache = cacheOf(store);
  const hold = useHold();
  const wanted = computed((): Fields | undefined => {
    const wantedId = givenId(cache, toValue(id));
    if (wantedId == null) return undefined;
    return paramsOfRow(cache, store.scope.run(() => readParams(options)) as Fields, wantedId);
  });
  /** The parameters that the query has moved to, which are behind `wanted` during a debounce. */
  const selected = shallowRef<Fields>();
  const keyOf = (params: Fields | undefined): unknown =>
    params && rowKey(cache.identity.locate(addressOf(cache, params)));
  const holdRow = (params: Fields | undefined): void =>
    hold(params && ((name) => cache.retention.holdRow(addressOf(cache, params), name)));
  watch(wanted, holdRow, { immediate: true });
  const rowFor = (params: Fields | undefined, read = tracked): Fields | undefined =>
    params && cache.identity.wholeRow(parentOf(cache, params), addressOf(cache, params).id, read);

  const makeCurrent = ({ params }: Call): void => setCurrentRow(cache, params);

  function select(input: Call): boolean {
    selected.value = input.params;
    makeCurrent(input);
    return !!rowFor(input.params, untracked);
  }

  /** After a rename, the old id would find nothing. */
  function load({ params }: Call, callAction: CallAction): Promise<unknown> {
    const requested = addressOf(cache, params);
    const wasRenamed = !store.scope.hydrating() && metadataAt(cache, requested)?.renamed;
    const current = wasRenamed ? paramsOfRow(cache, params, cache.identity.locate(requested).id) : params;
    return callAction({ params: current, background: true } as ResourceCall);
  }

  const action = memberOf(store, "action", store.actions, "get");
  const input = (): Call | undefined => wanted.value && { params: wanted.value };
  const query = createQuery(store, action, input, options, { load, select, onReturn: makeCurrent });
  const { status } = query;

  /** Whose row is shown: the wanted one, or under `keepPrevious` the last that had a row, while the wanted is coming. */
  const shown = computed<Fields | undefined>((previous) => {
    const params = wanted.value;
    if (!options.keepPrevious || !params || rowFor(params)) return params;
    const isComing = query.loading.value || keyOf(selected.value) !== keyOf(params);
    return isComing && rowFor(previous) ? previous : params;
  });
  // Read as it changes, so that it knows the previous row though no template has shown that.
  if (options.keepPrevious) watch(shown, () => {});
  const row = computed(() => rowFor(shown.value) ?? null);
  const isPrevious = computed(() => shown.value !== wanted.value);

  const preview = computed(() => {
    if (!wanted.value) return null;
    const address = cache.identity.locate(addressOf(cache, wanted.value), tracked);
    const isPartial = metadataAt(cache, address, tracked)?.partial;
    return (isPartial ? rowAt(cache, address, tracked) : rowFor(wanted.value)) ?? null;
  });
  // A list has changed the row so that its details no longer fit it.
  watch(row, (next, old) => {
    if (old && !next && preview.value && status.value === "success" && keyOf(selected.value) === keyOf(wanted.value)) {
      void query.refresh();
    }
  });

  const isThisRow = (call: Call): boolean => keyOf(call.params) === keyOf(wanted.value);
  const saving = computed(() => ROW_EDITS.some((name) => store.action[name]?.isRunning(isThisRow)));
  const { rows, loading, error, refresh, ready } = withIncludes(store.scope, cache.rows, options.include, {
    ...query,
    rows: computed(() => (row.value ? [row.value] : [])),
  });
  return awaitable(
    { row: computed(() => rows.value[0] ?? null), preview, saving, isPrevious, loading, status, error, refresh },
    ready,
  );
}
