import type { ZodType } from "zod";
import { defined, type Fields, isList, isPlain, mapFields } from "../data/fields";
import { copy, merge } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { type ApiRequest, isRead } from "../http/message";
import { fillParams, joinUrl } from "../http/url";
import { encode, encodeInput, fillDefaults } from "../shape/encode";
import { resolveOption } from "./cache";
import type { ActionState } from "./context";
import type { Call, ScopeActionConfig } from "./options";

export interface Draft {
  /** Without headers, which are read as it is sent, and without the configured query, which goes by the final URL. */
  request: ApiRequest;
  /** The URL as the definition gives it, and with its parameters filled in. */
  template: string;
  path: string;
  /** The body in output values, as the caller gave it. */
  body: unknown;
  params: Fields;
}

export function endpointOf(config: ScopeActionConfig): string {
  return (SERVER && config.serverEndpoint) || config.endpoint || "";
}

/** The call's value over the definition's. Plain objects merge at any depth. */
function overlay(base: unknown, given: unknown): unknown {
  return isPlain(base) && isPlain(given) ? merge(base, defined(given), true) : given === undefined ? base : given;
}

/** Merges the definition and the call, and checks both. It throws before anything is shown or sent. */
export function buildRequest(
  action: ActionState,
  call: Call & { input?: ZodType },
  signal: AbortSignal,
  params: Fields = call.params ?? {},
): Draft {
  const { store, where } = action;
  const { options, commits } = action.definition;
  const method = action.definition.method!;
  const config = store.scope.config.action;
  const template = resolveOption<string>(store, options.url)!;
  const path = fillParams(template, params, where);

  const query = overlay(resolveOption(store, options.query), call.query) ?? {};
  const input = call.input ?? options.input;
  let body = copy(overlay(resolveOption(store, options.body), call.body));
  let wire: unknown;
  if (isRead(method)) body = undefined;
  else if (input) wire = encodeInput((body = fillDefaults(body, input)), input, where);
  else {
    const [first] = commits;
    const cell = first && store.cells[first.model]!;
    const encodeRows = (rows: unknown): unknown =>
      isList(rows) ? rows.map(encodeRows) : encode(rows, cell?.definition.shape, where);
    const grouped = cell?.kind === "record" && first!.key === undefined;
    wire =
      grouped && isPlain(body) && Object.values(body).every(isList) ? mapFields(body, encodeRows) : encodeRows(body);
  }

  const request: ApiRequest = {
    method,
    signal,
    url: joinUrl(options.endpoint ?? endpointOf(config), path),
    headers: {},
    query: (options.queryInput
      ? encodeInput(fillDefaults(query, options.queryInput), options.queryInput, where)
      : encode(query, undefined, where)) as Fields,
    body: wire,
    timeout: call.timeout ?? resolveOption(store, options.timeout) ?? config.timeout ?? (SERVER ? 30_000 : undefined),
  };
  return { request, template, path, body, params };
}
