import type { ZodType } from "zod";
import { defined, type Fields, filterFields, isList, isPlain } from "../data/fields";
import { copy } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { type ApiRequest, type HeadersInput, isRead, mergeHeaders } from "../http/message";
import { fillParams, joinUrl } from "../http/url";
import { encode, encodeInput, fillDefaults } from "../shape/encode";
import { resolveOption } from "./cache";
import type { ActionState } from "./context";
import type { ScopeActionConfig, Call } from "./options";

export interface Draft {
  /** Without the configured headers and query, which go by the final URL. */
  request: ApiRequest;
  /** The URL as the definition gives it, and with its parameters filled in. */
  template: string;
  path: string;
  /** The body in output values, as the caller gave it. */
  body: unknown;
  params: Fields;
  /** Headers that the request or the call removed. */
  removed: string[];
}

export function endpointOf(config: ScopeActionConfig): string {
  return (SERVER && config.serverEndpoint) || config.endpoint || "";
}

/** Merges the definition and the call, and checks both. It throws before anything is shown or sent. */
export function buildRequest(
  action: ActionState,
  call: Call & { input?: ZodType },
  signal: AbortSignal,
  params: Fields = call.params ?? {},
): Draft {
  const {
    store,
    where,
    definition: { options, commits },
  } = action;
  const method = action.definition.method!;
  const config = store.scope.config.action;
  const template = resolveOption<string>(store, options.url)!;
  const path = fillParams(template, params, where);

  const query = { ...resolveOption<Fields>(store, options.query), ...call.query };
  const input = call.input ?? options.input;
  const base = resolveOption(store, options.body);
  let body = copy(
    isPlain(base) && isPlain(call.body)
      ? { ...base, ...defined(call.body) }
      : call.body === undefined
        ? base
        : call.body,
  );
  let wire: unknown;
  if (isRead(method)) body = undefined;
  else if (input) wire = encodeInput((body = fillDefaults(body, input)), input, where);
  else {
    const shape = commits[0] && store.cells[commits[0].model]!.definition.shape;
    wire = isList(body) ? body.map((row) => encode(row, shape, where)) : encode(body, shape, where);
  }

  const headers = [resolveOption<HeadersInput>(store, options.headers), call.headers];
  const request: ApiRequest = {
    method,
    signal,
    url: joinUrl(options.endpoint ?? endpointOf(config), path),
    headers: mergeHeaders(...headers),
    query: (options.queryInput
      ? encodeInput(fillDefaults(query, options.queryInput), options.queryInput, where)
      : encode(query, undefined, where)) as Fields,
    body: wire,
    timeout: call.timeout ?? resolveOption(store, options.timeout) ?? config.timeout ?? (SERVER ? 30_000 : undefined),
  };
  const removed = headers.flatMap((given) =>
    isPlain(given) ? Object.keys(filterFields(given, (value) => value === null)) : [],
  );
  return { request, template, path, body, params, removed };
}
