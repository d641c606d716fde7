import { computed, type ComputedRef, type MaybeRefOrGetter, type Ref, shallowRef, toValue } from "vue";
import type { Immutable } from "../data/immutable";
import { DEV, EXPLAINS } from "../diagnostics/environment";
import { type ActionError, at } from "../diagnostics/errors";
import type { ModelDefinition, RowOf } from "../model/definition";
import type { Rows } from "../model/row-index";
import { haveSameRows } from "../model/rows";
import { type IncludeOption, type WithIncludes, withIncludes } from "../query/include";
import { awaitable, type AwaitableQuery } from "../query/runner";
import type { ResourceId, ResourceTypes } from "../resource/index";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";
import type { None } from "../store/definition";
import { useLiveSelection } from "./live-selection";
import { sliceOf } from "./selection";

export interface StoreRowsOptions<Row, Include = None, Id = never> extends IncludeOption<Row, Id, Include> {
  /** Keeps the rows for which it is true. It may read refs. */
  where?(row: Row): unknown;
  /** A comparator, as for `Array.sort`. It may read refs. Ties keep the model's order. */
  sort?(a: Row, b: Row): number;
  /** The most rows to give. Default: all. */
  limit?: MaybeRefOrGetter<number | undefined>;
  /** How many rows to skip. Default: 0. */
  offset?: MaybeRefOrGetter<number | undefined>;
}

export interface UseStoreRows<Row> {
  /** The rows, filtered, sorted and cut. */
  rows: ComputedRef<readonly Row[]>;
  /** How many rows `where` keeps, before `offset` and `limit`. */
  total: ComputedRef<number>;
  /** True while included rows are loading. */
  loading: ComputedRef<boolean>;
  /** Why included rows could not be loaded. */
  error: Readonly<Ref<ActionError | null>>;
  /** Loads the included rows again. It never rejects. */
  refresh(this: void): Promise<void>;
}

type ModelsOf<Of extends AnyStore> = Of["~types"]["model"];

/** The names of a store's list models. */
export type ListKey<Of extends AnyStore> = {
  [Key in keyof ModelsOf<Of>]: ModelsOf<Of>[Key] extends ModelDefinition<"list"> ? Key : never;
}[keyof ModelsOf<Of>];

export type RowIn<Of extends AnyStore, Key extends keyof ModelsOf<Of>> = Immutable<RowOf<ModelsOf<Of>[Key]>>;

type IdIn<Of, Key> = Of extends ResourceTypes ? (Key extends "rows" ? ResourceId<Of> : never) : never;

/**
 * A live selection from a list model. After a write it visits the changed rows alone.
 * @example const { rows, total } = useStoreRows(books, "rows", { sort: (a, b) => b.price - a.price, limit: 50 });
 */
export function useStoreRows<Of extends AnyStore, Key extends ListKey<Of>, Include = None>(
  store: Of,
  modelKey: Key,
  options?: StoreRowsOptions<RowIn<Of, Key>, Include, IdIn<Of, Key>>,
): AwaitableQuery<UseStoreRows<WithIncludes<RowIn<Of, Key>, Include>>>;
export function useStoreRows(
  store: AnyStore,
  modelKey: string,
  options: StoreRowsOptions<never, unknown> = {},
): AwaitableQuery<UseStoreRows<unknown>> {
  const instance = instanceOf(store);
  const { scope } = instance;
  const cell = memberOf(instance, "model", instance.cells, modelKey);
  if (EXPLAINS && cell.kind !== "list" && !cell.rules?.present) {
    throw new TypeError(at(cell.where, "useStoreRows selects from a list.", "Name a model that many() has made."));
  }

  // Now, and not at the first render: evicted rows may have to come back from a storage.
  cell.rules?.onRead?.();
  const readSelected = useLiveSelection(scope, cell, options);
  // It changes in place, so a new object tells the readers.
  const selection = computed(() => ({ blocks: readSelected() }));
  const total = computed(() => selection.value.blocks.reduce((sum, block) => sum + block.length, 0));
  const window = computed<Rows>((previous) => {
    const start = Math.max(scope.run(() => toValue(options.offset)) ?? 0, 0);
    const count = Math.max(scope.run(() => toValue(options.limit)) ?? Infinity, 0);
    const rows = sliceOf(selection.value.blocks, start, start + count);
    if (DEV) Object.freeze(rows);
    return previous && haveSameRows(previous, rows) ? previous : rows;
  });

  const { ready, ...loaded } = withIncludes(scope, cell, options.include, {
    rows: window,
    loading: computed(() => false),
    error: shallowRef(null),
    refresh: () => Promise.resolve(),
    ready: Promise.resolve(),
  });
  return awaitable({ ...loaded, total }, ready);
}
