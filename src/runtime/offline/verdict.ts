import type { Exchange } from "../action/context";
import { EXPLAINS } from "../diagnostics/environment";
import { at, isNotFound } from "../diagnostics/errors";
import { Unreadable } from "../http/read";
import { backoff, readRetryAfter } from "../http/retry";
import { type Attempt, isRepeatable, saysKeyIsInUse } from "./attempt";
import type { Entry } from "./entry";
import { type Queue, whereOf } from "./state";

const FIRST_WAIT_MS = 1000;

/** How servers mark an answer that they have stored under a key. */
const REPLAY_HEADER = /idempoten.*replay/;

const DEFAULT_KEY_LIFETIME_MS = 24 * 3_600_000;

/** A 5xx, or a key in use, may pass. After this many, over some minutes, the other writes wait no longer. */
const MAX_DOUBTS = 10;

/** What an attempt that nobody saw to its end leaves of a write. */
export function afterInterruption(entry: Entry): Entry {
  return { ...entry, status: isRepeatable(entry) || entry.reply ? "queued" : "unsure", reached: true };
}

/** A write as its next attempt leaves. The age of its key counts from the first attempt that may have arrived. */
export function beforeAttempt(entry: Entry): Entry {
  return { ...entry, sentAt: (entry.reached && entry.sentAt) || Date.now() };
}

/** What is left of a write that may have arrived, once the server may have forgotten its key. Else nothing. */
export function afterKeyExpiry(entry: Entry): Entry | undefined {
  const { method, reached, reply, sentAt, keyHeader, keyLifetime = DEFAULT_KEY_LIFETIME_MS } = entry;
  // A clock that was set back hides the age too.
  const isOld = !!reached && !!sentAt && Math.abs(Date.now() - sentAt) >= keyLifetime;
  const isIdempotent = method === "PUT" || method === "DELETE";
  if (!keyHeader || isIdempotent || reply || !isOld) return;
  const advice = EXPLAINS && "Look whether it has, and then retry or discard it.";
  const message = at(whereOf(entry), "it may have arrived, and its idempotency key is too old to repeat it.", advice);
  return { ...entry, status: "unsure", error: { message } };
}

/** Whether the server has answered in a way that it may repeat for as long as it remembers the key. */
function mayBeReplayed({ error, headers }: Attempt): boolean {
  const { status = 0, cause } = error!;
  const isMarked = [...(headers ?? [])].some(([name, value]) => REPLAY_HEADER.test(name) && value !== "false");
  return (status >= 500 && status !== 503) || cause instanceof Unreadable || isMarked;
}

/** The success in an attempt. A repeated DELETE that finds no row has deleted it the first time. */
export function successOf({ method, url, reached }: Entry, { exchange, error }: Attempt): Exchange | undefined {
  const isGone = method === "DELETE" && reached && error && isNotFound(error);
  return isGone ? ({ request: { method, url }, response: { status: 204, headers: {} } } as Exchange) : exchange;
}

/** What a failed attempt leaves of a write. */
export function afterFailure({ scope }: Queue, entry: Entry, attempt: Attempt): Entry {
  const { sent, partial, headers, storedError: error } = attempt;
  const retryAfter = headers?.get("retry-after");
  const serverWait = readRetryAfter(retryAfter);
  const { status, name, conflicts } = attempt.error!;
  const { unauthorized = [] } = scope.config.action;
  const queued: Entry = {
    ...entry,
    status: "queued",
    error,
    tries: entry.tries + 1,
    retryAt: Date.now() + (serverWait || backoff(FIRST_WAIT_MS, entry.tries)),
    askedToWait: serverWait > 0,
  };

  // A reply may report a failure in its body, and a store's own steps may find that they cannot make the request.
  const isFinal = status! < 300 || (name === "ShapeError" && entry.needsStore && !partial);
  if (isFinal) return { ...queued, status: "failed" };

  // The change that has stopped a repeat may have been made on top of its first attempt.
  const mayHaveArrived = entry.reached && entry.method !== "DELETE" && (!entry.base || entry.base.condition);
  if (conflicts || (status === 412 && !entry.base)) return { ...queued, status: mayHaveArrived ? "unsure" : "failed" };

  // A first attempt can meet its own key too, when a proxy has sent it twice.
  const isInProgress = (status === 409 && entry.keyHeader && entry.reached) || saysKeyIsInUse(entry, attempt.error!);
  if (mayBeReplayed(attempt) || isInProgress) queued.doubts = (entry.doubts ?? 0) + 1;
  if (queued.doubts! > MAX_DOUBTS) return { ...queued, status: "unsure", reached: true };

  const isUnknown = sent && (!status || (status >= 500 && status !== 503));
  const wasNotTaken = !sent || [401, 408, 425, 429, 503, ...unauthorized].includes(status!);
  if (isUnknown || isInProgress || (partial && wasNotTaken)) return afterInterruption(queued);
  if (wasNotTaken) return queued;
  if (partial) return { ...queued, status: "unsure", reached: true };
  // This 409 is most likely a real conflict. In case the server has only not said otherwise, a retry keeps the key.
  return { ...queued, status: "failed", reached: entry.reached || status === 409 };
}
