import { onScopeDispose } from "vue";
import { at } from "../diagnostics/errors";
import { instanceOf, type StoreInstance } from "../scope/instance";
import type { AnyResource } from "./definition";
import { type QueryId, touch } from "./usage";

export function resourceInstance(resource: AnyResource): StoreInstance {
  const store = instanceOf(resource);
  if (!store.cells.$ids) {
    throw new TypeError(
      at(store.name, "this store is no resource. Make it with createResource, or use useStoreQuery."),
    );
  }
  return store;
}

/** Returns a function that keeps one query at a time in the cache, until the component ends. */
export function useHold(store: StoreInstance): (query?: QueryId) => void {
  let held: QueryId | undefined;
  const hold = (query?: QueryId): void => {
    if (held) touch(store, held, -1);
    if ((held = query)) touch(store, held, 1);
  };
  onScopeDispose(hold, true);
  return hold;
}
