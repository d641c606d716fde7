import { getCurrentInstance, nextTick, onScopeDispose, triggerRef } from "vue";
import type { Fields } from "../../../data/fields";
import { DEV, SERVER } from "../../../diagnostics/environment";
import { type Cell, confirmedValue } from "../../../model/cell";
import type { RowAddress } from "../../../model/changed-rows";
import { commit, type Write } from "../../../model/commit";
import { KEEP_MS } from "../../../query/reply-cache";
import {
  allEntries,
  entryOf,
  metadataAt,
  forgetReplies,
  groupOf,
  locateRow,
  type ResourceCache,
  rowAt,
  type Shown,
  subjectOf,
  untracked,
  type Usage,
  writeTo,
} from "../cache";
import { listState, pagesOf } from "../lists/lists";
import { type Current, rowKey, type RowKey } from "../tables/models";

// A list or a row stays while a component or a view on screen holds it, and for five minutes after.

/** How soon to look again when a request was on its way. */
const RETRY_MS = 10_000;

function schedule(cache: ResourceCache, ms: number): void {
  if (SERVER || cache.disposed) return;
  cache.evictionTimer ??= setTimeout(() => void evict(cache), ms);
}

export function markUsed(cache: ResourceCache, usage: Usage): void {
  usage.lastUsed = Date.now();
  schedule(cache, KEEP_MS);
}

/** The usage of a row, counted as used now. */
export function rowUsage(cache: ResourceCache, address: RowAddress): Usage {
  const usage = cache.heldRows.get(rowKey(address)) ?? { ...address, holders: 0, lastUsed: 0 };
  cache.heldRows.set(rowKey(address), usage);
  markUsed(cache, usage);
  return usage;
}

/** Makes rows the cache's to evict. */
export function markFetched(cache: ResourceCache, group: string | undefined, ids: readonly unknown[]): void {
  if (SERVER) return;
  for (const id of ids) cache.fetched.set(rowKey({ group, id }), { group, id });
}

function componentName(): string {
  const type = getCurrentInstance()?.type;
  if (!type) return "code outside a component";
  return type.name ?? type.__file?.split("/").at(-1) ?? type.__name ?? "a component";
}

/** Returns a function that holds one list or row at a time, until the component ends. */
export function useHold(cache: ResourceCache): (usage?: Usage) => void {
  let held: Usage | undefined;
  const holder = DEV ? { name: componentName() } : undefined;
  function hold(usage?: Usage): void {
    if (DEV && held) held.heldBy = held.heldBy?.filter((other) => other !== holder);
    if (DEV && usage) usage.heldBy = [...(usage.heldBy ?? []), holder!];
    if (held) {
      held.holders--;
      markUsed(cache, held);
    }
    if (usage) usage.holders++;
    held = usage;
  }
  onScopeDispose(() => hold(), true);
  return hold;
}

/** For a view's resolver to call, so that what the view shows is kept while it is on screen. */
export function noteShown(cache: ResourceCache, shown: Shown): void {
  cache.shown.add(shown);
  void cache.probe.value;
}

/** Vue does not tell whether a computed has readers. So the views are made to run again, which those on screen do. */
async function markShownAsUsed(cache: ResourceCache): Promise<void> {
  cache.shown.clear();
  triggerRef(cache.probe);
  await nextTick();
  const { list, id, parent } = confirmedValue(cache.current) as Current;
  if (cache.shown.has("list") && list !== undefined) markUsed(cache, listState(cache, list));
  if (cache.shown.has("row") && id !== undefined) rowUsage(cache, { group: groupOf(cache, parent), id });
}

/** Takes the expired ones out of `usages`, and returns them. */
function takeExpired<Key, Item extends Usage>(usages: Map<Key, Item>): Item[] {
  const expired = [...usages].filter(([, { holders, lastUsed }]) => !holders && Date.now() - lastUsed >= KEEP_MS);
  for (const [key] of expired) usages.delete(key);
  return expired.map(([, usage]) => usage);
}

function removeKeys(cache: ResourceCache, cell: Cell, keys: readonly RowKey[]): Write[] {
  return keys.length ? [writeTo(cache, cell, { mode: "remove", value: keys.map((key) => ({ key })) })] : [];
}

function evictLists(cache: ResourceCache): Write[] {
  // Those that were hydrated or restored count from now.
  for (const { key, parent, pages } of allEntries(cache)) {
    listState(cache, key);
    for (const { ids } of pages) markFetched(cache, groupOf(cache, parent), ids);
  }
  const keys = takeExpired(cache.lists).map(({ key }) => key);
  forgetReplies(cache, keys);
  return removeKeys(
    cache,
    cache.entries,
    keys.filter((key) => entryOf(cache, key)),
  );
}

/** The rows that a list or a component holds, under the ids that they were asked by and those that they have. */
function heldKeys(cache: ResourceCache): Set<RowKey> {
  const listed = [...cache.lists.values()].flatMap((list) => {
    const written = (list.live?.rows ?? []).map((row) => row[cache.rows.identifier!]);
    const ids = [...pagesOf(cache, list.key).flatMap((page) => page.ids), ...written];
    return ids.map((id) => ({ group: groupOf(cache, list.parent), id }));
  });
  const held = [...listed, ...cache.heldRows.values()];
  return new Set(held.flatMap((address) => [rowKey(address), rowKey(locateRow(cache, address))]));
}

function hasDeparted({ departed, relations }: ResourceCache, key: RowKey): boolean {
  return !relations && departed.has(key);
}

function evictRows(cache: ResourceCache, departedOnly: boolean): Write[] {
  const held = heldKeys(cache);
  const loose = [...cache.fetched].filter(([key]) => !held.has(key) && (!departedOnly || hasDeparted(cache, key)));
  const byGroup = new Map<string | undefined, Fields[]>();
  for (const [key, { group, id }] of loose) {
    for (const map of [cache.fetched, cache.edits, cache.departed, cache.parents]) map?.delete(key);
    if (!byGroup.has(group)) byGroup.set(group, []);
    byGroup.get(group)!.push({ [cache.rows.identifier!]: id });
  }
  const addresses = loose.map(([, address]) => address);
  forgetReplies(cache, addresses.map(subjectOf));
  return [
    ...[...byGroup].map(([key, value]) => writeTo(cache, cache.rows, { mode: "remove", key, value })),
    ...removeKeys(cache, cache.metadata, addresses.filter((address) => metadataAt(cache, address)).map(rowKey)),
  ];
}

/** A view of `rows` would go on showing a row that the server has deleted. So such a row does not wait its time. */
export function evictDeparted(cache: ResourceCache): void {
  if (!cache.departed.size) return;
  setTimeout(() => {
    if (cache.disposed || cache.store.open.size) return;
    const writes = evictRows(cache, true);
    if (writes.length) commit(cache.store.scope, writes, "cache");
  });
}

/** Edits of rows that are gone, as a temporary one is after its create. */
function forgetOrphanedEdits(cache: ResourceCache): void {
  for (const [key, edit] of cache.edits) {
    if (!rowAt(cache, edit, untracked)) cache.edits.delete(key);
  }
}

function scheduleNext(cache: ResourceCache): void {
  const unheld = [...cache.lists.values(), ...cache.heldRows.values()].filter(({ holders }) => !holders);
  const waits = unheld.map(({ lastUsed }) => lastUsed + KEEP_MS - Date.now());
  if (cache.store.open.size) waits.push(RETRY_MS);
  if (cache.shown.has("rows")) waits.push(KEEP_MS);
  if (waits.length) {
    schedule(
      cache,
      waits.reduce((soonest, wait) => Math.min(soonest, wait)),
    );
  }
}

/** find what views show → evict unused lists → evict the rows that nothing holds → wait for the next to expire. */
async function evict(cache: ResourceCache): Promise<void> {
  await markShownAsUsed(cache);
  if (cache.disposed) return;
  cache.evictionTimer = undefined;

  const writes = evictLists(cache);
  takeExpired(cache.heldRows);
  // A request on its way would have the removal replayed over its reply, so rows wait for a quiet moment.
  const isQuiet = !cache.store.open.size;
  if (isQuiet) forgetOrphanedEdits(cache);
  if (isQuiet) writes.push(...evictRows(cache, cache.shown.has("rows")));
  if (writes.length) commit(cache.store.scope, writes, "cache");
  scheduleNext(cache);
}
