import type { Fields } from "../data/fields";
import type { Conflict, Side } from "../data/three-way";
import type { ActionError } from "../diagnostics/errors";
import type { Exchange } from "./context";
import type { InternalCall } from "./options";
import type { PreparedRequest } from "./request";

// What the offline queue and autosave know of `locking`. They work without its code, and it without theirs.

/** What a queued write stands on, as JSON. Only `locking` reads the rest of it. */
export interface StoredBase extends Fields {
  /** What the write's last request has added for the server to check. Absent until one is about to leave. */
  condition?: unknown;
}

/** A queued write that has a base. */
export interface LockedWrite {
  base: StoredBase;
  prepared: PreparedRequest;
}

/** What the queue adds to the call of one attempt. */
export interface QueuedAttempt {
  /** Absent for a write that was stored without one, which goes out as it is. */
  base?: StoredBase;
  /** True for a refusal that is about the idempotency key, and not about the row. */
  isAboutKey(error: ActionError): boolean;
  /** Hears of what the write has become, before the request that sends it so. */
  onChange(write: LockedWrite): void;
}

/** What `locking` does for the forms of one action, and for its entries in the queue. */
export interface Locker {
  /** Loads a row now if a write to it would have to. A page that is closing has time for one request alone. */
  prepare(params: Fields): Promise<unknown>;
  /** The base to store for a new call. */
  baseOf(call: InternalCall): StoredBase;
  /** What has stopped a write, if that was someone else's change. */
  review(write: LockedWrite): { conflicts: readonly Conflict[]; row: Fields } | undefined;
  /** The same write with its conflicts settled. Nothing where there is nothing left to send. */
  resolve(write: LockedWrite, side: Side): LockedWrite | undefined;
  /** The same write, made after an earlier one to its row which has now succeeded. */
  advance(write: LockedWrite, earlier: LockedWrite & { exchange: Exchange; action: string }): LockedWrite;
}
