import { computed, type ComputedRef, onScopeDispose, type Ref, ref, watch } from "vue";
import type { Fields } from "../data/fields";
import { equal } from "../data/immutable";
import type { Rows } from "../model/row-index";
import type { RowLookup } from "./row-lookup";

export interface Selection {
  selection: Ref<Record<string, boolean>>;
  rows: ComputedRef<Rows>;
  clear(): void;
}

/** The selected rows of a table. They are retained, so a row that is no longer in the cache was deleted. */
export function useSelection(lookup: RowLookup): Selection {
  const selection = ref<Record<string, boolean>>({});
  /** Selected rows that a pending delete hides. If that fails, they are selected again. */
  const hidden = ref<readonly string[]>([]);
  const releases = new Map<string, () => void>();
  const keys = computed(() => Object.keys(selection.value).filter((key) => selection.value[key]));
  const rowsAt = (given: readonly string[]): Fields[] => given.map(lookup.find).filter((row) => !!row);

  function retain(wanted: ReadonlySet<string>): void {
    for (const key of wanted) {
      if (!releases.has(key)) releases.set(key, lookup.retain(key));
    }
    for (const [key, release] of releases) {
      if (wanted.has(key)) continue;
      release();
      releases.delete(key);
    }
  }

  /** Each row under its present key, which is another once a create has given its real id. */
  function survey(): { shown: string[]; pending: string[] } {
    const all = [...keys.value, ...hidden.value];
    const shown = rowsAt(all).map(lookup.keyOf);
    return { shown: [...new Set(shown)], pending: all.filter((key) => !lookup.find(key) && lookup.isConfirmed(key)) };
  }

  watch(survey, ({ shown, pending }) => {
    const next = Object.fromEntries(shown.map((key) => [key, true]));
    if (!equal(next, selection.value)) selection.value = next;
    if (!equal(pending, hidden.value)) hidden.value = pending;
    retain(new Set([...shown, ...pending]));
  });
  onScopeDispose(() => retain(new Set()));

  return {
    selection,
    rows: computed(() => [...new Set(rowsAt(keys.value))]),
    clear() {
      selection.value = {};
      hidden.value = [];
    },
  };
}
