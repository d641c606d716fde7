import type { Call } from "../action/options";
import { stableKey } from "../data/key";
import { type Identifier, idKey } from "../model/identifier";
import type { Rows } from "../model/row-index";
import { hasTemporaryId } from "../optimistic/temporary-ids";
import type { ResourceCache } from "../resource/index";
import type { Need, Pass } from "./definition";
import { loadOf } from "./loads";

/** Notes a need. One that goes by a temporary id is not asked for, since that means nothing to the server. */
export function addNeed({ needs }: Pass, need: Need): void {
  const { name, scope } = need.cache.store;
  need.isLocal = hasTemporaryId(scope, need.value);
  needs.set(name + need.key, need);
}

/**
 * Returns the function that notes the need for the rows whose `field` has a value. It takes the cached ones, and gives
 * them back less those that the server no longer has there.
 */
export function needsBy(
  pass: Pass,
  cache: ResourceCache,
  call: Call,
  field: Identifier,
): (value: unknown, cached: Rows, isMet?: boolean) => Rows {
  const prefix = stableKey([field, call]);
  return (value, cached, isMet) => {
    const need = { cache, call, field, value, isMet, key: prefix + String(idKey(value)) };
    addNeed(pass, need);
    const load = loadOf(need);
    // It may have been invalidated while nothing showed it.
    if (load ? load.stale : cache.store.scope.invalidations) need.isMet = false;
    return cached.filter((row) => !load?.result?.includes(row));
  };
}
