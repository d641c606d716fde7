import type { ActionState } from "../action/context";
import { observe } from "../diagnostics/log";
import { currentScope } from "../scope/current";

/** Marks what an action has loaded, or is loading, as stale. */
export function markStale(action: ActionState): void {
  for (const reply of action.store.replies.entries.values()) {
    if (reply.action === action.key) Object.assign(reply, { stale: true, rendered: false });
  }
  for (const { run } of action.subscribers) run.reply.stale = true;
}

/** Runs an action's queries on screen again. */
export function refetchQueries(action: ActionState): void {
  for (const listener of [...action.onInvalidate]) listener();
}

export function invalidate(action: ActionState): void {
  markStale(action);
  refetchQueries(action);
}

/** Invalidates what a write's `invalidates` names. */
export function invalidateTargets({ store, definition }: ActionState): void {
  for (const target of definition.options.invalidates ?? []) {
    if (typeof target === "string") invalidate(store.actions[target]!);
    else observe(store.scope, store.name, () => target.invalidate());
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
  for (const store of [...scope.stores.values()]) Object.values(store.actions).forEach(invalidate);
}
