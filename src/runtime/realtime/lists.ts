import type { Fields } from "../data/fields";
import { groupOf, type ResourceCache } from "../resource/cache/cache";
import { readList } from "../resource/cache/lists/live-list";
import { type RowKey, rowKey } from "../resource/cache/tables/models";
import { commitEvents, type RowUpdate } from "./commit-events";
import type { RowEvent } from "./row-event";
import type { Target } from "./target";

// What events mean for a resource's lists.

/** True when only the server knows what the lists hold after this event. Call it before the event is committed. */
export function unsettlesLists(cache: ResourceCache, { mode }: RowEvent, held: Fields | undefined): boolean {
  const { paging, matches, perParent } = cache.options;
  if (paging || mode === "remove") return !!paging;
  const mayChangeParent = !perParent && cache.parentParams.length > 0;
  if (mayChangeParent || (!held && mode === "patch")) return true;
  if (matches) return false;
  return !held || [...cache.lists.values()].some(({ query }) => Object.keys(query ?? {}).length);
}

/**
 * A row that was deleted in a gap leaves its list at the refetch, and would stay in `rows`. Call this before the
 * refetch. It returns the function to call after it, which evicts the rows that have left the lists on screen.
 */
export function watchDepartures(target: Target, cache: ResourceCache): () => void {
  const field = target.cell.identifier!;
  const lists = [...cache.lists.values()].filter(({ holders }) => holders);
  function removalsOfListed(): Map<RowKey, RowUpdate> {
    const removals = new Map<RowKey, RowUpdate>();
    for (const list of cache.lists.values()) {
      const { parent, holders } = list;
      const group = groupOf(cache, parent);
      if (!holders && !lists.includes(list)) continue;
      for (const row of readList(cache, list).rows) {
        removals.set(rowKey({ group, id: row[field] }), { mode: "remove", group, parent, row });
      }
    }
    return removals;
  }

  const before = removalsOfListed();
  return () => {
    const after = removalsOfListed();
    const departed = [...before].filter(([key]) => !after.has(key) && !cache.heldRows.get(key)?.holders);
    commitEvents(
      target,
      departed.map(([, removal]) => removal),
    );
  };
}
