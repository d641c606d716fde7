import { type Fields, isList, isPlain, mapFields } from "../data/fields";
import { equal } from "../data/immutable";
import { messageOf } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import { describe } from "../shape/describe";
import { lenientOf } from "../shape/lenient";
import { checkOutput } from "../shape/output";

interface Checked {
  /** What fits: a list keeps its other rows when one does not. Absent when nothing does. */
  value?: unknown;
  /** The first reason why something was left out. */
  problem?: string;
}

/**
 * Checks a value that was in a model before, stored or hot-reloaded, against the model as it is now. `added` holds
 * values for fields that its rows cannot have yet. `fitting` has the rows that are known to fit, and gets those that do.
 */
export function checkValue(cell: Cell, value: unknown, added?: Fields, fitting?: WeakSet<object>): Checked {
  const { options, storedShape, shape } = cell.definition;
  const schema = cell.isLenient ? lenientOf(storedShape ?? shape) : (storedShape ?? shape);
  let problem: string | undefined;

  function refuse(reason: string): undefined {
    problem ??= reason;
  }

  function checkRow(row: unknown, place = ""): unknown {
    if (fitting?.has(row as object)) return row;
    try {
      const checked = checkOutput(schema, added && isPlain(row) ? { ...added, ...row } : row);
      if (!fitting || !equal(checked, row)) return checked;
      fitting.add(row as object);
      return row;
    } catch (error) {
      return refuse(place + messageOf(error));
    }
  }
  function checkRows(rows: unknown): unknown {
    if (!isList(rows)) return refuse(`it is ${describe(rows)}, expected a list.`);
    return rows.map((row, index) => checkRow(row, `row ${index}: `)).filter(Boolean);
  }
  function check(): unknown {
    if (cell.kind === "one") return value === null && options.nullable ? null : checkRow(value);
    if (cell.kind === "list") return checkRows(value);
    if (!isPlain(value)) return refuse(`it is ${describe(value)}, expected an object of lists.`);
    return mapFields(value, (rows) => checkRows(rows) ?? []);
  }

  // A model's own default is checked by types alone.
  return equal(value, cell.initial()) ? { value } : { value: check(), problem };
}
