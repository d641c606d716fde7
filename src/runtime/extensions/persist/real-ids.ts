import { type Fields, filterFields, isList, isPlain, mapFields } from "../../data/fields";
import { equal } from "../../data/immutable";
import { type Cell, confirmedValue } from "../../model/cell";
import type { OptimisticScope } from "../../optimistic/context";
import { realId, TEMPORARY_ID } from "../../optimistic/temporary-ids";

// A row that is created offline or optimistically has a temporary id, which an app may put into a cart or a draft.
// In a storage that would outlive the only record of which row it stood for.

/** What looks like a temporary id in a stored text. */
export function temporaryIdsIn(text: string | undefined): string[] {
  return [...new Set(text?.match(TEMPORARY_ID))];
}

/** The value with real ids for the temporary ones that this app has issued. Only whole values and keys count. */
function replaceIds(scope: OptimisticScope, value: unknown): unknown {
  const replace = (item: unknown): unknown => replaceIds(scope, item);
  if (isList(value)) return value.map(replace);
  if (isPlain(value)) return Object.fromEntries(Object.entries(value).map(replace) as [string, unknown][]);
  if (value instanceof Set) return new Set([...value].map(replace));
  if (value instanceof Map) return new Map([...value].map(replace) as [unknown, unknown][]);
  if (typeof value === "object") return value;
  // A route gives every id as text, and the field that holds it is then a text too.
  const id = realId(scope, value);
  return typeof value === "string" ? String(id) : id;
}

/** The models that have a temporary id whose real one is known, with that in its place. */
export function withRealIdsIn(scope: OptimisticScope, cells: Record<string, Cell>): Fields {
  const replaced = mapFields(cells, (cell) => replaceIds(scope, confirmedValue(cell)));
  return filterFields(replaced, (value, key) => !equal(value, confirmedValue(cells[key]!)));
}
