import { type App, hasInjectionContext, inject, type InjectionKey } from "vue";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { checkConfig } from "./check-config";
import type { StoresConfig } from "./config";
import { createConfiguredScope, currentRequest } from "./current";
import { hydrateRecord, hydrateState } from "./hydrate";
import { lookup } from "./lookup";
import { configureScope, disposeScope, installPlugins, type Scope } from "./scope";
import { serializeScope } from "./serialize";
import type { ScopeState } from "./snapshot";

export interface StoreScope {
  /** Runs `fn` with this scope's stores. On Node that lasts across `await`; in a browser, until the first one. */
  run<Result>(fn: () => Result): Result;
  /** The confirmed state, statuses and finished reads of every store in use. */
  serialize(): ScopeState;
  /** Takes what `serialize` returned. Until the app has mounted, reads that were made then are not repeated. */
  hydrate(state: ScopeState): void;
  /** Cancels all calls, and stops all timers and listeners. */
  dispose(): void;
  /** Makes the scope a Vue plugin, for `app.use(scope)`. */
  install(app: App): void;
}

interface Carried {
  scope: Scope;
  request: unknown;
}

interface Carrier {
  run<Result>(value: Carried, fn: () => Result): Result;
  getStore(): Carried | undefined;
}

const KEY: InjectionKey<Scope> = /* @__PURE__ */ Symbol("shapestore");

let carrier: Carrier | undefined;

function createCarrier(): Carrier | undefined {
  type Hooks = { AsyncLocalStorage?: new () => Carrier };
  const runtime = globalThis as Hooks & { process?: { getBuiltinModule?(id: string): Hooks | undefined } };
  const Storage =
    runtime.AsyncLocalStorage ?? runtime.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
  return Storage && new Storage();
}

function findExplicit(): Scope | undefined {
  const carried = carrier?.getStore();
  // A request that was made inside `run`, to one of the app's own routes, has a scope of its own.
  if (carried && carried.request === currentRequest()) return carried.scope;
  return hasInjectionContext() ? inject(KEY, undefined) : undefined;
}

/**
 * Makes a scope with its own state for every store: for a test, a task, or an app without Nuxt.
 * @example
 * const scope = createStoreScope({ action: { endpoint: "https://api.example.com" } });
 * await scope.run(() => bookStore.action.list());
 * scope.dispose();
 */
export function createStoreScope(options: StoresConfig = {}): StoreScope {
  carrier ??= createCarrier();
  lookup.explicit = findExplicit;
  const scope = createConfiguredScope();
  if (EXPLAINS) checkConfig(options, "createStoreScope");
  configureScope(scope, options);

  let hydrated = false;
  let mounted = false;
  const waiting: (() => void)[] = [];
  scope.enter = (fn) => scope.run(() => (carrier ? carrier.run({ scope, request: currentRequest() }, fn) : fn()));
  scope.hydrating = () => hydrated && !!scope.app && !mounted;
  scope.afterHydration = (fn) => (scope.hydrating() ? waiting.push(fn) : fn());

  return {
    run: scope.enter,
    serialize: () => serializeScope(scope),
    hydrate({ state, stores }) {
      hydrated = true;
      scope.pending = { state: { ...state }, stores: { ...stores } };
      scope.stores.forEach(hydrateState);
      scope.stores.forEach(hydrateRecord);
    },
    dispose() {
      disposeScope(scope);
      if (lookup.fallback === scope) lookup.fallback = undefined;
    },
    install(app) {
      scope.app = app;
      app.provide(KEY, scope);
      installPlugins(scope);
      // Event handlers run outside any component's context.
      if (!SERVER) lookup.fallback = scope;
      const { mount } = app;
      app.mount = (...args) => {
        const root = mount(...args);
        mounted = true;
        for (const fn of waiting.splice(0)) fn();
        return root;
      };
    },
  };
}
