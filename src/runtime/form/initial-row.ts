import { toValue } from "vue";
import type { RowKnowledge } from "../action/context";
import { type Fields, isList } from "../data/fields";
import { idKey, idOf, isSameId } from "../model/identifier";
import { realId } from "../optimistic/temporary-ids";
import type { FormOptions } from "./definition";
import type { FormTarget } from "./target";

interface InitialRow {
  row?: Fields | null;
  id?: unknown;
}

/**
 * Returns the function that reads `initial`. While `params` name the next row, `initial` may still be the last one, as
 * under `keepPrevious`. It then counts as not loaded, or its values would be saved to the next row.
 */
export function initialRowReader(
  { store, cell }: FormTarget,
  options: FormOptions,
  describeRow: () => RowKnowledge | undefined,
): () => InitialRow {
  /** The row, and the parameters that are known to name it. */
  let named: (InitialRow & { param: unknown; params: Fields }) | undefined;
  const isSame = (one: unknown, other: unknown): boolean =>
    isSameId(realId(store.scope, one), realId(store.scope, other));

  return () => {
    const row = toValue(options.initial) as InitialRow["row"];
    const params = { ...toValue(options.params) };
    const identifier = cell?.identifier;
    const id = idKey(realId(store.scope, idOf(row, identifier)));
    const param = isList(identifier) ? idOf(params, identifier) : (params.id ?? Object.values(params).at(-1));
    if (id == null || param == null) return { row, id };

    const namesRow = isSame(param, id) || isSame(param, named?.param);
    const namesOtherRow = isSame(id, named?.id) && !namesRow;
    const namesOtherParent = row === named?.row && describeRow()?.namesOtherParent(named!.params);
    if (namesOtherRow || namesOtherParent) return {};
    if (namesRow) named = { row, id, param, params };
    return { row, id };
  };
}
