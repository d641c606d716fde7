import { onScopeDispose, shallowRef, watch } from "vue";
import { EXPLAINS } from "../diagnostics/environment";
import { abortError, ActionApiError, at } from "../diagnostics/errors";
import { backoff } from "../http/retry";
import type { Scope } from "../scope/scope";
import type { FollowedSession } from "./current";
import { createExpiry, type Expiry } from "./expiry";
import { createIdentity } from "./identity";
import { createReloader, type Reloader } from "./reload";
import { guardStorage } from "./storage";
import { joinTabs } from "./tabs";
import type { StoreSessionOptions } from "./types";
import { createWaitingCalls, type WaitingCalls } from "./waiting";

// Two things stop a tab from sending. The session has expired, until `resume` or `cancel`. Or another tab has announced
// a user, and this one is in doubt until `reload` has answered.

const FIRST_RETRY_MS = 1000;

export interface Session extends FollowedSession {
  readonly expiry: Expiry;
  readonly waiting: WaitingCalls;
  readonly isInDoubt: boolean;
  readonly reloader: Reloader;
  /** Somebody watches `expired`, so there can be a dialog to wait for. */
  readonly isAttended: boolean;
  /** Counts one who does, until the returned function is called. */
  attend(): () => void;
  /** Looks for a change of the user, here and in other tabs. */
  check(): void;
  resume(this: void): Promise<void>;
  cancel(this: void): void;
}

function declined(where: string, refusal?: Error): Error {
  const advice = EXPLAINS && "Sign in, and try again.";
  return refusal ?? new ActionApiError(at(where, "the session has expired.", advice), { status: 401 });
}

/** It lasts as long as the current effect scope. `options` gives those of the latest `useStoreSession`. */
export function createSession(scope: Scope, options: () => StoreSessionOptions): Session {
  const tabs = joinTabs(check);
  const identity = createIdentity(scope, () => options().user(), tabs.latest().last);
  const expiry = createExpiry();
  const waiting = createWaitingCalls();
  const reloader = createReloader(scope, () => options().reload?.());
  const isInDoubt = shallowRef(false);
  /** The latest announcement that this tab has made, or has caught up with. */
  let seen = tabs.latest().revision;
  /** The user has changed here while this tab was behind, when it could not tell whether that was news. */
  let hasUntoldUser = false;
  let attendants = 0;
  let isChecking = false;
  let isStopped = false;
  let retry: ReturnType<typeof setTimeout> | undefined;

  function followUser(): void {
    const user = identity.read();
    if (user === identity.user) return;
    const latest = tabs.latest();
    // A tab that is behind would announce old news.
    hasUntoldUser = latest.revision !== seen;
    if (!hasUntoldUser && latest.user !== user) seen = tabs.announce(user).revision;
    if (!identity.isAnother(user)) return identity.follow(user);

    waiting.fail((where) => abortError(where));
    identity.switchTo(user, { isFirstTab: latest.last !== user });
    expiry.renew();
    // `user` reads a resource, which the reset has emptied.
    if (!identity.read()) void reloader.run();
  }

  /** Ends the doubt, now that `user` is as new as the latest announcement. */
  function catchUp(): void {
    const { revision, user } = tabs.latest();
    const isNews = hasUntoldUser && !!identity.user && identity.user !== user;
    hasUntoldUser = false;
    seen = isNews ? tabs.announce(identity.user).revision : revision;
    clearTimeout(retry);
    if (user && user === identity.user && expiry.phase === "expired") expiry.renew();
    isInDoubt.value = false;
    waiting.release();
  }

  async function resolveDoubt(failures = 0): Promise<void> {
    const { revision } = tabs.latest();
    const outcome = await reloader.run();
    check();
    if (isStopped || !isInDoubt.value) return;
    if (outcome === "failed") {
      retry = setTimeout(() => void resolveDoubt(failures + 1), backoff(FIRST_RETRY_MS, failures));
      return;
    }
    if (tabs.latest().revision !== revision) return resolveDoubt();
    // The server knows nobody, and the app still shows a user.
    if (outcome === "refused" && identity.user) expiry.expire();
    catchUp();
    check();
  }

  function followTabs(): void {
    const { revision, user } = tabs.latest();
    if (revision === seen) return;
    const canAsk = !!options().reload;
    // With no way to ask, only another user is a reason to wait.
    if (user === identity.user || (!canAsk && (!user || user === identity.last))) return catchUp();
    if (isInDoubt.value) return;
    isInDoubt.value = true;
    if (canAsk) void resolveDoubt();
  }

  /** Some `reload`s give an empty user for any failure. The cookies are then another's, and the screen is not. */
  function isOverruled(): boolean {
    const { user } = tabs.latest();
    return !isInDoubt.value && !identity.user && !!identity.author && !!user && user !== identity.author;
  }

  function check(): void {
    // A reset, and the calls of `reload`, lead here again.
    if (isChecking || isStopped) return;
    isChecking = true;
    try {
      followUser();
      followTabs();
      if (isOverruled()) expiry.expire();
    } finally {
      isChecking = false;
    }
  }

  async function resume(): Promise<void> {
    const { cancellations } = expiry;
    check();
    if (expiry.phase === "expired" && identity.user) expiry.beginResuming();
    // The app may not know yet who has signed in at its dialog.
    const outcome = await reloader.run();
    check();
    if (isStopped || expiry.cancellations !== cancellations) return;
    if (outcome === "answered" && identity.user) {
      // Other tabs may be waiting too.
      if (!isInDoubt.value) seen = tabs.announce(identity.user).revision;
      expiry.renew();
      waiting.release();
    } else if (expiry.phase === "resuming") expiry.expire();
  }

  function cancel(): void {
    // A dialog may report that it has closed, after `resume` has closed it.
    if (expiry.phase !== "expired") return;
    waiting.fail(declined);
    expiry.decline();
  }

  function attend(): () => void {
    attendants++;
    return () => {
      attendants--;
      if (!attendants) cancel();
    };
  }

  // A getter that throws does so to the caller, and not in the watcher.
  identity.read();
  guardStorage(scope, identity, tabs);
  watch(identity.read, check, { flush: "sync" });
  onScopeDispose(() => {
    isStopped = true;
    clearTimeout(retry);
  });

  return {
    get user() {
      return identity.user;
    },
    get author() {
      return identity.user || identity.author;
    },
    get changes() {
      return identity.changes;
    },
    get isReady() {
      return !isInDoubt.value && expiry.phase === "valid";
    },
    get isInDoubt() {
      return isInDoubt.value;
    },
    get isAttended() {
      // The first page may be awaiting the very call, and no dialog shows before it.
      return attendants > 0 && !scope.isStarting?.();
    },
    expiry,
    waiting,
    reloader,
    attend,
    check,
    resume,
    cancel,
  };
}
