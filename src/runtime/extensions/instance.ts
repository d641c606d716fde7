import { filterFields } from "../data/fields";
import type { Cell } from "../model/cell";
import { type Commit, observeCommits } from "../model/commit";
import { type StoreInstance, unknownKey } from "../scope/instance";

/** The models that an extension's `models` option names, and those that describe them. Default: all. */
export function cellsNamed({ cells }: StoreInstance, where: string, models?: readonly string[]): Record<string, Cell> {
  if (!models) return cells;
  const namesOf = ({ key, definition }: Cell): unknown[] => [key, definition.describes, ...(definition.formerly ?? [])];
  const known = Object.values(cells).flatMap(namesOf);
  const missing = models.find((model) => !known.includes(model));
  if (missing !== undefined) throw unknownKey(where, "model", missing, cells);
  return filterFields(cells, (cell) => models.some((model) => namesOf(cell).includes(model)));
}

/** Calls `listener` with each batch of the store's own commits. */
export function onCommits(store: StoreInstance, listener: (commits: readonly Commit[]) => void): void {
  store.keepsValues = true;
  observeCommits(store.scope, {
    after(all) {
      const commits = all.filter((commit) => commit.store === store);
      if (commits.length) listener(commits);
    },
  });
}
