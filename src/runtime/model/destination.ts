import { type Fields, filterFields, isPlain, own, toList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, at } from "../diagnostics/errors";
import type { UrlRow } from "../http/url";
import { objectOf } from "../shape/members";
import { type Cell, confirmedValue } from "./cell";
import { type Change, requireIdentifier } from "./change";
import { rowsIn } from "./changed-rows";
import type { Write } from "./commit";
import { fieldsOfId, type Identifier, idOf, isIdField, isSameId, nameOfIdentifier } from "./identifier";
import { rowWithId } from "./row-index";

/** Where a request's data goes: a write that has no value yet. */
export interface Destination extends Write {
  /** The row that the URL names. */
  urlRow?: UrlRow;
}

/** The row that a URL names in this model. An id of several fields is in the parameters that have their names. */
export function urlRowIn({ identifier }: Cell, urlRow: UrlRow | undefined, params: Fields): UrlRow | undefined {
  // A resource has named its row already.
  if (typeof identifier !== "object" || isPlain(urlRow?.id)) return urlRow;
  const id = idOf(params, identifier);
  const param = urlRow?.param ?? identifier[0]!;
  return id == null ? undefined : { param, id, endsPath: !!urlRow?.endsPath && identifier.includes(param) };
}

/** The parameters of the same request, for the row with another id. */
export function paramsForId(params: Fields, { param }: UrlRow, id: unknown): Fields {
  return { ...params, ...(isPlain(id) ? id : { [param]: id }) };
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
    cell.kind === "one" ? undefined : rowWithId(rowsIn(confirmedValue(cell), change.key), field, idOf(value, field));
  return !isIdField(field, param) && isSameId(own({ ...held, ...value }, param), id);
}

/** A value's own id, else the URL's. Of several fields, the URL gives those that the value lacks. */
function idNamedBy(value: Fields, identifier: Identifier, urlRow: UrlRow | undefined): unknown {
  if (typeof identifier === "string") return value[identifier] ?? urlRow?.id;
  return idOf({ ...(urlRow?.id as Fields | undefined), ...value }, identifier);
}

/** The URL's id, when a patch has another and thereby renames that row. */
function formerIdOf(destination: Destination, value: Fields): unknown {
  const { cell, change, urlRow } = destination;
  const { identifier = "" } = cell;
  const id = idNamedBy(value, identifier, urlRow);
  const goesByIdentifier = change.mode === "patch" && (change.options?.by ?? identifier) === identifier;
  if (!goesByIdentifier || !urlRow?.endsPath || id == null) return;
  return isSameId(id, urlRow.id) || urlNamesOtherField(destination, urlRow, value) ? undefined : urlRow.id;
}

/** Gives a PATCH or a REMOVE its row: the value's own identifier, else the URL's. */
export function nameRow(destination: Destination, value: Fields, where: string): Change {
  const { cell, change, urlRow } = destination;
  const formerId = formerIdOf(destination, value);
  if (cell.kind === "one") {
    return { ...change, value, formerId, id: cell.identifier && idNamedBy(value, cell.identifier, urlRow) };
  }
  const by = requireIdentifier(
    EXPLAINS ? { ...cell, where } : cell,
    change.mode === "patch" ? change.options?.by : undefined,
  );
  const id = idNamedBy(value, by, urlRow);
  if (id == null) {
    const problem = `no row to ${change.mode}: the reply has no ${nameOfIdentifier(by)} and the URL no parameter.`;
    throw new ActionCommitError(at(where, problem, EXPLAINS && `Return { ${toList(by).join(", ")} } from transform.`));
  }
  return { ...change, formerId, value: { ...(change.mode === "patch" && value), ...fieldsOfId(by, id) } };
}

/** The same for several rows. Each must name itself, since the URL can name only one. */
export function nameRows(destination: Destination, rows: readonly Fields[], where: string): Change {
  const withoutUrl = { ...destination, urlRow: undefined };
  return { ...destination.change, value: rows.map((row) => nameRow(withoutUrl, row, where).value) };
}
