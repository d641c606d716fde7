import { ActionApiError, at } from "../../diagnostics/errors";
import { idKey } from "../../model/identifier";
import type { CallAction } from "../../query/runner";
import type { ResourceCache } from "../cache/cache";
import type { Page } from "../cache/tables/models";
import { pagesOf } from "../cache/tables/tables";
import type { ResourceCall } from "./call";

/** How many pages `all: true` and a batch load at most. */
const MAX_PAGES = 100;

/** How often a load starts over because its pages have moved. On a list that never rests, it must still end. */
const MAX_RESTARTS = 2;

/**
 * True when rows may have slid from this page to the one before it, since that was loaded. The total tells: it has
 * changed, and not just by new rows that have pushed known ones onto this page. A cursor keeps its place by itself.
 */
function mayHaveSkippedRows(cache: ResourceCache, pages: readonly Page[], index: number): boolean {
  const [previous, page] = [pages[index - 1], pages[index]];
  if (cache.options.paging?.kind === "cursor" || previous?.total === undefined || page?.total === undefined) {
    return false;
  }
  if (page.total === previous.total) return false;
  const known = new Set(pages.slice(0, index).flatMap(({ ids }) => ids.map(idKey)));
  return page.total < previous.total || !page.ids.some((id) => known.has(idKey(id)));
}

/** Loads a list's pages from the index `first` until it has `count`, each from where the one before it now ends. */
export async function loadPages(
  cache: ResourceCache,
  input: ResourceCall,
  callAction: CallAction,
  count: number,
  first = 0,
): Promise<void> {
  const { key } = cache.lists.nameOf(input);
  let restarts = 0;
  let page = first;
  while (page < count) {
    const position = pagesOf(cache, key)[page - 1]?.next;
    if (page > 0 && position === undefined) return;
    await callAction({ ...input, background: true, page, position } as ResourceCall);

    if (restarts < MAX_RESTARTS && mayHaveSkippedRows(cache, pagesOf(cache, key), page)) {
      cache.store.replies.forget([key]);
      restarts++;
      page = 0;
    } else page++;
  }
}

export async function loadAllPages(cache: ResourceCache, input: ResourceCall, callAction: CallAction): Promise<void> {
  await loadPages(cache, input, callAction, MAX_PAGES);
  if (pagesOf(cache, cache.lists.nameOf(input).key).at(-1)?.next === undefined) return;
  const problem = `the list has more than ${MAX_PAGES} pages, and only those were loaded.`;
  throw new ActionApiError(at(`${cache.store.name}.list`, `${problem} Raise paging.size, or narrow the query.`));
}
