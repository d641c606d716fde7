import type { InternalStore } from "@harlem/core";
import { onScopeDispose } from "vue";
import type { Commit } from "../model/commit";
import { INSTANCE } from "../store/build";
import type { StoreInstance } from "../store/scope";

export function instanceBehind(harlem: InternalStore): StoreInstance {
  return harlem.flags.get(INSTANCE) as StoreInstance;
}

/** Calls `listener` with each batch of a store's commits, for as long as the store lives. Call it in an extension. */
export function onCommits(store: StoreInstance, listener: (commits: readonly Commit[]) => void): void {
  const observer = {
    after(all: readonly Commit[]): void {
      const commits = all.filter((commit) => commit.store === store);
      if (commits.length) listener(commits);
    },
  };
  store.scope.observers.add(observer);
  onScopeDispose(() => store.scope.observers.delete(observer));
}
