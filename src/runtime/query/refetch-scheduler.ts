import type { ActionStore } from "../action/context";
import { SERVER } from "../diagnostics/environment";

const CHECK_MS = 50;

interface SchedulerOptions {
  /** While this is true, the refetch waits. */
  isBusy(): boolean;
  /** For how long it waits at most. */
  patienceMs: number;
  /** Two refetches are at least this far apart. */
  pauseMs?: number;
  refetch(): void;
}

export function hasRunningCalls({ open, actions }: ActionStore): boolean {
  return open.size > 0 || Object.values(actions).some(({ subscribers }) => subscribers.size > 0);
}

/** Turns any number of reasons for a refetch into one, at a quiet moment. */
export class RefetchScheduler {
  /** When the first reason came that is still waiting. */
  private dueSince?: number;
  private lastTime = -Infinity;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly options: SchedulerOptions) {}

  /** Asks for a refetch, which starts after this tick. */
  request(): void {
    this.dueSince ??= Date.now();
    if (!SERVER) this.timer ??= setTimeout(() => this.check(), CHECK_MS);
  }

  /** Starts the refetch that was asked for, if it need not wait. */
  check(): void {
    const { isBusy, patienceMs, pauseMs = 0 } = this.options;
    if (this.dueSince === undefined) return;
    const earliest = isBusy() ? this.dueSince + patienceMs : this.lastTime + pauseMs;
    if (Date.now() >= earliest) return this.refetchNow();
    clearTimeout(this.timer);
    this.timer = undefined;
    this.request();
  }

  refetchNow(): void {
    this.cancel();
    this.lastTime = Date.now();
    this.options.refetch();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.dueSince = undefined;
  }
}
