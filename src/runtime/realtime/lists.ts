import type { Fields } from "../data/fields";
import { groupOf, type List, type ResourceCache } from "../resource/index";
import type { RowEvent } from "./row-event";

/** True when only the server knows what the lists hold after this event. Call it before the event is committed. */
export function unsettlesLists(cache: ResourceCache, event: RowEvent, cached: Fields | undefined): boolean {
  const { mode, id, group } = event;
  const { paging, matches, perParent } = cache.options;
  if (paging || mode === "remove") return !!paging;
  const mayChangeParent = !perParent && cache.parentParams.length > 0;
  if (mayChangeParent || (!cached && mode === "patch")) return true;
  if (matches) return false;

  // A cached row need not be listed: a `get`, a relation or another tab may have brought it.
  const mayDiffer = ({ key, parent, query = {} }: List): boolean =>
    Object.keys(query).length > 0 || (groupOf(cache, parent) === group && !cache.lists.isOnPages(key, id));
  return !cached || cache.lists.all().some(mayDiffer);
}
