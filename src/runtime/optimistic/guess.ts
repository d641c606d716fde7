import { type Fields, isList, isPlain } from "../data/fields";
import type { Cell } from "../model/cell";
import type { Change } from "../model/change";
import { type Destination, knownFields, nameRow, nameRows, writesToRecord } from "../model/destination";
import { objectOfRow } from "../shape/members";
import { zero } from "../shape/zero";

export interface Guess {
  where: string;
  /** What to show: the body, or what the `optimistic` function returned. */
  data: unknown;
  fromBody: boolean;
  method: string;
  /** The temporary id of the new row with this index in the data. */
  idOfNewRow(cell: Cell, index: number): unknown;
}

/** A body that is saved over an existing row may hold just some of its fields. */
function modeOf({ cell, change: { mode } }: Destination, { fromBody, method }: Guess): Change["mode"] {
  const writesWholeRow = mode === "add" || (mode === "set" && cell.kind === "one");
  return fromBody && method !== "POST" && writesWholeRow ? "patch" : mode;
}

function guessEdit(destination: Destination, { data, where }: Guess): Change {
  const { cell, urlRow } = destination;
  if (isList(data)) {
    const rows = data.map((row) => knownFields(cell, row));
    return nameRows(destination, rows, where);
  }
  const named = nameRow(destination, knownFields(cell, data), where);
  if (named.formerId === undefined) return named;
  // The row keeps its id until the server has agreed to the new one.
  return nameRow(destination, { ...(named.value as Fields), [cell.identifier!]: urlRow!.id }, where);
}

function guessRow(cell: Cell, given: unknown, index: number, { idOfNewRow }: Guess): Fields {
  const { identifier, definition } = cell;
  const fields = knownFields(cell, given);
  const row = { ...(zero(objectOfRow(definition.shape, fields)) as Fields), ...fields };
  return identifier ? { ...row, [identifier]: fields[identifier] ?? idOfNewRow(cell, index) } : row;
}

/** The change that a write's reply will probably make. */
export function guessChange(destination: Destination, guess: Guess): Change | undefined {
  const { cell, change, urlRow } = destination;
  const { data, fromBody } = guess;
  if (data === undefined && !fromBody) return;
  if (change.mode === "reset") return change;
  if (writesToRecord(destination)) {
    return { ...change, value: change.mode === "remove" && fromBody ? urlRow?.id : data };
  }

  const mode = modeOf(destination, guess);
  if (mode === "patch" || mode === "remove") return guessEdit({ ...destination, change: { ...change, mode } }, guess);
  if (isList(data)) return { ...change, value: data.map((row, index) => guessRow(cell, row, index, guess)) };
  return isPlain(data) ? { ...change, value: guessRow(cell, data, 0, guess) } : undefined;
}
