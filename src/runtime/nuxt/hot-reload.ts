import { isList, isPlain, mapFields } from "../data/fields";
import { type Cell, confirmedValue } from "../model/cell";
import { commit, settingAll } from "../model/commit";
import { checkOutput } from "../shape/output";
import { zero } from "../shape/zero";
import { instanceIn } from "../store/build";
import type { StoreDefinition } from "../store/definition";
import type { Scope, StoreInstance } from "../store/scope";

/** The rows that still fit the edited shape. A field that is new gets its zero value, so that adding one loses no row. */
function whatFits(cell: Cell, old: Cell | undefined): unknown {
  if (old?.kind !== cell.kind) return confirmedValue(cell);
  const { shape } = cell.definition;
  const added = Object.fromEntries(
    Object.entries(shape.shape).flatMap(([key, field]) =>
      key in old.definition.shape.shape ? [] : [[key, zero(field)]],
    ),
  );
  const fit = (row: unknown): unknown[] => {
    try {
      return [checkOutput(shape, { ...added, ...(row as object) })];
    } catch {
      return [];
    }
  };
  const value = confirmedValue(old);
  if (isList(value)) return value.flatMap(fit);
  if (cell.kind === "record") return mapFields(value as Record<string, unknown[]>, (rows) => rows.flatMap(fit));
  return (isPlain(value) && fit(value)[0]) || confirmedValue(cell);
}

/**
 * Lets a store that was defined again by a hot update take the old one's place. Returns the function to call before
 * each update: two definitions with no update between them are still two stores with one name.
 */
export function allowHotReload(scope: Scope): () => void {
  const updates: number[] = [];
  const generation = ({ created = 0 }: StoreDefinition): number => updates.filter((time) => time <= created).length;

  scope.replace = (old, definition): StoreInstance | undefined => {
    const newer = generation(definition) - generation(old.definition);
    // A module that the update did not reach still holds the old definition.
    if (newer <= 0) return newer ? old : undefined;
    old.destroy();
    const store = instanceIn(scope, definition);
    commit(
      scope,
      settingAll(
        store,
        mapFields(store.cells, (cell, key) => whatFits(cell, old.cells[key])),
      ),
      "restore",
    );
    return store;
  };
  return () => void updates.push(performance.now());
}
