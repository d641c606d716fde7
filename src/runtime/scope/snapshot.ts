import type { Reply } from "../action/context";
import type { Fields } from "../data/fields";
import { ActionApiError, ActionCommitError, ActionHandlerError, ShapeError } from "../diagnostics/errors";

/** An error without its stack and cause. */
export interface ErrorRecord extends Fields {
  name: string;
  message: string;
}

/** What travels beside a store's state. */
export interface StoreRecord {
  /** The actions that have run: `1` for a success, else the error. */
  actions?: Record<string, 1 | ErrorRecord>;
  /** The reads that the server made. An age is a duration, because clocks differ. */
  replies?: Record<string, Partial<Omit<Reply, "error">> & { age: number; error?: ErrorRecord }>;
  /** The models, and keys of record models, that a reply has set. */
  replied?: [model: string, key?: string][];
  views?: Record<string, { value: unknown; error?: ErrorRecord }>;
}

/** A scope's stores, as data. It may hold dates, maps, sets and bigints, so send it with devalue, not as JSON. */
export interface ScopeState {
  state: Record<string, Fields>;
  stores: Record<string, StoreRecord>;
}

export function reviveError(record: ErrorRecord): Error {
  const classes: Record<string, new (message: string) => Error> = {
    ActionApiError,
    ActionCommitError,
    ActionHandlerError,
    ShapeError,
  };
  return Object.assign(new (classes[record.name] ?? Error)(record.message), record);
}
