import type { FetchError } from "ofetch";
import { SERVER } from "../diagnostics/environment";
import { ActionApiError } from "../diagnostics/errors";
import { backoff, readRetryAfter } from "../http/retry";

const FIRST_WAIT_MS = 4000;

/** The network, a timeout, or a server that is busy or down. */
function mayPass(error: unknown): error is ActionApiError {
  if (!(error instanceof ActionApiError)) return false;
  const { status, cause } = error;
  return status === undefined ? cause !== undefined : status >= 500 || [408, 425, 429].includes(status);
}

/** Nobody has asked for a refetch, so nobody would ask again when it fails. This does, until it succeeds. */
export class RefetchRetry {
  /** True from a reason to refetch until a load has succeeded. */
  private isOwed = false;
  private failures = 0;
  /** The time that the server's `Retry-After` has named. */
  private notBefore = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly refetch: () => void) {}

  /** Notes a reason to refetch. False while the server has asked to wait: the refetch then follows by itself. */
  owe(): boolean {
    this.isOwed = true;
    return !this.timer || Date.now() >= this.notBefore;
  }

  /** Call it when a load has ended, unless it was cancelled. */
  settle(error?: unknown): void {
    if (SERVER || !this.isOwed || !mayPass(error)) return this.cancel();
    const asked = readRetryAfter((error.cause as FetchError | undefined)?.response?.headers?.get("retry-after"));
    const wait = Math.max(asked, backoff(FIRST_WAIT_MS, this.failures));
    this.failures++;
    this.notBefore = Date.now() + asked;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry(), Math.min(wait, 2 ** 30));
  }

  private retry(): void {
    this.timer = undefined;
    this.refetch();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isOwed = false;
    this.failures = 0;
  }
}
