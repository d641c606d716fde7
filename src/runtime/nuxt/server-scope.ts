import type { FetchInstance } from "../http/attempt";
import type { StoresConfig } from "../scope/config";
import { configureScope, type Scope } from "../scope/scope";
import { createTransport, type RequestEvent } from "./transport";

export interface ServerConfig {
  public: { shapestore?: unknown };
  shapestore?: unknown;
}

/** Gives a scope on the server the module's public and private config, and a way to the app's own routes. */
export function prepareServerScope(scope: Scope, config: ServerConfig, event?: RequestEvent): Scope {
  scope.onNuxtServer = true;
  scope.transport = createTransport(event, () => scope.config.action.forwardCookiesTo ?? []);
  configureScope(scope, { action: { fetch: (globalThis as unknown as { $fetch: FetchInstance }).$fetch } });
  for (const part of [config.public.shapestore, config.shapestore]) configureScope(scope, (part ?? {}) as StoresConfig);
  return scope;
}
