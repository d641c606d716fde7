import type { CommitScope, ModelStore } from "../model/commit";

/** The id of an optimistic row whose create has not been answered yet. */
export interface TemporaryId {
  /** Set once the create's reply has given one. */
  realId?: unknown;
  /** Resolves when the create has ended, either way. */
  created: Promise<unknown>;
}

export interface OptimisticScope extends CommitScope {
  /** By their text. They are the scope's, since one store's rows may name another's. */
  temporaryIds: Map<string, TemporaryId>;
  stores: ReadonlyMap<string, ModelStore>;
}

/** The writes to one row that have not ended. */
interface RowQueue {
  last: Promise<unknown>;
  /** The id that one of them gave the row. */
  renamedTo?: unknown;
}

export interface OptimisticStore extends ModelStore {
  scope: OptimisticScope;
  queues: Map<string, RowQueue>;
}
