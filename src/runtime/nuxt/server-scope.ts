import { wordsOf } from "../data/fields";
import { concealError } from "../scope/conceal";
import type { StoresConfig } from "../scope/config";
import { configureScope, type Scope } from "../scope/scope";
import type { RequestEvent } from "./adapter/event";
import { currentHost } from "./host";
import type { ProxyRule } from "./request";
import { createTransport } from "./transport";

export interface ServerConfig {
  public: { shapestore?: unknown };
  shapestore?: unknown;
  nitro?: unknown;
}

/** Gives a scope on the server the module's public and private config, and a way to the app's own routes. */
export function prepareServerScope(scope: Scope, config: ServerConfig, event?: RequestEvent): Scope {
  const { routeRules = {} } = (config.nitro ?? {}) as { routeRules?: Record<string, { proxy?: ProxyRule | string }> };
  scope.onNuxtServer = true;
  scope.proxies = Object.values(routeRules).flatMap(
    ({ proxy }) => (typeof proxy === "string" ? { to: proxy } : proxy) || [],
  );
  scope.conceal = (error) => concealError(scope, error);
  scope.transport = createTransport(scope, event);
  configureScope(scope, { action: { fetch: currentHost().fetch() } });
  for (const part of [config.public.shapestore, config.shapestore]) configureScope(scope, (part ?? {}) as StoresConfig);
  scope.config.action.forwardCookiesTo = wordsOf(scope.config.action.forwardCookiesTo);
  return scope;
}
