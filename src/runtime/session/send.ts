import type { Exchange } from "../action/context";
import type { PreparedRequest } from "../action/request";
import { isTrusted, isUnauthorized, type Sender, sendWithRenewal } from "../action/send";
import { abortError, ActionApiError, at } from "../diagnostics/errors";
import { isRead } from "../http/message";
import { isSessionCall } from "./own-calls";
import type { Session } from "./session";

/** A read that `reload` makes after an `await` cannot always be told from others, and would wait for itself. */
const DEADLOCK_MS = 10_000;

/** A request that did not leave, since the session stopped being ready while its headers were read. */
class HeldBack extends ActionApiError {}

/** One call on its way through the session. */
interface Passage {
  session: Session;
  sender: Sender;
  prepared: PreparedRequest;
  /** The session's count of users as the call was made. */
  changes: number;
  /** It goes to the API that the session is for, so it can find the session expired. */
  isForApi: boolean;
  ignoresDoubt?: boolean;
}

/** It throws once the user has become another. */
function mayGo({ session, sender, changes, isForApi, ignoresDoubt }: Passage): boolean {
  session.check();
  if (session.changes !== changes) throw abortError(sender.action.where);
  const waitsForSignIn = isForApi && session.expiry.phase !== "valid";
  return ignoresDoubt || !(session.isInDoubt || waitsForSignIn);
}

/** Checks again at the last moment, and before each retry. */
function sendGuarded(passage: Passage): Promise<Exchange> {
  const { sender, prepared } = passage;
  async function guard(): Promise<void> {
    await sender.call.guard?.();
    if (!mayGo(passage)) throw new HeldBack(at(sender.action.where, "it was held back until the user is known."));
  }
  return sendWithRenewal({ ...sender, call: { ...sender.call, guard } }, prepared);
}

async function waitForTurn(passage: Passage, refusal?: Error): Promise<void> {
  const { session, sender, prepared } = passage;
  const { action, signal } = sender;
  const mayBeOfReload = session.reloader.isRunning && isRead(prepared.request.method) && !action.definition.plugin;
  function letGo(): void {
    passage.ignoresDoubt = session.reloader.isRunning;
    session.waiting.release();
  }
  const timer = mayBeOfReload ? setTimeout(letGo, DEADLOCK_MS) : undefined;
  try {
    while (!mayGo(passage)) await session.waiting.wait(action.where, signal, refusal);
  } finally {
    clearTimeout(timer);
  }
}

function expire({ session, sender }: Passage): void {
  const { refresh } = sender.action.store.scope;
  session.expiry.expire();
  // A slow `onUnauthorized` may mend it yet.
  if (refresh.running) refresh.latest!.then(session.resume, () => {});
}

/** For the offline queue and for connections, which try again by themselves, and must not reopen a closed dialog. */
async function sendWithoutWaiting(passage: Passage): Promise<Exchange> {
  const { session, sender } = passage;
  const { expiry } = session;
  const { renewals } = expiry;
  try {
    return await sendGuarded(passage);
  } catch (error) {
    const isNews = session.isAttended && session.user && !expiry.isDeclined && expiry.renewals === renewals;
    if (isNews && passage.isForApi && isUnauthorized(sender.action.store.scope, error)) expire(passage);
    throw error;
  }
}

async function sendUntilAccepted(passage: Passage): Promise<Exchange> {
  const { session, sender } = passage;
  const { expiry } = session;
  const { cancellations } = expiry;
  let refusal: Error | undefined;
  for (;;) {
    if (!mayGo(passage)) await waitForTurn(passage, refusal);
    const { renewals } = expiry;
    try {
      return await sendGuarded(passage);
    } catch (error) {
      if (error instanceof HeldBack) continue;
      const isExpired = passage.isForApi && isUnauthorized(sender.action.store.scope, error);
      const mayWait = session.isAttended && !passage.ignoresDoubt && expiry.cancellations === cancellations;
      if (!isExpired || !mayWait) throw error;
      refusal = error as Error;
      // A 401 that was on its way during a sign-in says nothing about the new session.
      if (expiry.renewals === renewals) expire(passage);
    }
  }
}

/** Stands in for `send`: wait until the user is known → send → after a 401, wait for a sign-in → send again. */
export function sendInSession(session: Session, sender: Sender, prepared: PreparedRequest): Promise<Exchange> {
  const { scope } = sender.action.store;
  const { reloader } = session;
  if (scope.refresh.inside) return sendWithRenewal(sender, prepared);
  if (reloader.isInside || isSessionCall(sender, prepared, reloader.isRunning || !session.user)) {
    // `onUnauthorized` may be waiting for this very call.
    return sendWithRenewal(sender, prepared, !scope.refresh.running);
  }
  const isForApi = isTrusted(prepared.request.url, scope.config.action);
  const passage = { session, sender, prepared, changes: session.changes, isForApi };
  return sender.call.keepsTrying ? sendWithoutWaiting(passage) : sendUntilAccepted(passage);
}
