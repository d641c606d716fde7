import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { checkConfig } from "./check-config";
import type { StoresConfig } from "./config";
import { activeScope, configureScope, createScope, type Scope } from "./scope";

/** Where the Nitro plugin leaves a function that returns the running request. Every copy of the runtime sees it. */
export const REQUEST: unique symbol = /* @__PURE__ */ Symbol.for("shapestore.request");

export function currentRequest(): unknown {
  return (globalThis as { [REQUEST]?: () => unknown })[REQUEST]?.();
}

/** The ways to find a scope. They are set once, at start-up, and hold nobody's data. */
export const lookup: {
  /** A scope that `createStoreScope` made. */
  explicit?: () => Scope | undefined;
  /** The scope of the Nuxt app: the browser's, or the one that renders a page. */
  nuxt?: () => Scope | undefined;
  /** The scope of any other request. */
  nitro?: () => Scope | undefined;
  /** Gives a scope that was made by hand the module's config. */
  prepare?: (scope: Scope) => void;
  /** The one scope of a program without Nuxt. */
  fallback?: Scope;
} = {};

export function currentScope(where: string): Scope {
  const scope = activeScope() ?? lookup.explicit?.() ?? lookup.nuxt?.() ?? (SERVER ? lookup.nitro?.() : undefined);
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
