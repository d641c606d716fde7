import type { Exchange } from "../action/context";
import { isNotFound } from "../diagnostics/errors";
import { backoff, readRetryAfter } from "../http/retry";
import { type Attempt, isRepeatable } from "./attempt";
import type { Entry } from "./entry";
import type { Queue } from "./state";

const FIRST_WAIT_MS = 1000;

/** How servers word a 409 that is about the key, and not about the row. */
const KEY_IN_USE = /idempoten|request[^"]*progress/i;

/** A 500, or a key in use, may pass. After this many, over some minutes, the other writes wait no longer. */
const MAX_DOUBTS = 10;

/** What an attempt that nobody saw to its end leaves of a write. */
export function afterInterruption(entry: Entry): Entry {
  return { ...entry, status: isRepeatable(entry) || entry.reply ? "queued" : "unsure", reached: true };
}

/** The success in an attempt. A repeated DELETE that finds no row has deleted it the first time. */
export function successOf({ method, url, reached }: Entry, { exchange, error }: Attempt): Exchange | undefined {
  const isGone = method === "DELETE" && reached && error && isNotFound(error);
  return isGone ? ({ request: { method, url }, response: { status: 204, headers: {} } } as Exchange) : exchange;
}

/** What a failed attempt leaves of a write. */
export function afterFailure({ scope }: Queue, entry: Entry, attempt: Attempt): Entry {
  const { sent, partial, retryAfter, storedError: error } = attempt;
  const { status, name, data } = attempt.error!;
  const { unauthorized = [] } = scope.config.action;
  const queued: Entry = {
    ...entry,
    status: "queued",
    error,
    tries: entry.tries + 1,
    retryAt: Date.now() + (readRetryAfter(retryAfter) || backoff(FIRST_WAIT_MS, entry.tries)),
  };

  // A reply may report a failure in its body, and a store's own steps may find that they cannot make the request.
  const isFinal = status! < 300 || (name === "ShapeError" && entry.needsStore && !partial);
  if (isFinal) return { ...queued, status: "failed" };

  // A first attempt can meet its own key too, when a proxy has sent it twice.
  const isInProgress =
    status === 409 && entry.keyHeader && (entry.reached || retryAfter || KEY_IN_USE.test(JSON.stringify(data)));
  if (status === 500 || isInProgress) queued.doubts = (entry.doubts ?? 0) + 1;
  if (queued.doubts! > MAX_DOUBTS) return { ...queued, status: "unsure", reached: true };

  const isUnknown = sent && (!status || (status >= 500 && status !== 503));
  const wasNotTaken = !sent || [401, 408, 425, 429, 503, ...unauthorized].includes(status!);
  if (isUnknown || isInProgress || (partial && wasNotTaken)) return afterInterruption(queued);
  if (wasNotTaken) return queued;
  if (partial) return { ...queued, status: "unsure", reached: true };
  // This 409 is most likely a real conflict. In case the server has only not said otherwise, a retry keeps the key.
  return { ...queued, status: "failed", reached: entry.reached || status === 409 };
}
