import { type Ref, shallowRef } from "vue";
import type { Fields } from "../data/fields";
import { equal } from "../data/immutable";
import type { Scope } from "../scope/scope";
import type { ResourceTableOptions } from "./definition";
import { useFilterInputs } from "./filters";
import { OWN_NAMES, stateFromUrl, type TableRules, type TableState, urlFromState } from "./state";
import { type HistoryMode, useUrlBinding } from "./url";

/** The owner of a table's state. The inputs and the URL both change it here, and both follow it. */
export interface Choices {
  state: Readonly<Ref<TableState>>;
  /** For `v-model`. */
  filters: Fields;
  change(changes: Partial<TableState>, mode: HistoryMode): void;
  /** Changes what the pages are made of, and so goes to the first. Nothing happens where that is as it was. */
  changeList(changes: Partial<TableState>, mode: HistoryMode): void;
}

const DEBOUNCE_MS = 300;

export function useChoices(scope: Scope, rules: TableRules, options: ResourceTableOptions): Choices {
  const { url: urlOption = true, debounce = DEBOUNCE_MS } = options;
  const url =
    urlOption === false
      ? undefined
      : useUrlBinding(scope, {
          prefix: urlOption === true ? "" : urlOption,
          names: [...Object.keys(rules.fields), ...OWN_NAMES],
          current: () => urlFromState(rules, state.value),
          onNavigated(part) {
            state.value = stateFromUrl(rules, part);
            inputs.show(state.value.filters);
          },
        });
  const state: Ref<TableState> = shallowRef(stateFromUrl(rules, url?.initial ?? {}));
  const inputs = useFilterInputs(rules, state.value.filters, debounce, (filters, typed) =>
    changeList({ filters }, typed ? "replace" : "push"),
  );

  const changesNothing = (changes: Partial<TableState>): boolean => equal({ ...state.value, ...changes }, state.value);

  function change(changes: Partial<TableState>, mode: HistoryMode): void {
    if (changesNothing(changes)) return;
    state.value = { ...state.value, ...changes };
    url?.write(mode);
  }

  function changeList(changes: Partial<TableState>, mode: HistoryMode): void {
    if (!changesNothing(changes)) change({ ...changes, page: 1, cursor: undefined }, mode);
  }

  return { state, filters: inputs.values, change, changeList };
}
