import { nextTick, shallowReactive } from "vue";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { clearWebStorage } from "../extensions/persist/keys";
import { resetScope } from "../extensions/reset";
import { observeCommits } from "../model/commit";
import { invalidateStores } from "../query/invalidation";
import type { StoreInstance } from "../scope/instance";
import type { Scope } from "../scope/scope";
import { holdsSession } from "./holder";

/** Whose data this tab's stores hold. It is reactive. */
export interface Identity {
  /** The id of who is signed in, or `""`. */
  readonly user: string;
  /** The last user who was not empty, on an earlier page too. */
  readonly last: string;
  /** That user, if this page has seen them, and has not been reset since. */
  readonly author: string;
  readonly changes: number;
  /** Asks the app who is signed in. */
  read(): string;
  /** Takes the owner of a stored copy for the last user, where the browser has forgotten who that was. */
  recall(user: string): void;
  /** Whether a store's last reset was for a change of user. */
  wasResetForUser(store: StoreInstance): boolean;
  isAnother(user: string): boolean;
  /** Takes a value of `user` that is empty, or the same as before. */
  follow(user: string): void;
  /** Takes another user, and resets every store. The first tab to do so clears the storage that tabs share. */
  switchTo(user: string, place: { isFirstTab: boolean }): void;
}

function toId(value: unknown): string {
  if (value == null || value === false) return "";
  if (["string", "number", "bigint"].includes(typeof value)) return String(value);
  // As text, every object is the same user.
  throw new TypeError(at("useStoreSession", "user() gave no id.", EXPLAINS && "Return a string or a number."));
}

export function createIdentity(scope: Scope, readUser: () => unknown, last: string): Identity {
  const read = (): string => toId(scope.enter(readUser));
  const identity = shallowReactive({
    user: "",
    last,
    author: "",
    changes: 0,
    read,
    recall,
    wasResetForUser,
    isAnother,
    follow,
    switchTo,
  });
  const resetForUser = new WeakSet<object>();
  let isFirstUser = true;
  let isSwitching = false;

  function recall(user: string): void {
    identity.last ||= user;
  }

  function wasResetForUser(store: StoreInstance): boolean {
    return resetForUser.has(store);
  }

  function isAnother(user: string): boolean {
    return !!user && !!identity.last && user !== identity.last;
  }

  function follow(user: string): void {
    if (user) {
      isFirstUser = false;
      identity.last = user;
      identity.author = user;
    }
    identity.user = user;
  }

  function switchTo(user: string, { isFirstTab }: { isFirstTab: boolean }): void {
    const holders = [...scope.stores.values()].filter((store) => holdsSession(store, read));
    const hasOtherStores = scope.stores.size > holders.length;
    // What the server has rendered is the new user's, and nothing has been restored yet.
    const isUntouched = isFirstUser && (scope.hydrating() || !hasOtherStores);
    if (!isUntouched) {
      isSwitching = true;
      resetScope(scope, holders);
      isSwitching = false;
      // Later, since the app may set its token after its user, and the inputs of queries may follow the user.
      void nextTick(() => scope.run(invalidateStores));
    }
    if (isFirstTab) clearWebStorage(holders.map(({ name }) => name));
    follow(user);
    identity.changes++;
  }

  observeCommits(scope, {
    before({ store }, source) {
      if (source !== "reset") return;
      if (isSwitching) resetForUser.add(store);
      else resetForUser.delete(store);
    },
    onResetAll() {
      identity.author = "";
    },
  });
  return identity;
}
