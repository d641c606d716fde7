import { AsyncLocalStorage } from "node:async_hooks";
import { wordsOf } from "../data/fields";
import { checkConfig } from "../scope/check-config";
import type { StoresConfig } from "../scope/config";
import { REQUEST } from "../scope/current";
import { bodyForPage } from "../scope/error-body";
import { lookup } from "../scope/lookup";
import { createScope, type Scope } from "../scope/scope";
import { anonymousEvent, type RequestEvent } from "./adapter/event";
import { HOST, type Host } from "./host";
import { prepareServerScope, type ServerConfig } from "./server-scope";
import { removeVisitor, sharingByRules, sharingOf } from "./sharing";

// What the adapters of Nitro 2 and Nitro 3 have in common.

/** The running request. Where a runtime lacks this class, Nitro puts in one that forgets at the first `await`. */
export const requests = new AsyncLocalStorage<{ event?: RequestEvent }>();

export function runningEvent(): RequestEvent | undefined {
  return requests.getStore()?.event;
}

/** Runs a cached function in a request of nobody's, since its result goes to every visitor. */
function runAnonymously<Result>(fn: () => Result): Result {
  return requests.run({ event: anonymousEvent() }, fn);
}

/** Lets stores find their scope by the running request. */
export function provideScopes(host: Host, configOf: (event?: RequestEvent) => ServerConfig): void {
  Object.assign(globalThis, {
    [HOST]: host,
    [REQUEST]: runningEvent,
    [Symbol.for("shapestore.anonymous")]: runAnonymously,
  });
  lookup.prepare = (scope) => prepareServerScope(scope, configOf());
  lookup.nitro = () => {
    const event = runningEvent();
    if (!event) return;
    // A cached handler answers other visitors too, so it must not get the scope that middleware has used for this one.
    const slot = sharingOf(event) ? "shapestoreCached" : "shapestoreRoute";
    event.context[slot] ??= prepareServerScope(createScope(), configOf(event), event);
    return event.context[slot] as Scope;
  };
}

/** The environment can change any option of a built app. A bad one stops the server, and not each visitor's request. */
export function checkServerConfig(config: ServerConfig): void {
  const source = "the runtime config, or a NUXT_ variable that sets it";
  const { action } = (config.shapestore ?? {}) as StoresConfig;
  checkConfig(config.public.shapestore, source);
  checkConfig({ action: { ...action, forwardCookiesTo: wordsOf(action?.forwardCookiesTo) } }, source);
}

/** A store's error that a route throws on takes the API's body along, and Nuxt 3 shows it even if it was not caught. */
export function prepareErrorPage(error: Error & { statusCode?: number; data?: unknown }, event?: RequestEvent): void {
  if (error.data && error.message.startsWith("[shapestore]")) error.data = bodyForPage(error.statusCode, error.data);
  // Nuxt renders the error page with the failed request's headers, and a CDN may keep it. Nitro's own cache does not.
  const sharing = event && !event.context.cache && sharingByRules(event);
  if (sharing) removeVisitor(event, sharing);
}
