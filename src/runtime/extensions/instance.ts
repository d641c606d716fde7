import type { InternalStore } from "@harlem/core";
import { filterFields, own } from "../data/fields";
import type { Cell } from "../model/cell";
import { type Commit, observeCommits } from "../model/commit";
import { type StoreInstance, unknownKey } from "../scope/instance";
import { INSTANCE } from "../store/build";

export function instanceBehind(harlem: InternalStore): StoreInstance {
  return harlem.flags.get(INSTANCE) as StoreInstance;
}

/** The models that an extension's `models` option names. Default: all. */
export function cellsNamed({ cells }: StoreInstance, where: string, models?: readonly string[]): Record<string, Cell> {
  const missing = models?.find((model) => !own(cells, model));
  if (missing !== undefined) throw unknownKey(where, "model", missing, cells);
  return filterFields(cells, (_, key) => models?.includes(key) ?? true);
}

/** Calls `listener` with each batch of the store's own commits. */
export function onCommits(store: StoreInstance, listener: (commits: readonly Commit[]) => void): void {
  observeCommits(store.scope, {
    after(all) {
      const commits = all.filter((commit) => commit.store === store);
      if (commits.length) listener(commits);
    },
  });
}
