/** Settles with `work`, or rejects as soon as `signal` aborts: Nitro's own routes and users' hooks ignore signals. */
export function abortable<Result>(work: Result | Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void Promise.resolve(work)
      .then(resolve, reject)
      .then(() => signal.removeEventListener("abort", abort));
  });
}

/** Waits `ms`, or until `sooner` settles, and leaves no timer behind. */
export function wait(ms: number, signal: AbortSignal, sooner?: Promise<unknown>): Promise<unknown> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise((resolve, reject) => {
    timer = setTimeout(resolve, ms);
    sooner?.then(resolve, reject);
  });
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}
