import type { Scope } from "../../scope/scope";

// A page cannot see the cookies that a stream was opened with. Two things hint that they are not this tab's any longer.

/** Not under the prefix of `persist`, whose keys `resetAllStores` removes. */
const ERA_KEY = "shapestore-stream-era";
const USER_KEY = "shapestore-stream-user";

interface Era {
  name: string;
  user: string;
  invalidations?: number;
}

/** Each hangs on its scope, and is freed with it. */
const eras = /* @__PURE__ */ new WeakMap<Scope, Era>();

/** Stores `value`, if one is given, and returns what is stored. */
function stored(key: string, value?: string): string | undefined {
  try {
    if (value) localStorage.setItem(key, value);
    return localStorage.getItem(key) ?? undefined;
  } catch {
    return value;
  }
}

/** `invalidateStores` may follow a change of tenant, so it begins an era: for this tab, and for those that open later. */
function eraOf(scope: Scope, user: string): Era {
  const { invalidations } = scope;
  const last = eras.get(scope);
  const isSameUser = last?.user === user;
  if (isSameUser && last.invalidations === invalidations) return last;
  stored(USER_KEY, user);
  return { name: stored(ERA_KEY, isSameUser ? crypto.randomUUID() : undefined) ?? "", user, invalidations };
}

/**
 * What tabs must agree on, beside their request. A tab that connects after another user has come to the browser may get
 * that one's events. It must not pass them to a tab that is up to date.
 */
export function cookieHints(scope: Scope, user: string): unknown {
  const era = eraOf(scope, user);
  eras.set(scope, era);
  const isBehind = (stored(USER_KEY) ?? user) !== user;
  return { era: era.name, isBehind };
}
