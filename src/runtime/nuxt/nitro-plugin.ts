import { AsyncLocalStorage } from "node:async_hooks";
import { defineNitroPlugin, getRouteRules, useRuntimeConfig } from "nitropack/runtime";
import { REQUEST } from "../scope/current";
import { bodyForPage } from "../scope/error-body";
import { lookup } from "../scope/lookup";
import { createScope, type Scope } from "../scope/scope";
import { refuseCutPath } from "./cut-path";
import { guardProxy } from "./proxy";
import type { RequestEvent, RouteRules } from "./request";
import { prepareServerScope, type ServerConfig } from "./server-scope";
import { removeVisitor, sharingByRules, sharingOf } from "./sharing";

type H3Event = Parameters<typeof getRouteRules>[0];

/** The running request. Where a runtime lacks this class, Nitro puts in one that forgets at the first `await`. */
const requests = new AsyncLocalStorage<RequestEvent>();

/** Runs a cached function in a request of nobody's, since its result goes to every visitor. */
function runAnonymously<Result>(fn: () => Result): Result {
  const res = { getHeader: () => undefined, setHeader: () => undefined };
  return requests.run({ context: { cache: {}, nitro: {} }, node: { req: { headers: {} }, res } }, fn);
}

// Set as the file loads, because a plugin of the app's may run before this one. Under `nuxt dev` pages have their own
// copy of the runtime, which finds the request through the global.
Object.assign(globalThis, {
  [REQUEST]: () => requests.getStore(),
  [Symbol.for("shapestore.anonymous")]: runAnonymously,
});
lookup.prepare = (scope) => prepareServerScope(scope, useRuntimeConfig() as ServerConfig);
lookup.nitro = () => {
  const event = requests.getStore();
  if (!event) return;
  // A cached handler answers other visitors too, so it must not get the scope that middleware has used for this one.
  const slot = sharingOf(event) ? "shapestoreCached" : "shapestoreRoute";
  event.context[slot] ??= prepareServerScope(
    createScope(),
    useRuntimeConfig(event as unknown as H3Event) as ServerConfig,
    event,
  );
  return event.context[slot] as Scope;
};

/** A store's error that a route throws on takes the API's body along, and Nuxt 3 shows it even if it was not caught. */
function prepareErrorPage(error: Error & { statusCode?: number; data?: unknown }, event?: RequestEvent): void {
  if (error.data && error.message.startsWith("[shapestore]")) error.data = bodyForPage(error.statusCode, error.data);
  // Nuxt renders the error page with the failed request's headers, and a CDN may keep it. Nitro's own cache does not.
  const sharing = event && !event.context.cache && sharingByRules(event);
  if (sharing) removeVisitor(event, sharing);
}

export default defineNitroPlugin(({ h3App, hooks, localFetch }) => {
  const { handler } = h3App;
  h3App.handler = Object.assign((h3Event: H3Event) => {
    const event = h3Event as unknown as RequestEvent;
    const isInProcess = "__unenv__" in event.node.req;
    if (isInProcess) event.context.shapestoreParent = requests.getStore();
    return requests.run(event, () => handler(h3Event));
  }, handler);

  hooks.hook("request", (h3Event) => {
    const event = h3Event as unknown as RequestEvent;
    guardProxy(event, getRouteRules(h3Event) as RouteRules, localFetch);
    refuseCutPath(event);
  });
  hooks.hook("error", (error, { event }) => prepareErrorPage(error, event as RequestEvent | undefined));
});
