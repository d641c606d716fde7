import { SERVER } from "../diagnostics/environment";
import { observe } from "../diagnostics/log";
import { commit } from "../model/commit";
import { currentScope } from "../scope/current";
import { type AnyStore, instanceOf, type StoreInstance } from "../scope/instance";
import type { Scope } from "../scope/scope";
import { instanceIn } from "../store/build";
import { persisted } from "../store/store";
import { clearWebStorage } from "./persist/keys";

export function resetInstances(scope: Scope, stores: readonly StoreInstance[]): void {
  for (const store of stores) {
    for (const action of Object.values(store.action)) {
      action.abort();
      action.reset();
    }
    store.replies.clear();
  }
  const writes = stores.flatMap((store) =>
    Object.values(store.cells).map((cell) => ({ store, cell, change: { mode: "reset" as const } })),
  );
  commit(scope, writes, "reset");
  for (const store of stores) for (const view of Object.values(store.views)) view.forget?.();
  for (const { resets } of stores) if (resets) resets.value++;
}

/**
 * Returns a store to how it started. Its running calls are cancelled, and its statuses, cache, history and persisted
 * copy are cleared.
 * @example resetStore(cartStore);
 */
export function resetStore(store: AnyStore): void {
  const instance = instanceOf(store);
  resetInstances(instance.scope, [instance]);
}

/** Resets every store of a scope but those in `kept`, and those that no page has used yet too. */
export function resetScope(scope: Scope, kept: readonly StoreInstance[] = []): void {
  // In place, since `window.__harlemState` is the same object.
  for (const sent of Object.values(scope.pending)) for (const name of Object.keys(sent)) delete sent[name];
  scope.onBuilt.clear();
  for (const [name, definition] of scope.onNuxtServer ? [] : persisted) {
    // A lazy store that cannot be built here must not keep the others from being cleared.
    if (!scope.stores.has(name)) observe(scope, name, () => instanceIn(scope, definition));
  }
  for (const observer of scope.observers) observer.onResetAll?.();
  const stores = [...scope.stores.values()].filter((store) => !kept.includes(store));
  resetInstances(scope, stores);
}

/**
 * Does what `resetStore` does for every store of this visitor, those that no page has used yet too. Call it on logout.
 * @example resetAllStores();
 */
export function resetAllStores(): void {
  resetScope(currentScope("resetAllStores"));
  if (!SERVER) clearWebStorage();
}
