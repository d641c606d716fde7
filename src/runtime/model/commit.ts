import type { InternalStore } from "@harlem/core";
import { onScopeDispose } from "vue";
import type { Fields } from "../data/fields";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { type Logged, observe } from "../diagnostics/log";
import { type Cell, confirmedValue, show } from "./cell";
import { applyChange, type Change } from "./change";
import { addEntry, changesAfter, type Origin, replaces } from "./ordering";

/**
 * Why a model changed: a model method; a reply; undo or redo; stored or hot-reloaded state; `resetStore`; a
 * resource's own bookkeeping.
 */
export type CommitSource = "direct" | "reply" | "history" | "restore" | "reset" | "cache";

export interface CommitObserver {
  before?(write: Write, source: CommitSource): void;
  /** Gets the commits that were applied together: those of one reply, or of one transaction. */
  after?(commits: readonly Commit[]): void;
  failed?(writes: readonly Write[], source: CommitSource, error: unknown): void;
}

export interface CommitScope extends Logged {
  clock: number;
  observers: Set<CommitObserver>;
  /** Set during a transaction, which publishes the commits when it ends. */
  stage?: (commits: readonly Commit[]) => void;
  /** Runs users' code so that the stores it touches are this scope's. */
  run<Result>(fn: () => Result): Result;
}

export interface ModelHost {
  name: string;
  scope: CommitScope;
  harlem: InternalStore;
  cells: Record<string, Cell>;
  /** The requests that may still commit to this store. */
  open: Set<Origin>;
}

export interface Write {
  store: ModelHost;
  cell: Cell;
  change: Change;
}

export interface Commit extends Write {
  source: CommitSource;
  origin?: Origin;
  before: unknown;
  after: unknown;
}

function callObserver({ store: { scope }, cell, change: { mode, options } }: Write, name: "pre" | "post"): void {
  const observer = cell.definition.options[name];
  if (observer && options?.silent !== true && options?.silent !== name) {
    observe(scope, cell.where, () => scope.run(() => observer({ mode, state: cell.raw[cell.key] })));
  }
}

function resultOf({ cell, change }: Write, value: unknown, origin?: Origin): unknown {
  let next = applyChange(cell, value, change);
  if (origin) {
    for (const later of changesAfter(cell.journal, change, origin, cell.identifier)) {
      next = applyChange(cell, next, later);
    }
  }
  // Rows that went through a replay are new objects, though they may have ended as they were.
  if (origin && cell.journal.length) next = applyChange(cell, value, { mode: "set", value: next });
  return DEV ? freeze(next) : next;
}

/** Writes inside a Harlem mutation named like `list:add`. A listener that throws does not stop the write. */
export function mutate({ store, cell }: Write, name: string, payload: unknown, write: () => void): void {
  let done = false;
  observe(store.scope, cell.where, () =>
    store.harlem.mutation(`${cell.key}:${name}`, () => {
      done = true;
      write();
    })(payload),
  );
  if (!done) write();
}

function remember({ store, cell, change, source, origin, before }: Commit): void {
  // Old values take no place in the order of writes, or they would win over a reply that is on its way.
  if (source === "restore") return;
  const at = origin?.read ? origin.began : ++store.scope.clock;
  if (replaces(change) && at > (cell.replaced.get(change.key)?.at ?? -1)) {
    cell.replaced.set(change.key, { at, reply: !!origin });
  }
  if (!store.open.size) return;
  // A direct patch belongs to the row that it was made on, not to one that a late reply brings.
  const id =
    change.id ?? ((cell.kind === "one" && !origin && (before as Fields | null)?.[cell.identifier!]) || undefined);
  cell.journal = addEntry(cell.journal, { at, origin, change: { ...change, id } });
}

export function publish(scope: CommitScope, commits: readonly Commit[]): void {
  for (const commit of commits) {
    const { cell, change } = commit;
    mutate(commit, change.mode, change.value, () => {
      // A synchronous listener has written in between.
      if (confirmedValue(cell) !== commit.before) {
        commit.after = resultOf(commit, (commit.before = cell.confirmed), commit.origin);
      }
      remember(commit);
      show(cell, commit.after);
    });
  }
  for (const observer of scope.observers) observer.after?.(commits);
  for (const commit of commits) callObserver(commit, "post");
}

/** The one commit path. Every result is computed before the first is written, so all writes apply, or none. */
export function commit(scope: CommitScope, writes: readonly Write[], source: CommitSource, origin?: Origin): void {
  for (const write of writes) {
    for (const observer of scope.observers) observer.before?.(write, source);
    callObserver(write, "pre");
  }
  const commits: Commit[] = [];
  try {
    for (const write of writes) {
      const { store, cell, change } = write;
      const earlier = commits.findLast((other) => other.cell === cell);
      const before = earlier ? earlier.after : confirmedValue(cell);
      commits.push({ store, cell, change, source, origin, before, after: resultOf(write, before, origin) });
    }
  } catch (error) {
    for (const observer of scope.observers) observer.failed?.(writes, source, error);
    throw error;
  }
  if (scope.stage) scope.stage(commits);
  else publish(scope, commits);
}

/** Observes a scope's commits until the component, or the extension's store, that calls this ends. */
export function observeCommits(scope: CommitScope, observer: CommitObserver): void {
  scope.observers.add(observer);
  onScopeDispose(() => scope.observers.delete(observer), true);
}

/** Keeps journals for a request until the returned function is called. */
export function openRequest(store: ModelHost, origin: Origin): () => void {
  store.open.add(origin);
  return () => {
    store.open.delete(origin);
    const oldest = Math.min(...[...store.open].map(({ began }) => began));
    for (const cell of Object.values(store.cells)) cell.journal = cell.journal.filter(({ at }) => at > oldest);
  };
}

/** The writes that put whole values into a store's models. */
export function settingAll(store: ModelHost, values: Fields): Write[] {
  return Object.entries(values).map(([key, value]) => ({
    store,
    cell: store.cells[key]!,
    change: { mode: "set", value },
  }));
}
