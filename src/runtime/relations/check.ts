import { isList } from "../data/fields";
import { at } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import { nameOfIdentifier } from "../model/identifier";
import type { ResourceCache } from "../resource/index";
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

/** `batch` lists rows by one field, so a row with a key of several is loaded by itself. */
export function checkKey({ store, rows }: ResourceCache, fields: string | readonly string[]): void {
  const identifier = rows.identifier!;
  if (isList(identifier) && !store.actions.get) {
    throw new TypeError(
      at(store.name, "belongsTo loads its rows one by one, and it has no get action.", "Give it routes.get."),
    );
  }
  if (!isList(fields) || (isList(identifier) && fields.length === identifier.length)) return;
  const problem = `belongsTo names ${fields.length} fields, and its rows are told apart by ${nameOfIdentifier(identifier)}.`;
  throw new TypeError(at(store.name, problem, "Name one field for each of those, in their order."));
}
