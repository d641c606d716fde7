import { onScopeDispose, reactive, watch } from "vue";
import type { ZodType } from "zod";
import { type Fields, mapFields } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { createLimiter } from "../query/limit";
import { unwrap } from "../shape/schema";
import { readInput } from "./filter-values";
import type { TableRules, TableState } from "./state";

type Filters = TableState["filters"];

export interface FilterInputs {
  /** What the inputs hold, which may be ahead of the table, or not fit the schema. */
  values: Fields;
  /** Puts these filters into the inputs, and drops text that was still waiting. */
  show(filters: Filters): void;
}

const NUMERIC_INPUTS = "input:is([type=number], [type=date], [type=datetime-local], [inputmode], [role=spinbutton])";
const CHOICES = "select, button, [type=radio], [type=checkbox], [role=option], [role=listbox]";

/** A text may come from a select, and a number from keys. So where the focused element tells, that decides. */
function isTyped(field: ZodType): boolean {
  const { type } = unwrap(field);
  const focused = SERVER ? undefined : document.activeElement;
  if (type === "string") return !focused?.matches(CHOICES);
  return ["number", "bigint", "date"].includes(type) && !!focused?.matches(NUMERIC_INPUTS);
}

/** The reactive object for `v-model`. It calls `apply` with what the inputs mean: at once, or after typing has paused. */
export function useFilterInputs(
  { fields, defaults }: TableRules,
  initial: Filters,
  debounce: number,
  apply: (filters: Filters, typed: boolean) => void,
): FilterInputs {
  const valuesOf = (filters: Filters): Fields => mapFields(filters, ({ value }) => copy(value));
  const values = reactive(valuesOf(initial));
  const limiter = createLimiter({ debounce });
  let isShowing = false;

  function applyInputs(typed: boolean): void {
    limiter.cancel();
    apply(
      mapFields(fields, (field, name) => readInput(field, copy(values[name])) ?? defaults.filters[name]!),
      typed,
    );
  }

  function onInput(next: Fields, old: Fields): void {
    const changed = Object.keys(fields).filter((name) => !equal(next[name], old[name]));
    if (isShowing || !changed.length) return;
    if (changed.every((name) => isTyped(fields[name]!))) limiter(() => applyInputs(true));
    else applyInputs(false);
  }

  function show(filters: Filters): void {
    limiter.cancel();
    isShowing = true;
    Object.assign(values, valuesOf(filters));
    isShowing = false;
  }

  // At once, so that code which sets a filter and then a page ends on that page.
  watch(() => copy(values), onInput, { flush: "sync" });
  if (!SERVER) {
    // Whoever leaves the input has finished typing, and may be about to follow a link.
    const finishTyping = (): void => limiter.cancel()?.();
    document.addEventListener("focusout", finishTyping);
    onScopeDispose(() => {
      document.removeEventListener("focusout", finishTyping);
      limiter.cancel();
    });
  }
  return { values, show };
}
