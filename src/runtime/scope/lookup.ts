import type { StoresConfig } from "./config";
import type { Scope } from "./scope";

// The browser's plugin is in every app's entry chunk, and imports this. So this file imports types alone.

/** The ways to find and set up a scope. They are set once, at start-up, and hold nobody's data. */
export const lookup: {
  /** A scope that `createStoreScope` made. */
  explicit?: () => Scope | undefined;
  /** The scope of the Nuxt app: the one that renders a page, or the browser's, which it makes by `create` when first asked. */
  nuxt?: (create: () => Scope) => Scope | undefined;
  /** The scope of any other request. */
  nitro?: () => Scope | undefined;
  /** On a server: gives a scope the module's config. */
  prepare?: (scope: Scope) => void;
  /** In a browser: the app's base URL, and the module's config. That is JSON, so it has no function and no plugin. */
  browser?: { baseURL: string; config: StoresConfig };
  /** The one scope of a program without Nuxt. */
  fallback?: Scope;
} = {};
