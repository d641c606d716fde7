import { at } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import type { ResourceCache } from "../resource/cache/cache";
import { objectOf } from "../shape/members";

/** Types catch a wrong field. Without them, it would show as a relation that is always empty. */
export function checkField({ where, definition }: Cell, relation: string, field: string): void {
  const shapes = [definition.shape, definition.storedShape ?? definition.shape];
  const fields = [...new Set(shapes.flatMap((shape) => Object.keys(objectOf(shape).shape)))];
  if (fields.includes(field)) return;
  throw new TypeError(
    at(where, `${relation} names "${field}", which is no field.`, `Use one of: ${fields.join(", ")}.`),
  );
}

export function checkHasList({ store }: ResourceCache): void {
  if (store.actions.list) return;
  throw new TypeError(at(store.name, "hasMany lists its rows, and it has no list action.", "Give it routes.list."));
}
