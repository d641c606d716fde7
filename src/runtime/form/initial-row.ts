import { toValue } from "vue";
import type { RowKnowledge } from "../action/context";
import type { Fields } from "../data/fields";
import { idKey } from "../model/row-index";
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

  return () => {
    const row = toValue(options.initial) as InitialRow["row"];
    const params = { ...toValue(options.params) };
    const [id, param] = [row?.[cell?.identifier ?? ""], params.id ?? Object.values(params).at(-1)].map((value) =>
      idKey(realId(store.scope, value)),
    );
    if (id == null || param == null) return { row, id };

    const namedParam = idKey(realId(store.scope, named?.param));
    const namesOtherRow = id === idKey(realId(store.scope, named?.id)) && param !== id && param !== namedParam;
    const namesOtherParent = row === named?.row && describeRow()?.namesOtherParent(named!.params);
    if (namesOtherRow || namesOtherParent) return {};
    if (param === id || param === namedParam) named = { row, id, param, params };
    return { row, id };
  };
}
