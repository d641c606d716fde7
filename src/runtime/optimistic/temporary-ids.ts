import { type Fields, isList, isPlain, mapFields } from "../data/fields";
import type { Cell } from "../model/cell";
import { objectOf } from "../shape/members";
import { zero } from "../shape/zero";
import type { OptimisticScope, TemporaryId } from "./context";
import { everyCell, rewriteLayers } from "./layers";

/** Finds temporary ids in a text. They are far from any id that a server gives: `createTemporaryId` makes them. */
export const TEMPORARY_ID = /(?:temp)?-\d{16}/g;

/** True for the text of what may be a temporary id, whichever tab or visit has made it. */
export function looksTemporary(text: string): boolean {
  return text.match(TEMPORARY_ID)?.[0] === text;
}

/** True for an id that this app has issued, and for an id of several fields with one such. */
export function hasTemporaryId(scope: OptimisticScope, id: unknown): boolean {
  return (isPlain(id) ? Object.values(id) : [id]).some((part) => scope.temporaryIds.has(String(part)));
}

/** The real id, once an optimistic row has one. */
export function realId(scope: OptimisticScope, id: unknown): unknown {
  if (!scope.temporaryIds.size) return id;
  return isPlain(id) ? withRealIds(scope, id) : (scope.temporaryIds.get(String(id))?.realId ?? id);
}

/** Puts real ids in place of temporary ones, at any depth. `unresolved` collects those that have none yet. */
export function withRealIds<Value>(scope: OptimisticScope, value: Value, unresolved?: TemporaryId[]): Value;
export function withRealIds(scope: OptimisticScope, value: unknown, unresolved?: TemporaryId[]): unknown {
  if (!scope.temporaryIds.size) return value;
  const resolve = (item: unknown): unknown => withRealIds(scope, item, unresolved);
  if (isList(value)) return value.map(resolve);
  if (isPlain(value)) return mapFields(value, resolve);
  if (value instanceof Set) return new Set([...value].map(resolve));
  if (typeof value === "object") return value;

  const temporary = scope.temporaryIds.get(String(value));
  if (temporary && temporary.realId == null) unresolved?.push(temporary);
  return temporary?.realId ?? value;
}

/** Gives a temporary id its real one, in every pending write that names it. */
export function bindRealId(scope: OptimisticScope, temporary: unknown, real: unknown): void {
  const text = String(temporary);
  const known = scope.temporaryIds.get(text) ?? { created: Promise.resolve() };
  if (known.realId != null || real == null || !looksTemporary(text)) return;
  // A stored real id does not tell "7" from 7. The temporary one has the field's own type.
  known.realId = text.startsWith("temp") ? String(real) : real;
  scope.temporaryIds.set(text, known);

  everyCell(scope, (_, cell) =>
    rewriteLayers(cell, ({ change, temporaryIds }) => {
      if (temporaryIds && !temporaryIds.includes(text)) return change;
      const resolved = withRealIds(scope, change);
      return { ...resolved, key: resolved.key?.toString() };
    }),
  );
  for (const observer of scope.observers) observer.onRealId?.();
}

/** Of the field's own type. It is random, so no other tab makes it too. */
export function createTemporaryId(
  scope: OptimisticScope,
  cell: Cell,
  field: string,
  created: Promise<unknown>,
): unknown {
  const number = -1e15 - Math.floor(Math.random() * 8e15);
  const type = typeof zero(objectOf(cell.definition.shape).shape[field]!);
  const ids: Fields = { string: `temp${number}`, bigint: BigInt(number) };
  const id = ids[type] ?? number;
  scope.temporaryIds.set(String(id), { created });
  return id;
}
