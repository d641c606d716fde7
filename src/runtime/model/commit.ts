import type { InternalStore } from "@harlem/core";
import { onScopeDispose } from "vue";
import type { Fields } from "../data/fields";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { type Logged, observe } from "../diagnostics/log";
import { type Cell, type CommitSource, confirmedValue, type Note, show } from "./cell";
import { applyChange, type Change } from "./change";
import { idOf } from "./identifier";
import { addEntry, changesAfter, replaces, type RequestOrder } from "./ordering";

export interface CommitObserver {
  before?(write: Write, source: CommitSource): void;
  /** Gets the commits that were applied together: those of one reply, or of one transaction. */
  after?(commits: readonly Commit[]): void;
  failed?(writes: readonly Write[], source: CommitSource, error: unknown): void;
  /** Hears that `resetAllStores` is about to run. */
  onResetAll?(): void;
  /** Hears that a temporary id has got its real one. */
  onRealId?(): void;
}

export interface CommitScope extends Logged {
  clock: number;
  observers: Set<CommitObserver>;
  /** Set during a transaction, which publishes the commits when it ends. */
  stage?: (commits: readonly Commit[]) => void;
  /** Runs users' code so that the stores it touches are this scope's. */
  run<Result>(fn: () => Result): Result;
}

export interface ModelStore {
  name: string;
  scope: CommitScope;
  harlem: InternalStore;
  cells: Record<string, Cell>;
  /** The requests that may still commit to this store. */
  open: Set<RequestOrder>;
  /** An extension reads the values before and after its commits. */
  keepsValues?: boolean;
}

export interface Write {
  store: ModelStore;
  cell: Cell;
  change: Change;
}

export interface Commit extends Write {
  source: CommitSource;
  /** Set for a reply. */
  order?: RequestOrder;
  /** An observer can rely on these two where the store `keepsValues`. */
  before?: unknown;
  after?: unknown;
  /** What led from `before` to `after`. Absent when later writes were applied again too. */
  changes?: readonly Change[];
  notes?: readonly Note[];
}

/** Moves the scope's clock on, and returns the new time. */
export function tick(scope: CommitScope): number {
  scope.clock++;
  return scope.clock;
}

function callObserver({ store: { scope }, cell, change: { mode, options } }: Write, name: "pre" | "post"): void {
  const observer = cell.definition.options[name];
  if (observer && options?.silent !== true && options?.silent !== name) {
    // Frozen in production too, or an observer that sorts its list would change the store with no commit.
    const state = freeze(cell.raw[cell.key]);
    observe(scope, cell.where, () => scope.run(() => observer({ mode, state })));
  }
}

/** The outcome of a write. What a reply could not know of is applied again on top of it. */
function compute({ cell, change }: Write, before: unknown, order?: RequestOrder): Pick<Commit, "after" | "changes"> {
  let after = applyChange(cell, before, change);
  const replay = cell.rules?.replay;
  const unseen = order ? changesAfter(cell.journal, change, order, cell.identifier) : [];
  for (const later of unseen) after = replay ? replay(after, later, change) : applyChange(cell, after, later);
  // Rows that went through a replay are new objects, though they may have ended as they were.
  if (unseen.length) after = applyChange(cell, before, { mode: "set", value: after });
  return { after: DEV ? freeze(after) : after, changes: unseen.length ? undefined : [change] };
}

/** Writes inside a Harlem mutation named like `list:add`. A listener that throws does not stop the write. */
export function mutate(
  { store, cell }: Omit<Write, "change">,
  name: string,
  payload: unknown,
  write: () => void,
): void {
  let done = false;
  observe(store.scope, cell.where, () =>
    store.harlem.mutation(`${cell.key}:${name}`, () => {
      done = true;
      write();
    })(payload),
  );
  if (!done) write();
}

/** Gives a commit its place in the order of writes. */
function record({ store, cell, change, source, order, before }: Commit): void {
  // Old values take no place in it, or they would win over a reply that is on its way.
  if (source === "restore") return;
  const at = order?.read ? order.began : tick(store.scope);
  if (replaces(change) && at > (cell.replaced.get(change.key)?.at ?? -1)) {
    cell.replaced.set(change.key, { at, reply: !!order });
  }
  if (!store.open.size) return;
  // A direct patch belongs to the row that it was made on, not to one that a late reply brings.
  const heldId = cell.kind === "one" && !order ? idOf(before as Fields | null, cell.identifier) : undefined;
  cell.journal = addEntry(cell.journal, { at, order, change: { ...change, id: change.id ?? (heldId || undefined) } });
}

/** Calls a commit's notes, and returns the functions that take them back. */
export function applyNotes({ notes = [] }: Commit): (() => void)[] {
  return notes.flatMap((note) => note() ?? []);
}

function apply(commit: Commit): void {
  const { cell, source, order } = commit;
  applyNotes(commit);
  const patchInPlace = "after" in commit ? undefined : cell.patcherFor?.(commit, source);
  if (patchInPlace) {
    record(commit);
    return patchInPlace();
  }
  const before = confirmedValue(cell);
  // A synchronous listener has written in between.
  if (before !== commit.before) Object.assign(commit, { before }, compute(commit, before, order));
  record(commit);
  show(cell, commit.after, commit.changes);
}

export function publish(scope: CommitScope, commits: readonly Commit[]): void {
  for (const commit of commits) mutate(commit, commit.change.mode, commit.change.value, () => apply(commit));
  for (const observer of scope.observers) observer.after?.(commits);
  for (const commit of commits) callObserver(commit, "post");
}

function ingest({ store, cell, change }: Write, source: CommitSource, order?: RequestOrder): Commit[] {
  const ingested = cell.rules?.ingest?.(change, source, order);
  if (!ingested) return [{ store, cell, change, source, order }];
  return ingested.writes.map(({ cell, change }, index) => {
    const notes = index === 0 ? ingested.notes : undefined;
    return { store, cell, change, source, order, notes };
  });
}

/** Gives each commit its values before and after. */
function computeAll(commits: readonly Commit[]): void {
  const values = new Map<Cell, unknown>();
  for (const commit of commits) {
    const { cell, order } = commit;
    commit.before = values.has(cell) ? values.get(cell) : confirmedValue(cell);
    const { after, changes } = compute(commit, commit.before, order);
    commit.after = after;
    commit.changes = changes;
    values.set(cell, after);
  }
}

/** The one commit path. Every result is computed before the first is written, so all writes apply, or none. */
export function commit(scope: CommitScope, given: readonly Write[], source: CommitSource, order?: RequestOrder): void {
  const commits = given.flatMap((write) => ingest(write, source, order));
  for (const write of commits) {
    for (const observer of scope.observers) observer.before?.(write, source);
    callObserver(write, "pre");
  }
  // A patch of the working copy cannot fail, and reading the value before it would end that copy.
  const isInPlace = commits.length === 1 && commits[0]!.cell.patcherFor?.(commits[0]!, source);
  try {
    if (!isInPlace) computeAll(commits);
  } catch (error) {
    for (const observer of scope.observers) observer.failed?.(commits, source, error);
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

/** Calls `listener` before each reset of a store, for as long as `observeCommits` would. */
export function onStoreReset(store: ModelStore, listener: () => void): void {
  const [first] = Object.values(store.cells);
  observeCommits(store.scope, {
    before({ cell }, source) {
      if (source === "reset" && cell === first) listener();
    },
  });
}

/** Keeps journals for a request until the returned function is called. */
export function openRequest(store: ModelStore, order: RequestOrder): () => void {
  store.open.add(order);
  return () => {
    store.open.delete(order);
    // Requests are added as they begin, so the first is the oldest.
    const [oldest] = store.open;
    for (const cell of Object.values(store.cells)) {
      const firstKept = oldest ? cell.journal.findIndex(({ at }) => at > oldest.began) : -1;
      if (firstKept !== 0) cell.journal = firstKept < 0 ? [] : cell.journal.slice(firstKept);
    }
  };
}

/** True while a request that may change the server's data is open. */
export function isWriting({ open }: ModelStore): boolean {
  for (const { read } of open) {
    if (!read) return true;
  }
  return false;
}

/** The writes that put whole values into a store's models. */
export function settingAll(store: ModelStore, values: Fields): Write[] {
  return Object.entries(values).map(([key, value]) => ({
    store,
    cell: store.cells[key]!,
    change: { mode: "set", value },
  }));
}
