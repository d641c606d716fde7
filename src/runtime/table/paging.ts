import { computed, type ComputedRef, type WritableComputedRef } from "vue";
import type { Rows } from "../model/row-index";
import type { LoadingList, PagingOptions } from "../resource/index";
import type { Choices } from "./choices";
import { type Pager, USUAL_PAGE_SIZE } from "./pager";
import { isCount } from "./state";

/** A table's pages, whoever cuts them. */
export interface TablePaging {
  rows: ComputedRef<Rows>;
  total: ComputedRef<number>;
  size: ComputedRef<number>;
  pageCount: ComputedRef<number>;
  /** Looks at the outcome of the load, and moves on where the page has no rows, or is not the wanted one yet. */
  review(): void;
  goTo(page: number): void;
}

/** The server gives one page at a time. */
export function pagedByServer(list: LoadingList, choices: Choices, pager: Pager, { kind }: PagingOptions): TablePaging {
  const { state, change } = choices;
  const { status, error } = list.query;
  const size = computed(() => pager.size.value ?? USUAL_PAGE_SIZE);
  const isCounted = computed(() => list.pages.value[0]?.total !== undefined);
  const pageCount = computed(() =>
    isCounted.value && kind !== "cursor" ? Math.max(1, Math.ceil(list.total.value / size.value)) : pager.furthest.value,
  );

  function findOtherPage(): number | undefined {
    const [reply] = list.pages.value;
    if (status.value === "error") return pager.afterRefusal(error.value!);
    if (status.value === "success" && reply && !list.isPrevious.value) {
      return pager.learn(reply, list.rows.value.length);
    }
  }

  return {
    rows: list.rows,
    total: computed(() => {
      const before = isCounted.value || !list.rows.value.length ? 0 : (state.value.page - 1) * size.value;
      return before + list.total.value;
    }),
    size,
    pageCount,
    review() {
      const other = findOtherPage();
      const page = other ?? state.value.page;
      const cursor = other === undefined ? state.value.cursor : undefined;
      change({ page, cursor: cursor ?? pager.cursorOf(page) }, "replace");
    },
    goTo(wanted) {
      const page = kind === "cursor" ? Math.min(wanted, pageCount.value) : wanted;
      if (page !== state.value.page) change({ page, cursor: pager.cursorOf(page) }, "push");
    },
  };
}

/** The server gives all rows, and the table cuts them, if it has a page size. */
export function pagedInMemory(list: LoadingList, { state, change }: Choices): TablePaging {
  const total = computed(() => list.rows.value.length);
  const size = computed(() => state.value.pageSize ?? Math.max(1, total.value));
  const pageCount = computed(() => Math.max(1, Math.ceil(total.value / size.value)));
  return {
    rows: computed(() => list.rows.value.slice((state.value.page - 1) * size.value, state.value.page * size.value)),
    total,
    size,
    pageCount,
    review() {
      if (list.query.status.value === "success") {
        change({ page: Math.min(state.value.page, pageCount.value) }, "replace");
      }
    },
    goTo: (page) => change({ page }, "push"),
  };
}

/** A ref for `v-model`. It ignores what an input gives that is no whole number from 1, such as an empty text. */
export function countRef(get: () => number, set: (count: number) => void): WritableComputedRef<number> {
  return computed({
    get,
    set(given) {
      if (isCount(Number(given))) set(Number(given));
    },
  });
}
