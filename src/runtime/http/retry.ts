import type { ActionApiError } from "../diagnostics/errors";
import { attempt, type AttemptOptions, type Outcome } from "./attempt";
import { type ApiRequest, isRead } from "./message";
import { wait } from "./wait";

export interface RetryOptions {
  /** How often to repeat, after the first attempt. Default: 1. */
  count?: number;
  /** Milliseconds before the first repeat, doubled each time, with jitter; or a function for exact waits. Default: 200. */
  delay?: number | ((attempt: number) => number);
  /** Which failures to repeat. Default: network errors, 408, 425, 429, 500, 502, 503 and 504. */
  when?: (error: ActionApiError, attempt: number) => boolean;
}

export type Retry = number | false | RetryOptions;

/** Nobody waits longer for a page. A server that asks for more gets no repeat. */
export const MAX_WAIT = 30_000;

/** `Retry-After` is in seconds, or a date. The result is in milliseconds, and 0 where it asks for no wait. */
export function readRetryAfter(header: string | null | undefined): number {
  const delay = header ? +header * 1000 || Date.parse(header) - Date.now() : 0;
  return delay > 0 ? delay : 0;
}

/** Doubles with each repeat. The jitter keeps clients from coming back together. */
export function backoff(firstWait: number, repeats: number): number {
  return Math.min(firstWait * 2 ** repeats, MAX_WAIT) * (0.5 + Math.random() / 2);
}

export async function sendWithRetries(
  request: ApiRequest,
  options: AttemptOptions & { guard?(): Promise<void> },
  retry: Retry = +isRead(request.method),
): Promise<Outcome> {
  const { count = 1, delay = 200, when }: RetryOptions = typeof retry === "object" ? retry : { count: +retry };
  for (let tries = 1; ; tries++) {
    const outcome = await attempt(request, options);
    const { error, response } = outcome;
    if (!error || tries > count || !(when ? when(error, tries) : outcome.transient)) return outcome;

    const serverDelay = readRetryAfter(response?.headers["retry-after"]);
    if (serverDelay > MAX_WAIT) return outcome;
    const ownDelay = typeof delay === "function" ? delay(tries) : backoff(delay, tries - 1);
    await wait(serverDelay || ownDelay, request.signal);
    await options.guard?.();
  }
}
