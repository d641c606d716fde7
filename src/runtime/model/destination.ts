import { type Fields, filterFields, isPlain, own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, at } from "../diagnostics/errors";
import type { UrlRow } from "../http/url";
import { objectOf } from "../shape/members";
import { type Cell, confirmedValue } from "./cell";
import { type Change, requireIdentifier } from "./change";
import { rowsIn } from "./changed-rows";
import type { Write } from "./commit";
import { idKey, rowWithId } from "./row-index";

/** Where a request's data goes: a write that has no value yet. */
export interface Destination extends Write {
  /** The row that the URL names. */
  urlRow?: UrlRow;
}

/** The fields of a body that the model knows. */
export function knownFields(cell: Cell, body: unknown): Fields {
  if (!isPlain(body)) return {};
  const { shape, catchall } = objectOf(cell.definition.shape).def;
  return filterFields(body, (value, key) => value !== undefined && (catchall || own(shape, key)));
}

/** True when the change is to a record model as a whole, and not to one of its lists. */
export function writesToRecord({ cell, change }: Write): boolean {
  return cell.kind === "record" && change.key === undefined;
}

/** True when the URL's parameter is another field of the row than its identifier, as in `/users/:email`. */
function urlNamesOtherField({ cell, change }: Destination, { param, id }: UrlRow, value: Fields): boolean {
  const field = cell.identifier!;
  const held =
    cell.kind === "one" ? undefined : rowWithId(rowsIn(confirmedValue(cell), change.key), field, value[field]);
  return param !== field && idKey(own({ ...held, ...value }, param)) === idKey(id);
}

/** The URL's id, when a patch has another and thereby renames that row. */
function formerIdOf(destination: Destination, value: Fields): unknown {
  const { cell, change, urlRow } = destination;
  const { identifier = "" } = cell;
  const goesByIdentifier = change.mode === "patch" && (change.options?.by ?? identifier) === identifier;
  if (!goesByIdentifier || !urlRow?.endsPath || value[identifier] == null) return;
  const isSameId = idKey(value[identifier]) === idKey(urlRow.id);
  return isSameId || urlNamesOtherField(destination, urlRow, value) ? undefined : urlRow.id;
}

/** Gives a PATCH or a REMOVE its row: the value's own identifier, else the URL's. */
export function nameRow(destination: Destination, value: Fields, where: string): Change {
  const { cell, change, urlRow } = destination;
  const formerId = formerIdOf(destination, value);
  if (cell.kind === "one") {
    return { ...change, value, formerId, id: cell.identifier && (value[cell.identifier] ?? urlRow?.id) };
  }
  const by = requireIdentifier(
    EXPLAINS ? { ...cell, where } : cell,
    change.mode === "patch" ? change.options?.by : undefined,
  );
  const id = value[by] ?? urlRow?.id;
  if (id == null) {
    const problem = `no row to ${change.mode}: the reply has no "${by}" and the URL no parameter.`;
    throw new ActionCommitError(at(where, problem, EXPLAINS && `Return { ${by} } from transform.`));
  }
  return { ...change, formerId, value: { ...(change.mode === "patch" && value), [by]: id } };
}

/** The same for several rows. Each must name itself, since the URL can name only one. */
export function nameRows(destination: Destination, rows: readonly Fields[], where: string): Change {
  const withoutUrl = { ...destination, urlRow: undefined };
  return { ...destination.change, value: rows.map((row) => nameRow(withoutUrl, row, where).value) };
}
