import type { Run } from "../../../action/context";
import { SERVER } from "../../../diagnostics/environment";
import { isAbort } from "../../../diagnostics/errors";
import { markStale, refetchQueries } from "../../../query/invalidation";
import { cacheOf, type ResourceCache } from "../cache";

// Only the server knows where a written row belongs, so the lists on screen refetch. Writes that overlap share one
// refetch, after the last of them.

/** A write that is slower than this does not keep the others' results off the screen. */
const MAX_DELAY_MS = 2000;

export function cancelRefetch(cache: ResourceCache): void {
  clearTimeout(cache.refetch?.timer);
  cache.refetch = undefined;
}

function refetchLists(cache: ResourceCache): void {
  cancelRefetch(cache);
  cache.refetchesAfterWrite = true;
  refetchQueries(cache.store.actions.list!);
  cache.refetchesAfterWrite = false;
}

function hasOtherWrites({ store }: ResourceCache, ending: Run): boolean {
  const writes = Object.values(store.actions).filter(
    ({ definition }) => definition.plugin?.onRun === refetchListsAfter,
  );
  return writes.some(({ subscribers }) => [...subscribers].some(({ run }) => run !== ending));
}

export function refetchListsAfter(run: Run): void {
  const cache = cacheOf(run.action.store);
  const { list } = cache.store.actions;
  if (!list) return;
  run.onEnd.push((error) => {
    if (run.answered) {
      markStale(list);
      cache.refetch ??= {};
    }
    if (!cache.refetch) return;
    // A reset cancels its writes, and must start no request as it does.
    const waits = isAbort(error) || hasOtherWrites(cache, run);
    if (!waits) refetchLists(cache);
    else if (!SERVER) cache.refetch.timer ??= setTimeout(() => refetchLists(cache), MAX_DELAY_MS);
  });
}
