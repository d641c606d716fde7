import { ofetch } from "ofetch";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { checkConfig } from "./check-config";
import type { StoresConfig } from "./config";
import { lookup } from "./lookup";
import { activeScope, configureScope, createScope, type Scope } from "./scope";

/** Where the Nitro plugin leaves a function that returns the running request. Every copy of the runtime sees it. */
export const REQUEST: unique symbol = /* @__PURE__ */ Symbol.for("shapestore.request");

export function currentRequest(): unknown {
  return (globalThis as { [REQUEST]?: () => unknown })[REQUEST]?.();
}

/** A scope that has the module's config, where there is one. */
export function createConfiguredScope(): Scope {
  const scope = createScope();
  if (SERVER) lookup.prepare?.(scope);
  if (lookup.browser) {
    const { baseURL, config } = lookup.browser;
    scope.config = { ...config, action: { fetch: ofetch.create({ baseURL }), ...(config.action as object) } };
  }
  return scope;
}

export function currentScope(where: string): Scope {
  const scope =
    activeScope() ??
    lookup.explicit?.() ??
    lookup.nuxt?.(createConfiguredScope) ??
    (SERVER ? lookup.nitro?.() : undefined);
  if (scope) return scope;
  // One scope for a whole server would show a visitor's data to the next.
  if (lookup.nuxt || (SERVER && REQUEST in globalThis)) {
    const advice =
      EXPLAINS && "Use it in one (without AsyncLocalStorage, before the first await), or in createStoreScope().run().";
    throw new Error(at(where, "no request or Nuxt app is current.", advice));
  }
  lookup.fallback ??= createScope();
  return lookup.fallback;
}

/**
 * Adds to the current scope's config. In Nuxt, call it in a plugin.
 * @example configureStores({ action: { headers: () => ({ authorization: `Bearer ${useCookie("token").value}` }) } });
 */
export function configureStores(options: StoresConfig): void {
  if (EXPLAINS) checkConfig(options, "configureStores");
  configureScope(currentScope("configureStores"), options);
}
