import type { InternalStore } from "@harlem/core";
import { onScopeDispose } from "vue";
import type { Fields } from "../data/fields";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { type Logged, observe } from "../diagnostics/log";
import { type Cell, type CommitSource, confirmedValue, show } from "./cell";
import { applyChange, type Change } from "./change";
import { addEntry, changesAfter, replaces, type RequestOrder } from "./ordering";

export interface CommitObserver {
  before?(write: Write, source: CommitSource): void;
  /** Gets the commits that were applied together: those of one reply, or of one transaction. */
  after?(commits: readonly Commit[]): void;
  failed?(writes: readonly Write[], source: CommitSource, error: unknown): void;
  /** Hears that `resetAllStores` is about to run. */
  onResetAll?(): void;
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
}

/** Moves the scope's clock on, and returns the new time. */
export function tick(scope: CommitScope): number {
  scope.clock++;
  return scope.clock;
}

function callObserver({ store: { scope }, cell, change: { mode, options } }: Write, name: "pre" | "post"): void {
  const observer = cell.definition.options[name];
  if (observer && options?.silent !== true && options?.silent !== name) {
    observe(scope, cell.where, () => scope.run(() => observer({ mode, state: cell.raw[cell.key] })));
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
  const heldId = cell.kind === "one" && !order ? (before as Fields | null)?.[cell.identifier!] : undefined;
  cell.journal = addEntry(cell.journal, { at, order, change: { ...change, id: change.id ?? (heldId || undefined) } });
}

export function publish(scope: CommitScope, commits: readonly Commit[]): void {
  for (const commit of commits) {
    const { cell, change } = commit;
    mutate(commit, change.mode, change.value, () => {
      const before = confirmedValue(cell);
      // A synchronous listener has written in between.
      if (before !== commit.before) Object.assign(commit, { before }, compute(commit, before, commit.order));
      record(commit);
      show(cell, commit.after, commit.changes);
    });
  }
  for (const observer of scope.observers) observer.after?.(commits);
  for (const commit of commits) callObserver(commit, "post");
}

function ingest(write: Write, source: CommitSource, order?: RequestOrder): Write[] {
  const ingested = write.cell.rules?.ingest?.(write.change, source, order);
  return ingested?.map(({ cell, change }) => ({ store: write.store, cell, change })) ?? [write];
}

/** The one commit path. Every result is computed before the first is written, so all writes apply, or none. */
export function commit(scope: CommitScope, given: readonly Write[], source: CommitSource, order?: RequestOrder): void {
  const writes = given.flatMap((write) => ingest(write, source, order));
  for (const write of writes) {
    for (const observer of scope.observers) observer.before?.(write, source);
    callObserver(write, "pre");
  }
  if (writes.length === 1 && writes[0]!.cell.patchInPlace?.(writes[0]!, source)) return;

  const commits: Commit[] = [];
  try {
    for (const write of writes) {
      const { store, cell, change } = write;
      const earlier = commits.findLast((other) => other.cell === cell);
      const before = earlier ? earlier.after : confirmedValue(cell);
      const { after, changes } = compute(write, before, order);
      commits.push({ store, cell, change, source, order, before, after, changes });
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
export function openRequest(store: ModelStore, order: RequestOrder): () => void {
  store.open.add(order);
  return () => {
    store.open.delete(order);
    const oldest = Math.min(...[...store.open].map(({ began }) => began));
    for (const cell of Object.values(store.cells)) cell.journal = cell.journal.filter(({ at }) => at > oldest);
  };
}

/** The writes that put whole values into a store's models. */
export function settingAll(store: ModelStore, values: Fields): Write[] {
  return Object.entries(values).map(([key, value]) => ({
    store,
    cell: store.cells[key]!,
    change: { mode: "set", value },
  }));
}
