import { computed, type ComputedRef, type MaybeRefOrGetter, shallowRef, toValue, watch } from "vue";
import { ask as markAsked, rowById } from "./lists";
import { realId } from "../action/optimistic";
import type { Call } from "../action/options";
import type { Fields } from "../data/fields";
import type { ParamValue } from "../http/url";
import { idKey } from "../model/row-index";
import { awaitable, type AwaitableQuery, createQuery, type QueryOptions, type UseStoreQuery } from "../query/runner";
import type { OptionsOf } from "../scope/instance";
import type { AnyResource, ResourceRow } from "./definition";
import { resourceInstance, useHold } from "./hold";
import type { ResourceCall } from "./plugins";

export interface UseResourceItem<Row> extends UseStoreQuery {
  row: ComputedRef<Row | null>;
  /** True while this row is being updated, replaced or deleted. */
  saving: ComputedRef<boolean>;
}

type ParentParams<Of extends AnyResource> =
  OptionsOf<Of, "get"> extends { params: infer Params } ? Omit<Params, "id"> : object;

interface ItemOptions<Params = Fields> extends QueryOptions {
  /** The other parameters of the resource's URL. */
  params?: MaybeRefOrGetter<Params>;
}

/**
 * One row of a resource, for a component. A row that a list has loaded shows at once, while it refreshes. Nothing
 * is loaded while the id is `null` or `undefined`.
 * @example const { row, saving } = await useResourceItem(books, () => props.id);
 */
export function useResourceItem<Of extends AnyResource>(
  resource: Of,
  id: MaybeRefOrGetter<ParamValue | null | undefined>,
  ...args: object extends ParentParams<Of>
    ? [options?: ItemOptions<ParentParams<Of>>]
    : [options: ItemOptions<ParentParams<Of>> & { params: unknown }]
): AwaitableQuery<UseResourceItem<ResourceRow<Of>>>;
export function useResourceItem(
  resource: AnyResource,
  id: MaybeRefOrGetter<unknown>,
  options: ItemOptions<unknown> = {},
): AwaitableQuery<UseResourceItem<unknown>> {
  const store = resourceInstance(resource);
  const hold = useHold(store);
  const keyOf = (given: unknown): unknown => idKey(realId(store, given));
  // The id that the query has moved to, which is behind `id` during a debounce.
  const selected = shallowRef<unknown>();
  watch(
    () => toValue(id),
    (shown) => hold(shown == null ? undefined : { id: shown }),
    { immediate: true },
  );

  const input = (): Call | undefined =>
    toValue(id) == null ? undefined : { params: { ...(toValue(options.params) as Fields), id: toValue(id) } };
  const { loading, status, error, refresh, ready } = createQuery(store, store.actions.get!, input, options, {
    load: (call, ask) => ask({ ...call, background: true } as ResourceCall),
    select({ params }) {
      const key = keyOf((selected.value = params!.id));
      markAsked(store, { id: key });
      return !!rowById(store, key, false);
    },
  });

  const row = computed<Fields | null>((previous) => {
    const wanted = toValue(id);
    if (wanted == null) return null;
    const isComing = (): boolean => loading.value || keyOf(selected.value) !== keyOf(wanted);
    const standIn = options.keepPrevious && isComing() ? previous?.[store.cells.rows!.identifier!] : undefined;
    return rowById(store, keyOf(wanted)) ?? rowById(store, standIn) ?? null;
  });
  // Read as it changes, so that it knows the previous row though no template has shown that.
  if (options.keepPrevious) watch(row, () => {});

  const isThisRow = (call: Call): boolean => keyOf(call.params?.id) === keyOf(toValue(id));
  return awaitable(
    {
      row,
      saving: computed(() => ["update", "replace", "delete"].some((name) => store.action[name]!.isRunning(isThisRow))),
      loading,
      status,
      error,
      refresh,
    },
    ready,
  );
}
