import { computed, type ComputedRef, type Ref, shallowRef } from "vue";
import { defined, type Fields } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import { firstPosition, type Page, type PagingOptions, pagingParams } from "../resource/index";
import type { TableState } from "./state";

/** What a table asks a resource for, and what it learns of the pages from the replies. */
export interface Pager {
  /** The paging parameters of the page to load. */
  query: ComputedRef<Fields>;
  /** The size of a page: the one that was asked for, unless the server keeps to another. */
  size: ComputedRef<number | undefined>;
  /** The last page that is known to exist. */
  furthest: ComputedRef<number>;
  /** True while the pages before the wanted one are loaded, to find its cursor. */
  isWalking: ComputedRef<boolean>;
  cursorOf(page: number): string | undefined;
  /** Takes in the reply for `query`. Returns the page to go to, where the wanted one has no rows. */
  learn(reply: Page, shownRows: number): number | undefined;
  /** The page to go to, where the server has refused the wanted one. */
  afterRefusal(error: ActionError): number | undefined;
  /** The pages are others now, as after a change of filters. */
  forget(): void;
}

/** How APIs answer a page that does not exist, or a cursor that they cannot read. */
const NO_SUCH_PAGE = [400, 404, 410, 416, 422];

/** For offsets, and for display, until a reply tells. */
export const USUAL_PAGE_SIZE = 20;

export function createPager(paging: PagingOptions, state: Readonly<Ref<TableState>>): Pager {
  const params = pagingParams(paging);
  const byCursor = paging.kind === "cursor";
  /** The pages that are known to exist, each with its cursor where there are cursors. */
  const known = shallowRef(new Map<number, string | undefined>());
  const served = shallowRef<{ asked?: number; size: number }>();

  const asked = computed(() => state.value.pageSize ?? (paging.kind === "offset" ? USUAL_PAGE_SIZE : undefined));
  const size = computed(() => (served.value && served.value.asked === asked.value ? served.value.size : asked.value));
  const lastKnownUpTo = (page: number): number => Math.max(1, ...[...known.value.keys()].filter((at) => at <= page));
  const loading = computed(() => {
    const { page, cursor } = state.value;
    return byCursor && cursor === undefined ? lastKnownUpTo(page) : page;
  });

  function positionOf(page: number): unknown {
    if (byCursor) return page > 1 ? (state.value.cursor ?? known.value.get(page)) : undefined;
    return paging.kind === "offset" ? (page - 1) * size.value! : page - 1 + firstPosition(paging)!;
  }

  /** A server may give fewer rows than were asked for. Offsets that went by the wish would then skip rows. */
  function sizeShownBy({ end = 0, size: rows, next, total = Infinity }: Page, page: number): number | undefined {
    if (!rows || end > total) return;
    if (byCursor) return asked.value === undefined && next !== undefined ? rows : undefined;
    if (paging.kind === "offset") return next === undefined ? undefined : end - (positionOf(page) as number);
    if (next !== undefined) return Math.round(end / page);
    return page > 1 ? Math.floor((end - rows) / (page - 1)) : Math.max(rows, size.value ?? USUAL_PAGE_SIZE);
  }

  function notePage(page: number, next: Page["next"]): void {
    const cursor = byCursor && next !== undefined ? String(next) : undefined;
    const goesOnAsBefore = next !== undefined && known.value.has(page + 1) && known.value.get(page + 1) === cursor;
    const pages = new Map([...known.value].filter(([at]) => goesOnAsBefore || at <= page));
    pages.set(page, byCursor ? (positionOf(page) as string | undefined) : undefined);
    if (next !== undefined) pages.set(page + 1, cursor);
    known.value = pages;
  }

  function stepBack(from: number, total?: number): number {
    const counted = total === undefined || byCursor || !size.value ? undefined : Math.ceil(total / size.value);
    // A page that has had rows has one before it. One that a URL made up may be far past the end.
    const before = known.value.has(from) ? from - 1 : lastKnownUpTo(from - 1);
    const page = Math.max(1, Math.min(from - 1, counted ?? before));
    known.value = new Map([...known.value].filter(([at]) => at <= page));
    return page;
  }

  function learn(reply: Page, shownRows: number): number | undefined {
    const page = loading.value;
    const { end = 0, total = Infinity, next } = reply;
    // Some servers answer a page past the end with the last one.
    const isPastEnd = (!shownRows && next === undefined) || (!byCursor && end > total && !isWithin(page, total));
    if (page > 1 && isPastEnd) return stepBack(page, reply.total);

    const shownSize = sizeShownBy(reply, page);
    notePage(page, next);
    if (shownSize && shownSize !== size.value) served.value = { asked: asked.value, size: shownSize };
    return page < state.value.page && next === undefined ? page : undefined;
  }

  function isWithin(page: number, total: number): boolean {
    return (page - 1) * (size.value ?? 1) < total;
  }

  return {
    // What the resource adds by itself is left out, so the first page is the list that a prefetch has loaded.
    query: computed(() =>
      defined({
        [params.position]: loading.value > 1 ? positionOf(loading.value) : undefined,
        [params.size]: asked.value === paging.size ? undefined : asked.value,
      }),
    ),
    size,
    furthest: computed(() => Math.max(state.value.page, ...known.value.keys())),
    isWalking: computed(() => loading.value !== state.value.page),
    cursorOf: (page) => known.value.get(page),
    learn,
    afterRefusal: ({ status = 0 }) =>
      loading.value > 1 && NO_SUCH_PAGE.includes(status) ? stepBack(loading.value) : undefined,
    forget() {
      known.value = new Map();
    },
  };
}
