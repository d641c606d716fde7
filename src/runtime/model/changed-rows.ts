import { toList } from "../data/fields";
import { type Change, rowsAt, type Target } from "./change";
import { idOf } from "./identifier";
import type { Rows } from "./row-index";

/** One row of a model. `group` is its key in a record model. */
export interface RowAddress {
  group?: string;
  id: unknown;
}

/** The rows that a commit may have changed. Absent when any may have, as after a SET. */
export type ChangedRows = readonly RowAddress[] | undefined;

/** The rows that a change names by their identifier. It touches no others. */
export function rowsNamedBy({ kind, identifier }: Target, change: Change): ChangedRows {
  const { mode, value, key: group, options, formerId } = change;
  const writesToList = kind === "list" || group !== undefined;
  const goesByIdentifier = (options?.by ?? identifier) === identifier && formerId === undefined;
  if (!identifier || !writesToList || !goesByIdentifier || mode === "set" || mode === "reset") return;

  const rows = (toList(value) as Rows).map((row) => ({ group, id: idOf(row, identifier) }));
  return rows.every(({ id }) => id != null) ? rows : undefined;
}

/** The list that a model's value has for a group, or the value itself in a list model. */
export function rowsIn(value: unknown, group: string | undefined): Rows {
  return group === undefined ? (value as Rows) : rowsAt(value, group);
}
