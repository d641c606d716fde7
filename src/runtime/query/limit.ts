import { SERVER } from "../diagnostics/environment";

export interface LimitOptions {
  /** Waits until there has been no call for this many milliseconds, then makes the last one. */
  debounce?: number;
  /** Makes the first call at once, then the last one of each span of this many milliseconds. */
  throttle?: number;
}

export interface Limiter {
  (job: () => void): void;
  /** Drops the waiting job, and returns it. */
  cancel(): (() => void) | undefined;
}

/** A server renders once and starts no timer, so there each job runs at once. */
export function createLimiter({ debounce, throttle }: LimitOptions): Limiter {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let waiting: (() => void) | undefined;

  function cancel(): (() => void) | undefined {
    const job = waiting;
    clearTimeout(timer);
    timer = undefined;
    waiting = undefined;
    return job;
  }
  function release(): void {
    const job = cancel();
    if (job && !debounce) timer = setTimeout(release, throttle);
    job?.();
  }
  return Object.assign(
    (job: () => void) => {
      if (SERVER || !(debounce || throttle)) return job();
      if (debounce) cancel();
      waiting = job;
      if (debounce) timer = setTimeout(release, debounce);
      else if (!timer) release();
    },
    { cancel },
  );
}
