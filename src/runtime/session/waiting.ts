import { abortable } from "../http/wait";

/** Says why a call fails, given the 401 that it was answered with, if it has been sent. */
type Reason = (where: string, refusal?: Error) => Error;

interface Waiter {
  resolve(): void;
  fail(reason: Reason): void;
}

/** The calls that wait for the session, in the order in which they began to. */
export interface WaitingCalls {
  wait(where: string, signal: AbortSignal, refusal?: Error): Promise<void>;
  release(): void;
  fail(reason: Reason): void;
}

export function createWaitingCalls(): WaitingCalls {
  const waiters = new Set<Waiter>();
  return {
    wait(where, signal, refusal) {
      let waiter: Waiter;
      const turn = new Promise<void>((resolve, reject) => {
        waiter = { resolve, fail: (reason) => reject(reason(where, refusal)) };
        waiters.add(waiter);
      });
      return abortable(turn, signal).finally(() => waiters.delete(waiter));
    },
    release: () => waiters.forEach((waiter) => waiter.resolve()),
    fail: (reason) => waiters.forEach((waiter) => waiter.fail(reason)),
  };
}
