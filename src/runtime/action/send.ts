import { defined, filterFields, mapFields } from "../data/fields";
import { merge } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { log, observe } from "../diagnostics/log";
import type { Outcome } from "../http/attempt";
import { type ApiRequest, type ApiResponse, type HeadersInput, mergeHeaders } from "../http/message";
import { watchRefresh } from "../http/refresh";
import { type Retry, sendWithRetries } from "../http/retry";
import { joinUrl, originOf } from "../http/url";
import { resolveOption } from "./cache";
import type { Run } from "./context";
import type { ScopeActionConfig } from "./options";
import { type Draft, endpointOf } from "./request";

/** Credentials go to the endpoint's origin, or to the app itself when there is no endpoint. */
function isTrusted(url: string, config: ScopeActionConfig): boolean {
  return originOf(url) === originOf(joinUrl(endpointOf(config), ""));
}

/** Runs for each exchange, so that the repeat after a 401 has the new token, wherever it comes from. */
async function withCredentials({ action: { store, definition }, call }: Run, given: ApiRequest): Promise<ApiRequest> {
  const { scope } = store;
  const config = scope.config.action;
  const {
    headers: fixed,
    serverHeaders,
    getHeaders,
    query = {},
  } = isTrusted(given.url, config) ? config : ({} as ScopeActionConfig);
  const own = resolveOption<HeadersInput>(store, definition.options.headers);
  const headers = mergeHeaders(fixed, SERVER && serverHeaders, getHeaders && (await scope.enter(getHeaders)));
  const merged = {
    ...given,
    headers: mergeHeaders(headers, own, call.headers),
    query: { ...merge(query, given.query, true) },
  };
  const request = call.transformer?.request?.(merged) ?? merged;
  if (isTrusted(request.url, config)) return request;
  // The transformer may have aimed it at another origin.
  return {
    ...request,
    headers: filterFields(request.headers, (value, name) => headers[name.toLowerCase()] !== value),
    query: mapFields(request.query, (value, name) => (Object.hasOwn(query, name) ? given.query[name] : value)),
  };
}

/** A count meant for the whole app must not send an order twice. */
function configuredRetry({ retry }: ScopeActionConfig, method: string): Retry | undefined {
  return /^P[OA]/.test(method) && !(typeof retry === "object" && retry.when) ? 0 : retry;
}

async function exchange(run: Run, draft: Draft): Promise<Outcome & { request: ApiRequest }> {
  const { action, call, signal } = run;
  const { where } = action;
  const { scope } = action.store;
  const { options } = action.definition;
  const config = scope.config.action;
  const request = { ...(await withCredentials(run, draft.request)), signal };
  const label = `${request.method} ${draft.path.replace(/^(?:\w+:)?\/\/[^/]*|\?.*/g, "")}`;
  const { pre, post } = options.hooks ?? {};

  if (pre) await observe(scope, where, () => scope.enter(() => pre({ request })));
  log(scope, "debug", at(where, label));
  const outcome: Outcome = await sendWithRetries(
    request,
    { ...config, ...defined(options), ...defined(call), where, label, transport: scope.transport },
    call.retry ?? options.retry ?? configuredRetry(config, request.method),
    // A cancelled call gets its `post` hook too.
  ).catch((error: Error) => ({ error }));
  const { error, response } = outcome;
  if (post) {
    await observe(scope, where, () =>
      scope.enter(() => post(error ? { request: { ...request, error } } : { request, response })),
    );
  }
  return { ...outcome, request };
}

/** Sends the request, and once more if `onUnauthorized` has renewed the credentials after a 401. */
export async function send(run: Run, draft: Draft): Promise<{ request: ApiRequest; response: ApiResponse }> {
  const { signal } = run;
  const { scope } = run.action.store;
  const config = scope.config.action;
  const renewed = watchRefresh(scope.refresh, signal);
  let outcome = await exchange(run, draft);

  const { onUnauthorized } = config;
  if (outcome.error?.status === 401 && onUnauthorized && isTrusted(outcome.request.url, config)) {
    const refused = outcome.error;
    const again = await renewed(() => scope.enter(onUnauthorized)).catch((cause: unknown) => {
      throw Object.assign(refused, { cause });
    });
    if (again) outcome = await exchange(run, draft);
  }
  if (outcome.error) throw outcome.error;
  return { request: outcome.request, response: outcome.response! };
}
