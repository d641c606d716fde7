import type { Run } from "../action/context";
import type { StoreInstance } from "../scope/instance";
import type { Scope } from "../scope/scope";
import type { PrerenderedLoad } from "./prerendered";

// This is a chunk of its own. An import of the commit path would split the stores' chunk in two.

/** Commits what a page load did at build time, and returns its result. */
export function replay(scope: Scope, run: Run, load: PrerenderedLoad): unknown {
  scope.clock++;
  run.reply.began = scope.clock;
  const order = { read: true, began: run.reply.began };
  const replayIn = (store: StoreInstance): void => {
    const writes = load.commits.flatMap(([name, model, change]) =>
      name === store.name ? { store, cell: store.cells[model]!, change } : [],
    );
    if (store === run.action.store) run.reply.targets = writes.map(({ cell, change }) => [cell.key, change.key]);
    if (writes.length) store.commit(scope, writes, "reply", order);
  };
  scope.stores.forEach(replayIn);
  // A handler may have written to a store that is not built yet.
  if (load.commits.some(([name]) => !scope.stores.has(name))) scope.onBuilt.add(replayIn);
  return load.result;
}
