import { createInstance, type HarlemInstance, type HarlemPlugin } from "@harlem/core";
import { type App, type EffectScope, effectScope } from "vue";
import type { ActionScope } from "../action/context";
import { reportFailure } from "../action/report";
import { defined } from "../data/fields";
import { mergeHeaders } from "../http/message";
import type { StoresConfig } from "./config";
import { updateIdentifiers } from "./identifier";
import type { StoreIdentity, StoreInstance } from "./instance";
import type { ScopeState } from "./snapshot";

/** Holds all that belongs to one visitor: one per request on the server, one per app in the browser. */
export interface Scope extends ActionScope {
  config: Omit<StoresConfig, "action"> & ActionScope["config"];
  harlem: HarlemInstance;
  effects: EffectScope;
  stores: Map<string, StoreInstance>;
  /** What the server sent for stores that are not built yet. */
  pending: ScopeState;
  /** Each plugin, and whether it is installed. */
  plugins: Map<HarlemPlugin, boolean>;
  /** Prerendered commits that wait for their store. */
  onBuilt: Set<(store: StoreInstance) => void>;
  /** How often `invalidateStores` has run. */
  invalidations?: number;
  app?: App;
  /** It belongs to a Nuxt server, where a storage would be shared by all visitors. */
  onNuxtServer?: boolean;
  /** That server's `proxy` rules, whose targets and headers are private. */
  proxies?: { to: string; headers?: Record<string, string> }[];
  /** In a browser: true until a Nuxt app has shown its first page, with or without server rendering. */
  isStarting?(): boolean;
  /** Runs `fn` once hydration is over, or at once. */
  afterHydration(fn: () => void): void;
  isDisposed?: boolean;
  /** Hot reload: may swap a store for a new definition of the same name. */
  replace?: (old: StoreInstance, definition: StoreIdentity) => StoreInstance | undefined;
}

// Set only while synchronous code runs, so no other request can see it.
let active: Scope | undefined;

export function activeScope(): Scope | undefined {
  return active;
}

export function createScope(): Scope {
  const run = <Result>(fn: () => Result): Result => {
    const outer = active;
    active = scope;
    try {
      return fn();
    } finally {
      active = outer;
    }
  };
  const scope: Scope = {
    config: { action: {} },
    harlem: createInstance(),
    effects: effectScope(true),
    stores: new Map(),
    pending: { state: {}, stores: {} },
    plugins: new Map(),
    onBuilt: new Set(),
    observers: new Set(),
    reported: new WeakSet(),
    temporaryIds: new Map(),
    refresh: {},
    clock: 0,
    run,
    enter: run,
    hydrating: () => false,
    afterHydration: (fn) => fn(),
  };
  // Harlem creates no store until this has run once.
  scope.harlem.createVuePlugin().install!(scope.app!);
  return scope;
}

/** Installs the Harlem plugins that have waited for an app or a store. */
export function installPlugins(scope: Scope): void {
  const plugins = [...scope.plugins.keys()].filter((plugin) => !scope.plugins.get(plugin));
  if (!plugins.length) return;
  for (const plugin of plugins) scope.plugins.set(plugin, true);
  scope.effects.run(() => scope.harlem.createVuePlugin({ plugins }).install!(scope.app!));
}

function addPlugins(scope: Scope, added: readonly HarlemPlugin[]): void {
  for (const plugin of added) {
    if (!scope.plugins.has(plugin)) scope.plugins.set(plugin, false);
  }
  if (scope.app || scope.stores.size) installPlugins(scope);
}

export function configureScope(scope: Scope, { action = {}, model, view, form, logger, plugins }: StoresConfig): void {
  const old = scope.config;
  const { headers } = action;
  // A function adds to the fixed headers, and replaces an earlier function.
  const layered =
    typeof headers === "function"
      ? { getHeaders: headers, headers: old.action.headers }
      : { headers: mergeHeaders(old.action.headers, headers) };
  scope.config = {
    action: { ...old.action, ...defined(action), ...layered, query: { ...old.action.query, ...action.query } },
    model: { ...old.model, ...model },
    view: { ...old.view, ...view },
    form: { ...old.form, ...form },
    logger: logger ?? old.logger,
  };
  if (model?.identifier) updateIdentifiers(scope);
  if (action.onError) scope.report = reportFailure;
  if (plugins) addPlugins(scope, plugins);
}

/** Cancels a store's calls, and stops its effects. */
export function destroyStore(store: StoreInstance): void {
  for (const action of Object.values(store.action)) action.abort();
  store.scope.stores.delete(store.name);
  store.leaveHarlem();
}

export function disposeScope(scope: Scope): void {
  for (const store of [...scope.stores.values()]) destroyStore(store);
  scope.effects.stop();
  scope.isDisposed = true;
}
