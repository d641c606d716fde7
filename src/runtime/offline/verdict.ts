import type { Exchange } from "../action/context";
import { type Attempt, isRepeatable } from "./attempt";
import type { Entry } from "./entry";
import type { Queue } from "./state";

const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 30_000;

/** A 500, or a 409 to a repeat, may pass. After this many, over some minutes, the other writes wait no longer. */
const MAX_DOUBTS = 10;

/** What an attempt that nobody saw to its end leaves of a write. */
export function afterInterruption(entry: Entry): Entry {
  return { ...entry, status: isRepeatable(entry) || entry.reply ? "queued" : "unsure", reached: true };
}

/** The success in an attempt. A repeated DELETE that finds no row has deleted it the first time. */
export function successOf({ method, url, reached }: Entry, { exchange, error }: Attempt): Exchange | undefined {
  const isGone = method === "DELETE" && reached && (error?.status === 404 || error?.status === 410);
  return isGone ? ({ request: { method, url }, response: { status: 204, headers: {} } } as Exchange) : exchange;
}

function waitAfter({ tries }: Entry, header: string | null | undefined): number {
  const asked = header ? +header * 1000 || Date.parse(header) - Date.now() : 0;
  return asked > 0 ? asked : Math.min(FIRST_WAIT_MS * 2 ** tries, LONGEST_WAIT_MS) * (0.5 + Math.random() / 2);
}

/** What a failed attempt leaves of a write. */
export function afterFailure({ scope }: Queue, entry: Entry, attempt: Attempt): Entry {
  const { sent, partial, storedError: error } = attempt;
  const { status, name } = attempt.error!;
  const { unauthorized = [401] } = scope.config.action;
  const queued: Entry = {
    ...entry,
    status: "queued",
    error,
    tries: entry.tries + 1,
    retryAt: Date.now() + waitAfter(entry, attempt.retryAfter),
    reached: entry.reached || partial,
  };

  // A reply may report a failure in its body, and a store's own steps may find that they cannot make the request.
  const isFinal = status! < 300 || (name === "ShapeError" && entry.needsStore && !partial);
  if (isFinal) return { ...queued, status: "failed", reached: entry.reached };

  const isRepeatInProgress = status === 409 && entry.keyHeader && entry.reached;
  if (status === 500 || isRepeatInProgress) queued.doubts = (entry.doubts ?? 0) + 1;
  if (queued.doubts! > MAX_DOUBTS) return { ...queued, status: "unsure", reached: true };

  const isUnknown = sent && (!status || (status >= 500 && status !== 503));
  const wasNotTaken = !sent || [401, 408, 425, 429, 503, ...unauthorized].includes(status!);
  if (isUnknown || (partial && wasNotTaken)) return afterInterruption(queued);
  if (wasNotTaken || isRepeatInProgress) return queued;
  if (partial) return { ...queued, status: "unsure" };
  // A first 409 is most likely a real conflict. But a proxy may have sent the request twice, so a retry keeps the key.
  return { ...queued, status: "failed", reached: entry.reached || status === 409 };
}
