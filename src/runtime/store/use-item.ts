import { computed, type ComputedRef, type MaybeRefOrGetter, toValue } from "vue";
import type { Fields } from "../data/fields";
import type { Immutable } from "../data/immutable";
import { at } from "../diagnostics/errors";
import type { ParamValue } from "../http/url";
import { requireIdentifier } from "../model/change";
import type { RowOf } from "../model/definition";
import { idOf, isSameId, toId } from "../model/identifier";
import { type Rows, rowWithId } from "../model/row-index";
import { realId } from "../optimistic/temporary-ids";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";

/**
 * One row of a model, by its id. It triggers only when that row changes, so a long list renders one row. An id of
 * several fields is an object of them.
 * @example const book = useStoreItem(bookStore, "list", () => props.id);
 */
export function useStoreItem<Of extends AnyStore, Key extends keyof Of["~types"]["model"]>(
  store: Of,
  modelKey: Key,
  id: MaybeRefOrGetter<ParamValue | Partial<Immutable<RowOf<Of["~types"]["model"][Key]>>> | null | undefined>,
): ComputedRef<Immutable<RowOf<Of["~types"]["model"][Key]>> | undefined>;
export function useStoreItem(store: AnyStore, modelKey: string, id: MaybeRefOrGetter<unknown>): ComputedRef<unknown> {
  const instance = instanceOf(store);
  const cell = memberOf(instance, "model", instance.cells, modelKey);
  const field = requireIdentifier(cell);
  if (cell.rules?.present) {
    throw new TypeError(at(cell.where, "its ids are unique only within a parent. Use useResourceItem with params."));
  }
  return computed(() => {
    const value = cell.state[modelKey];
    const wanted = realId(instance.scope, toId(toValue(id), field));
    if (cell.kind === "one") {
      return wanted != null && isSameId(idOf(value as Fields | null, field), wanted) ? value : undefined;
    }
    for (const rows of cell.kind === "list" ? [value as Rows] : Object.values(value as Record<string, Rows>)) {
      const row = rowWithId(rows, field, wanted);
      if (row) return row;
    }
  });
}
