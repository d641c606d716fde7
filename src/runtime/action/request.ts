import { unref } from "vue";
import type { ZodType } from "zod";
import { defined, type Fields, filterFields, isList, isPlain, mapFields } from "../data/fields";
import { copy, merge } from "../data/immutable";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { type ActionApiMethod, type ApiRequest, isRead } from "../http/message";
import { hasFile } from "../http/multipart";
import { fillParams, joinUrl, type UrlRow, urlRowOf } from "../http/url";
import type { TemporaryId } from "../optimistic/context";
import { withRealIds } from "../optimistic/temporary-ids";
import { decode } from "../shape/decode";
import { encode, encodeInput, fillDefaults } from "../shape/encode";
import { objectOfRow, objectsIn } from "../shape/members";
import { knownKeys } from "../shape/schema";
import type { ActionState, ActionStore, Run } from "./context";
import { findUnsayable, unsayableError } from "./multipart";
import type { ScopeActionConfig } from "./options";

/** A call merged with its definition, checked and encoded. */
export interface PreparedRequest {
  /** Without headers, which are read as it is sent, and without the configured query, which goes by the final URL. */
  request: ApiRequest;
  /** The definition's URL with its parameters filled in. */
  path: string;
  urlRow?: UrlRow;
  /** What the call gave, as it was at the time. The body is in output values. */
  params: Fields;
  query?: Fields;
  body: unknown;
  /** The temporary ids in it that have no real one yet. With any, the request has no body or query and cannot go. */
  unresolved: TemporaryId[];
}

export function endpointOf(config: ScopeActionConfig): string {
  return (SERVER && config.serverEndpoint) || config.endpoint || "";
}

/** Reads a request option: a value, a ref, or a function of the views. */
export function resolveOption<Value>(store: ActionStore, option: unknown): Value | undefined {
  if (typeof option !== "function") return unref(option) as Value;
  return store.scope.run(() => (option as (view: unknown) => Value)(store.views));
}

/** The call's value over the definition's. Plain objects merge at any depth. */
function overlay(base: unknown, given: unknown): unknown {
  if (isPlain(base) && isPlain(given)) return merge(base, defined(given), true);
  return given === undefined ? base : given;
}

/** The fields that a resource's route adds to each body, and that are none of the row's. The input would drop them. */
function fieldsOfRoute({ store, where, definition }: ActionState, input: ZodType): Fields {
  const added = definition.plugin && resolveOption(store, definition.options.body);
  if (!isPlain(added)) return {};
  const known = [input, store.cells.rows!.definition.shape].flatMap((schema) => objectsIn(schema)).flatMap(knownKeys);
  return encode(
    filterFields(added, (_, key) => !known.includes(key)),
    undefined,
    where,
  ) as Fields;
}

/** A body goes by its declared input, else by the shape of the first commit's model. */
function encodeBody(action: ActionState, body: unknown, input: ZodType | undefined): unknown {
  const { store, where, definition } = action;
  const [first] = definition.commits;
  const cell = first && store.cells[first.model]!;
  const schema = input ?? cell?.definition.shape;
  const encodeRows = (rows: unknown): unknown =>
    isList(rows) ? rows.map(encodeRows) : encode(rows, schema && objectOfRow(schema, rows), where);
  const isRecord = cell?.kind === "record" && first!.key === undefined;
  const encodeByModel = (): unknown =>
    isRecord && isPlain(body) && Object.values(body).every(isList) ? mapFields(body, encodeRows) : encodeRows(body);
  const encoded = input ? encodeInput(body, input, where) : encodeByModel();
  const wire = input && isPlain(encoded) ? { ...fieldsOfRoute(action, input), ...encoded } : encoded;

  // A resource sends what multipart cannot say in a second request.
  const unsayable = !definition.plugin?.send && hasFile(wire) && findUnsayable(decode(schema, wire, {}), schema);
  if (unsayable) throw unsayableError(where, unsayable);
  return wire;
}

function encodeQuery({ store, where, definition: { options } }: ActionState, given: Fields | undefined): Fields {
  const { queryInput } = options;
  const query = overlay(resolveOption(store, options.query), given) ?? {};
  if (hasFile(query)) throw new ShapeError(at(where, "a query has a file.", EXPLAINS && "Put it into the body."));
  return (
    queryInput ? encodeInput(fillDefaults(query, queryInput), queryInput, where) : encode(query, undefined, where)
  ) as Fields;
}

/** Merges the definition and the call, and checks both. It throws before anything is shown or sent. */
export function prepareRequest(
  { action, call, signal }: Pick<Run, "action" | "call" | "signal">,
  method: ActionApiMethod = action.definition.method!,
): PreparedRequest {
  const { store, where, definition } = action;
  const { options } = definition;
  const { scope } = store;
  const config = scope.config.action;
  // `FormData` goes as it is.
  const input = call.body instanceof FormData ? undefined : (call.input ?? options.input);

  const unresolved: TemporaryId[] = [];
  const given = { params: call.params ?? {}, query: call.query, body: call.body };
  const { params, query, body: callBody } = withRealIds(scope, given, unresolved);
  const pattern = { url: resolveOption<string>(store, options.url)!, template: options.template };
  const path = fillParams(pattern, params, where);
  const merged = isRead(method) ? undefined : copy(overlay(resolveOption(store, options.body), callBody));
  const body = input && !isRead(method) ? fillDefaults(merged, input) : merged;

  const request: ApiRequest = {
    method,
    signal,
    url: joinUrl(options.endpoint ?? endpointOf(config), path),
    headers: {},
    query: {},
    timeout: call.timeout ?? resolveOption(store, options.timeout) ?? config.timeout ?? (SERVER ? 30_000 : undefined),
  };
  // A temporary id need not pass the checks of a real one, so those wait for it.
  if (!unresolved.length) {
    if (!isRead(method)) request.body = encodeBody(action, body, input);
    request.query = encodeQuery(action, query);
  }
  return {
    request,
    path,
    urlRow: urlRowOf(pattern, params),
    params: { ...params },
    query: copy(query),
    body,
    unresolved,
  };
}
