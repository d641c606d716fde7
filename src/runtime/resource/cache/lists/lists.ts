import { variantOf } from "../../../action/headers";
import type { Call, InternalCall } from "../../../action/options";
import { resolveOption } from "../../../action/request";
import type { Fields } from "../../../data/fields";
import { copy, equal } from "../../../data/immutable";
import { stableKey } from "../../../data/key";
import { DEV } from "../../../diagnostics/environment";
import { ActionApiError, at } from "../../../diagnostics/errors";
import type { Write } from "../../../model/commit";
import type { Rows } from "../../../model/row-index";
import type { CallAction } from "../../../query/runner";
import { allEntries, entryOf, type ListState, parentOf, type Reader, type ResourceCache, writeTo } from "../cache";
import { markUsed } from "../retention/eviction";
import type { ListEntry, Page } from "../tables/models";

/** What the composables and the plugins add to a call. */
export interface ResourceCall extends InternalCall {
  /** The position of a later page. */
  position?: unknown;
  /** It refreshes what is on screen, so it does not change which list or row is current. */
  background?: boolean;
  /** The list that a create was made in. */
  createdIn?: string;
  /** Sees a list's rows before they are committed, and may throw. */
  checkRows?(rows: Rows): void;
}

/** How many pages `all: true` and a batch load at most. */
const MAX_PAGES = 100;

export function listKey({ store }: ResourceCache, call: Call): string {
  const { params = {}, query = {}, body } = call;
  const variant = variantOf(store.actions.list!, call, call.headers);
  return stableKey(body === undefined && !variant ? [params, query] : [params, query, body, variant]);
}

/** The state of the list with this key. A list that was hydrated or restored gets it here. */
export function listState(cache: ResourceCache, key: string): ListState {
  const list = cache.lists.get(key) ?? { key, began: [], holders: 0, lastUsed: Date.now() };
  list.parent ??= entryOf(cache, key)?.parent;
  cache.lists.set(key, list);
  return list;
}

/** The list that a call asks for, counted as used now. */
export function listFor(cache: ResourceCache, call: Call): ListState {
  const list = listState(cache, listKey(cache, call));
  list.parent = parentOf(cache, call.params);
  const { store } = cache;
  list.query = copy({ ...resolveOption<Fields>(store, store.actions.list!.definition.options.query), ...call.query });
  if (DEV) list.call = copy({ params: call.params, query: call.query, body: call.body, headers: call.headers });
  markUsed(cache, list);
  return list;
}

export function pagesOf(cache: ResourceCache, key: string | undefined, read?: Reader): readonly Page[] {
  return entryOf(cache, key, read)?.pages ?? [];
}

export function saveEntries(cache: ResourceCache, entries: readonly ListEntry[]): Write[] {
  return entries.length ? [writeTo(cache, cache.entries, { mode: "add", value: entries, upsert: true })] : [];
}

/** The write that changes the ids on the pages of some lists. */
export function rewriteLists(
  cache: ResourceCache,
  applies: (entry: ListEntry) => boolean,
  rewrite: (ids: readonly unknown[]) => readonly unknown[],
): Write[] {
  const changed = allEntries(cache)
    .filter(applies)
    .flatMap((entry) => {
      const pages = entry.pages.map((page) => ({ ...page, ids: rewrite(page.ids) }));
      return equal(pages, entry.pages) ? [] : [{ ...entry, pages }];
    });
  return saveEntries(cache, changed);
}

/** Loads up to `count` pages from the first, each from where the one before it now ends. */
export async function loadPages(
  cache: ResourceCache,
  input: ResourceCall,
  callAction: CallAction,
  count: number,
): Promise<void> {
  const key = listKey(cache, input);
  let position: unknown;
  for (let page = 0; page < count; page++) {
    await callAction({ ...input, background: true, page, position } as ResourceCall);
    position = pagesOf(cache, key)[page]?.next;
    if (position === undefined) return;
  }
}

export async function loadAllPages(cache: ResourceCache, input: ResourceCall, callAction: CallAction): Promise<void> {
  await loadPages(cache, input, callAction, MAX_PAGES);
  if (pagesOf(cache, listKey(cache, input)).at(-1)?.next === undefined) return;
  const problem = `the list has more than ${MAX_PAGES} pages, and only those were loaded.`;
  throw new ActionApiError(at(`${cache.store.name}.list`, `${problem} Raise paging.size, or narrow the query.`));
}
