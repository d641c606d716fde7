import { type Fields, isList, isPlain, mapFields } from "../data/fields";
import type { Cell } from "../model/cell";
import type { Change } from "../model/change";
import { objectOf } from "../shape/members";
import { zero } from "../shape/zero";
import type { OptimisticScope, TemporaryId } from "./context";

/** The real id, once an optimistic row has one. */
export function realId(scope: OptimisticScope, id: unknown): unknown {
  return scope.temporaryIds.get(String(id))?.realId ?? id;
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

/** The same for a change, whose key stays a text. */
export function changeWithRealIds(scope: OptimisticScope, change: Change): Change {
  const resolved = withRealIds(scope, change);
  return { ...resolved, key: resolved.key?.toString() };
}

/** Of the identifier's own type, and far from any id that a server gives. It is random, so no other tab makes it too. */
export function createTemporaryId(scope: OptimisticScope, cell: Cell, created: Promise<unknown>): unknown {
  const number = -1e15 - Math.floor(Math.random() * 8e15);
  const type = typeof zero(objectOf(cell.definition.shape).shape[cell.identifier!]!);
  const ids: Fields = { string: `temp${number}`, bigint: BigInt(number) };
  const id = ids[type] ?? number;
  scope.temporaryIds.set(String(id), { created });
  return id;
}
