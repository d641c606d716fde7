import { watch } from "vue";
import { backoff, readRetryAfter } from "../http/retry";
import { abortable, wait } from "../http/wait";
import type { Scope } from "../scope/scope";
import { maySendIn } from "../session/current";

// The waits between two attempts to connect.

const FIRST_DELAY_MS = 500;

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Failure {
  /** How many attempts in a row have failed before it. */
  failures: number;
  /** The wait that an event stream has asked for with `retry:`. */
  retry?: number;
  refusal?: Response;
}

/** The network's return ends this wait, unless the server has asked for it with `Retry-After`. */
export async function waitToReconnect({ failures, retry, refusal }: Failure, signal: AbortSignal): Promise<void> {
  const ownDelay = backoff(FIRST_DELAY_MS, failures);
  // `retry:` replaces the first delay. A server that keeps failing is backed off from all the same.
  const delay = retry !== undefined && !failures ? retry : Math.max(retry ?? 0, ownDelay);
  const serverDelay = readRetryAfter(refusal?.headers.get("retry-after"));
  const over = new AbortController();
  const online = new Promise((resolve) => window.addEventListener("online", resolve, { signal: over.signal }));
  try {
    await Promise.all([
      wait(Math.min(delay, LONGEST_TIMER_MS), signal, online),
      serverDelay && wait(Math.min(serverDelay, LONGEST_TIMER_MS), signal),
    ]);
  } finally {
    over.abort();
  }
}

/** Waits while the session has expired, or another tab has changed its user. Then there is no need to back off. */
export function waitForSession(scope: Scope, signal: AbortSignal): Promise<unknown> | undefined {
  const isReady = (): boolean => maySendIn(scope);
  if (isReady()) return;
  let stop: () => void;
  const ready = new Promise((resolve) => {
    stop = watch(isReady, resolve, { flush: "sync" });
  });
  return abortable(ready, signal).finally(() => stop());
}
