import { type Fields, filterFields, isList, isPlain, toList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, at } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import type { Change } from "../model/change";
import { type Destination, knownFields, nameRow, nameRows, writesToRecord } from "../model/destination";
import { fieldsOfId, nameOfIdentifier } from "../model/identifier";
import { objectOfRow } from "../shape/members";
import { zero } from "../shape/zero";

export interface Guess {
  where: string;
  /** What to show: the body, or what the `optimistic` function returned. */
  data: unknown;
  fromBody: boolean;
  method: string;
  params: Fields;
  /** The temporary id for this field of the new row with this index in the data. */
  idOfNewRow(cell: Cell, field: string, index: number): unknown;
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
  return nameRow(destination, { ...(named.value as Fields), ...fieldsOfId(cell.identifier!, urlRow!.id) }, where);
}

function guessRow(cell: Cell, given: unknown, index: number, { idOfNewRow, params, where }: Guess): Fields {
  const { identifier = [], definition } = cell;
  // Of an id of several fields, the URL may give some.
  const inUrl = isList(identifier) ? filterFields(params, (_, name) => identifier.includes(name)) : {};
  const fields = { ...inUrl, ...knownFields(cell, given) };
  const row = { ...(zero(objectOfRow(definition.shape, fields)) as Fields), ...fields };

  const missing = toList(identifier).filter((field) => fields[field] == null);
  if (missing.length > 1) {
    const problem = `a row cannot be shown before its reply without ${nameOfIdentifier(missing)}.`;
    throw new ActionCommitError(at(where, problem, EXPLAINS && "Give all but one of them in the body."));
  }
  return missing.length ? { ...row, [missing[0]!]: idOfNewRow(cell, missing[0]!, index) } : row;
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
