import { type ShallowRef, shallowRef } from "vue";
import type { Scope } from "../scope/scope";

// All that `offline` and `realtime` import of the session, so that an app without one ships no more than this.

/** A session as the features that follow it see it. Every member is reactive. */
export interface FollowedSession {
  /** The id of who is signed in, or `""`. */
  readonly user: string;
  /** Whose data is on screen. It outlasts an expired session, and ends with `resetAllStores`. */
  readonly author: string;
  /** False while nothing may be sent. */
  readonly isReady: boolean;
  /** How often the user has become another. It counts once the stores are reset. */
  readonly changes: number;
}

/** Each hangs on its scope, and is freed with it. */
const sessions = /* @__PURE__ */ new WeakMap<Scope, ShallowRef<FollowedSession | undefined>>();

/** Empty until `useStoreSession` is called, which may be after a store has begun to follow it. */
export function sessionOf(scope: Scope): ShallowRef<FollowedSession | undefined> {
  if (!sessions.has(scope)) sessions.set(scope, shallowRef());
  return sessions.get(scope)!;
}

/** False while the scope has a session that lets nothing be sent. It is reactive. */
export function maySendIn(scope: Scope): boolean {
  return sessionOf(scope).value?.isReady ?? true;
}
