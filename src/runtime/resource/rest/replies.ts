import {
  type ActionPlugin,
  type ActionState,
  type Exchange,
  isReadAction,
  type PlannedWrite,
  type Run,
} from "../../action/context";
import type { CommitContext } from "../../action/definition";
import type { Call, InternalCall } from "../../action/options";
import { type PreparedRequest, prepareRequest } from "../../action/request";
import { send } from "../../action/send";
import { defined, type Fields, filterFields, isList, isPlain, mapFields, toList } from "../../data/fields";
import { DEV, SERVER } from "../../diagnostics/environment";
import { at, ShapeError } from "../../diagnostics/errors";
import { mergeHeaders } from "../../http/message";
import { requireIdentifier } from "../../model/change";
import type { Write } from "../../model/commit";
import { idKey, idOf, nameOfIdentifier } from "../../model/identifier";
import type { Rows } from "../../model/row-index";
import { cacheOf, type ResourceCache } from "../cache/cache";
import type { RowsChange } from "../cache/ingest/ingest";
import { fieldsOfReply } from "../cache/merge/field-tree";
import type { Origin } from "../cache/merge/merge";
import { addressOf, idOfRow, parentOf, rowAt, setCurrent, untracked, writeTo } from "../cache/tables/tables";
import type { ResourceOptions } from "../options/options";
import type { BodyPick } from "../options/paging";
import { noteDropped } from "./dropped-fields";
import { pick } from "./paging";

/** An empty reply stays empty, and one without the envelope is left as it came, for the parser to refuse. */
export function unwrapReply(place: BodyPick | undefined, data: unknown): unknown {
  return place && data != null ? (pick(place, data) ?? data) : data;
}

/** The reply's row. An API that finds rows by a filter, as `?id=eq.7`, answers with a list of one. */
export function unwrapRow({ unwrap }: ResourceOptions, data: unknown): unknown {
  const row = unwrapReply(unwrap?.item, data);
  return isList(row) && row.length <= 1 ? row[0] : row;
}

export function writeToRows(planned: readonly PlannedWrite[]): PlannedWrite | undefined {
  return planned.find(({ cell }) => cell.key === "rows");
}

export function rowsOfWrite(write: Write | undefined): Rows {
  return toList(write?.change.value ?? []) as Rows;
}

/** The ids of the rows that a reply brought. */
export function idsOfWrite(write: Write | undefined, where: string): unknown[] {
  if (!write) return [];
  const field = requireIdentifier(write.cell);
  return rowsOfWrite(write).map((row) => {
    const id = idOf(row, field);
    if (id != null) return id;
    throw new ShapeError(
      at(where, `a row has no ${nameOfIdentifier(field)}. Check the reply, or the shape's identifier.`),
    );
  });
}

function kindOf({ change, data }: PlannedWrite, reads: boolean): Origin["kind"] {
  if (change.mode === "patch") return "patch";
  return reads && isList(data) ? "list" : "written";
}

/** Says how the rows in a reply's writes came, by which ingest merges them. */
export function withOrigin(
  { action }: Run,
  planned: readonly PlannedWrite[],
  { params }: PreparedRequest,
  details?: Partial<Origin>,
): Write[] {
  const cache = cacheOf(action.store);
  const { shape, listShape } = cache.options;
  return planned.map((write) => {
    const { cell, change, data } = write;
    const bringsRows = cell === cache.rows && ["add", "set", "patch"].includes(change.mode);
    const hasIds = rowsOfWrite(write).every((row) => idOf(row, cell.identifier) != null);
    if (!bringsRows || !hasIds || (change.options?.by ?? cell.identifier) !== cell.identifier) return write;

    const kind = change.mode === "patch" ? "patch" : (details?.kind ?? kindOf(write, isReadAction(action.definition)));
    const goesByReply = kind === "written" || (kind === "list" && !listShape);
    const fields = goesByReply ? (details?.fields ?? fieldsOfReply(shape, toList(data))) : undefined;
    noteDropped(cache, toList(data));
    if (DEV && kind !== "patch") cache.warnings!.noteStrayFields(toList(data));
    if (DEV && kind === "list") cache.warnings!.warnOfRepeatedId(rowsOfWrite(write));
    if (DEV) cache.warnings!.warnOfUselessVersion(rowsOfWrite(write)[0]);
    const origin: Origin = defined({ ...details, kind, fields, parent: parentOf(cache, params) });
    return writeTo(cache, cell, { ...change, origin } as RowsChange);
  });
}

/** Makes the row that a call's parameters name the current one. */
export function setCurrentRow(cache: ResourceCache, params: Fields | undefined): void {
  const { id } = addressOf(cache, params);
  setCurrent(cache, {
    id: isPlain(id) ? mapFields(id, idKey) : idKey(id),
    parent: parentOf(cache, params) || undefined,
  });
}

/** The row as the store shows it now; else, for a row that it does not hold, what the reply said of it. */
export function storedRow(cache: ResourceCache, write: Write | undefined, params: Fields): Fields | undefined {
  const [row] = rowsOfWrite(write);
  const address = { ...addressOf(cache, params), ...(row && { id: idOfRow(cache, row) }) };
  return rowAt(cache, cache.identity.locate(address), untracked) ?? row;
}

/** With a `listShape`, that parses each list that a read brings. */
export const shapeForLists: NonNullable<ActionPlugin["shapeFor"]> = ({ store }, cell, data) =>
  cell.key === "rows" && isList(data) ? cacheOf(store).options.listShape : undefined;

/** The headers of a call, for a read that is made on its behalf. Conditions and body types are the write's alone. */
export function headersForRead({ headers }: Call): Record<string, string> {
  return filterFields(mergeHeaders(headers), (_, name) => !/^(?:if-|content-|idempotency-)/.test(name));
}

/** The call that reads a write's row, past the browser's cache. A locale or a tenant in the query says which is meant. */
export function readFor(call: InternalCall, params: Fields): InternalCall {
  const { query, timeout, credentials, guard } = call;
  const cache = SERVER ? undefined : "no-store";
  return { params, query, timeout, credentials, guard, cache, headers: headersForRead(call) };
}

/** Fetches a row for a write, past every cache, and commits nothing. It returns the row as the wire has it. */
export async function fetchRow({ action, call, signal }: Run, params: Fields, url?: string): Promise<unknown> {
  const get = action.store.actions.get ?? action;
  // A `Location` has its own query.
  const read = { ...readFor(call, params), ...(url && { query: undefined }) };
  const definition = url
    ? { ...get.definition, method: "GET" as const, options: { ...get.definition.options, url: "" } }
    : get.definition;
  const sender = { action: { ...get, definition, where: action.where }, call: read, signal };
  const prepared = prepareRequest(sender);
  const { response } = await send(sender, url ? { ...prepared, request: { ...prepared.request, url } } : prepared);
  return rowInReply(get, { request: prepared.request, response }, params);
}

/** The row in an action's reply, as the wire has it. */
export function rowInReply(action: ActionState, { request, response, unwrapped }: Exchange, params: Fields): unknown {
  const commit = action.definition.commits.find(({ model }) => model === "rows");
  const context = { request, params, view: action.store.views } as CommitContext;
  return commit?.transform && !unwrapped ? commit.transform(response.data, context) : response.data;
}
