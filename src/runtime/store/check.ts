import { isList, isPlain, mapFields } from "../data/fields";
import { equal } from "../data/immutable";
import type { Cell } from "../model/cell";
import { describe } from "../shape/describe";
import { checkOutput } from "../shape/output";

/** Checks a value that was in a model before, stored or hot-reloaded, against the model as it is now. Throws the reason. */
export function checkValue(cell: Cell, value: unknown): unknown {
  const { shape, options } = cell.definition;
  const refuse = (found: unknown, expected: string): never => {
    throw new Error(`it is ${describe(found)}, expected ${expected}.`);
  };
  const rows = (list: unknown): unknown =>
    isList(list) ? list.map((row) => checkOutput(shape, row)) : refuse(list, "a list");
  if (equal(value, cell.initial())) return value;
  if (cell.kind === "one") return value === null && options.nullable ? null : checkOutput(shape, value);
  return cell.kind === "list"
    ? rows(value)
    : isPlain(value)
      ? mapFields(value, rows)
      : refuse(value, "an object of lists");
}
