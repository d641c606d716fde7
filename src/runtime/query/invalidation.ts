import { type ActionState, type ActionStore, isReadAction, type RefetchCause, type Reply } from "../action/context";
import { observe } from "../diagnostics/log";
import { currentScope } from "../scope/current";

export function markReplyStale(reply: Reply): void {
  reply.stale = true;
  reply.rendered = false;
}

/** Marks what an action has loaded, or is loading, as stale. */
export function markStale(action: ActionState): void {
  for (const reply of action.store.replies.entries.values()) {
    if (reply.action === action.key) markReplyStale(reply);
  }
  for (const { run } of action.subscribers) run.reply.stale = true;
}

/** Makes a store's refetches wait until the returned function is called, which runs each once, or drops them. */
export function pauseRefetches({ replies, scope }: ActionStore): (refetches: boolean) => void {
  replies.paused ??= { count: 0, waiting: new Map() };
  const { paused } = replies;
  paused.count++;
  return (refetches) => {
    paused.count--;
    if (!refetches) paused.waiting.clear();
    if (paused.count) return;
    replies.paused = undefined;
    for (const refetch of paused.waiting.values()) scope.run(refetch);
  };
}

/** Refetches now, or after the store's pause. Of those that wait with one `key`, the last one runs. */
export function whenUnpaused({ replies }: ActionStore, key: unknown, refetch: () => void): void {
  if (replies.paused) replies.paused.waiting.set(key, refetch);
  else refetch();
}

/** False where the cached rows are known to be right, and only the lists must ask again. */
export function outdatesRows(cause: RefetchCause | undefined): boolean {
  return cause !== "write" && cause !== "event";
}

/** Runs an action's queries on screen again. */
export function refetchQueries(action: ActionState, cause?: RefetchCause): void {
  whenUnpaused(action.store, `${action.key} ${cause}`, () => {
    for (const listener of [...action.onInvalidate]) listener(cause);
  });
}

export function invalidate(action: ActionState, cause?: RefetchCause): void {
  markStale(action);
  refetchQueries(action, cause);
}

export function invalidateStore({ actions }: ActionStore, cause?: RefetchCause): void {
  for (const action of Object.values(actions)) invalidate(action, cause);
}

/** Invalidates what a write's `invalidates` names. */
export function invalidateTargets({ store, definition }: ActionState, byQuery?: boolean): void {
  const { options, plugin } = definition;
  const added = byQuery || isReadAction(definition) ? undefined : plugin?.invalidates;
  for (const target of new Set([...(options.invalidates ?? []), ...(added ?? [])])) {
    if (typeof target === "string") invalidate(store.actions[target]!);
    else whenUnpaused(store, target, () => observe(store.scope, store.name, () => target.invalidate()));
  }
}

/**
 * Marks all that this visitor's stores have loaded as stale, and runs the queries on screen again.
 * @example watch(locale, () => invalidateStores());
 */
export function invalidateStores(): void {
  const scope = currentScope("invalidateStores");
  scope.invalidations = (scope.invalidations ?? 0) + 1;
  // What the server sent for the stores that no page has used yet.
  for (const record of Object.values(scope.pending.stores)) delete record.replies;
  for (const store of [...scope.stores.values()]) invalidateStore(store);
}
