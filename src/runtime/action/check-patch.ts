import { isPlain, toList } from "../data/fields";
import { at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { confirmedValue } from "../model/cell";
import { rowsIn } from "../model/changed-rows";
import { knownFields, writesToRecord } from "../model/destination";
import { idOf } from "../model/identifier";
import { findRow, type Rows } from "../model/row-index";
import { decode } from "../shape/decode";
import { describe } from "../shape/describe";
import { objectOf } from "../shape/members";
import { type ActionState, isReadAction, type PlannedWrite } from "./context";

/** In development. A patch that goes by the URL and finds no row is most often sent to a URL that names none. */
export function warnOfLostPatch({ store, where, definition }: ActionState, write: PlannedWrite): void {
  const { cell, change, data } = write;
  const field = change.options?.by ?? cell.identifier;
  if (change.mode !== "patch" || !field || !isPlain(change.value) || writesToRecord(write)) return;
  // A resource loads its rows on demand. With other requests open, the row may be on its way.
  if (cell.rules || store.open.size > 1) return;

  const replied = knownFields(cell, decode(objectOf(cell.definition.shape), data, {}));
  const value = confirmedValue(cell);
  const rows = cell.kind === "one" ? (toList<unknown>(value ?? []) as Rows) : rowsIn(value, change.key);
  const id = cell.kind === "one" ? change.id : idOf(change.value, field);
  const losesNothing = !rows.length && !Object.keys(replied).length;
  const isFromUrl = idOf(replied, field) == null;
  const isAllThatWasRead = cell.kind === "one" && isReadAction(definition) && definition.commits.length === 1;
  if (id == null || !(isFromUrl || isAllThatWasRead) || losesNothing || findRow(rows, field, id) >= 0) return;

  const advice = isFromUrl
    ? "Load the row first. If the URL names no row, give the commit options: { rowFromUrl: false }."
    : "To replace what it holds, use the mode SET.";
  log(
    store.scope,
    "warn",
    at(where, `"${cell.key}" has no row with ${String(field)} ${describe(id)} to patch. ${advice}`),
  );
}
