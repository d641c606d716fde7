import { defined, filterFields, mapFields } from "../data/fields";
import { merge } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { type ActionError, at } from "../diagnostics/errors";
import { log, observe } from "../diagnostics/log";
import type { Outcome } from "../http/attempt";
import { type ApiRequest, mergeHeaders, withTextBody } from "../http/message";
import { watchRefresh } from "../http/refresh";
import { type Retry, sendWithRetries } from "../http/retry";
import { joinUrl, originOf, pathOf } from "../http/url";
import type { ActionScope, Exchange, Run } from "./context";
import { ownHeaders, variantOf } from "./headers";
import type { ScopeActionConfig } from "./options";
import { endpointOf, type PreparedRequest } from "./request";
import { rememberCredentials } from "./sent-credentials";

/** Credentials go to the endpoint's origin, or to the app itself when there is no endpoint. */
export function isTrusted(url: string, config: ScopeActionConfig): boolean {
  return originOf(url) === originOf(joinUrl(endpointOf(config), ""));
}

/** The configured headers and query, for a URL that may have them. */
export function credentialsFor(url: string, config: ScopeActionConfig): ScopeActionConfig {
  return isTrusted(url, config) ? config : {};
}

/** Who sends a request. A resource's extra requests have no reply of their own. */
export type Sender = Pick<Run, "action" | "call" | "signal"> & Partial<Pick<Run, "reply">>;

/** Runs for each exchange, so that the repeat after a 401 has the new token, wherever it comes from. */
async function withCredentials({ action, call, reply }: Sender, given: ApiRequest): Promise<ApiRequest> {
  const { scope } = action.store;
  const config = scope.config.action;
  const { headers: fixed, serverHeaders, getHeaders, query = {} } = credentialsFor(given.url, config);
  const own = ownHeaders(action, call);
  const dynamic = getHeaders && (await scope.enter(getHeaders));
  if (reply) reply.variant = variantOf(action, call, mergeHeaders(fixed, dynamic, ...own));

  const headers = mergeHeaders(fixed, SERVER && serverHeaders, dynamic);
  const merged = { ...given, headers: mergeHeaders(headers, ...own), query: { ...merge(query, given.query, true) } };
  const request = call.transformer?.request?.(merged) ?? merged;
  if (isTrusted(request.url, config)) return request;
  // The transformer may have turned it to another origin.
  return {
    ...request,
    headers: filterFields(request.headers, (value, name) => headers[name.toLowerCase()] !== value),
    query: mapFields(request.query, (value, name) => (Object.hasOwn(query, name) ? given.query[name] : value)),
  };
}

/** A count meant for the whole app must not send an order twice. */
function configuredRetry({ retry }: ScopeActionConfig, method: string): Retry | undefined {
  const repeatIsUnsafe = method === "POST" || method === "PATCH";
  const choosesFailures = typeof retry === "object" && retry.when;
  return repeatIsUnsafe && !choosesFailures ? 0 : retry;
}

async function sendOnce(sender: Sender, prepared: PreparedRequest): Promise<Outcome & { request: ApiRequest }> {
  const { action, call, signal } = sender;
  const { where } = action;
  const { scope } = action.store;
  const { options } = action.definition;
  const config = scope.config.action;
  const request = { ...(await withCredentials(sender, prepared.request)), signal };
  const label = `${request.method} ${pathOf(prepared.path)}`;
  const { pre, post } = options.hooks ?? {};

  if (pre) await observe(scope, where, () => scope.enter(() => pre({ request })));
  if (call.guard) await call.guard();
  if (SERVER) rememberCredentials(scope, Object.entries(request.headers));
  log(scope, "debug", at(where, label));
  const outcome: Outcome = await sendWithRetries(
    withTextBody(request, !!options.input && request.body === prepared.request.body),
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

/** Whether an error says that the credentials are missing, or have run out. */
export function isUnauthorized({ config }: ActionScope, error: unknown): boolean {
  const { unauthorized = [401] } = config.action;
  return unauthorized.includes((error as ActionError | undefined)?.status ?? 0);
}

/** Sends the request, and once more if it was unauthorized and `onUnauthorized` has renewed the credentials. */
export async function sendWithRenewal(sender: Sender, prepared: PreparedRequest, mayRenew = true): Promise<Exchange> {
  const { scope } = sender.action.store;
  const config = scope.config.action;
  const { onUnauthorized } = config;
  const renewed = watchRefresh(scope.refresh, sender.signal);
  let outcome = await sendOnce(sender, prepared);

  const refusal = outcome.error;
  const isRenewable = refusal && isUnauthorized(scope, refusal) && isTrusted(outcome.request.url, config);
  if (onUnauthorized && mayRenew && isRenewable) {
    const again = await renewed(() => scope.enter(onUnauthorized)).catch((cause: unknown) => {
      throw Object.assign(refusal, { cause });
    });
    if (again) outcome = await sendOnce(sender, prepared);
  }
  const { error, request, response } = outcome;
  if (error) throw error;
  return { request, response: response!, empty: response!.status === 304 };
}

/** The way of every request to the network. */
export function send(sender: Sender, prepared: PreparedRequest): Promise<Exchange> {
  return (sender.action.store.scope.send ?? sendWithRenewal)(sender, prepared);
}
