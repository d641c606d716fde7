import { EVENTS, type HarlemPlugin } from "@harlem/core";
import { createServerSSRPlugin, getBridgingScript } from "@harlem/plugin-ssr";
import { toRaw } from "vue";
import {
  defineNuxtPlugin,
  definePayloadReducer,
  type NuxtApp,
  type ObjectPlugin,
  type Plugin,
  tryUseNuxtApp,
} from "#app";
import { ENTRIES } from "../data/entries";
import type { Fields } from "../data/fields";
import { confirmedValue, show } from "../model/cell";
import { type Layer, removeLayer } from "../optimistic/layers";
import { currentRequest } from "../scope/current";
import { lookup } from "../scope/lookup";
import { createScope, type Scope } from "../scope/scope";
import { storeRecords } from "../scope/serialize";
import type { ScopeState } from "../scope/snapshot";
import type { RequestEvent } from "./adapter/event";
import { type ScopedApp, scopeOf } from "./app-scope";
import { createEntriesReducer } from "./payload/entries-reducer";
import { createRowsReducer } from "./payload/rows-reducer";
import { ROWS } from "./payload/unpack";
import { prepareServerScope } from "./server-scope";
import { removeVisitor, sharingOf } from "./sharing";
import { appOfRunningComponent, followSynchronously } from "./sync-context";

/**
 * Goes by the running request. Nuxt's own context is lost after an `await` in a plain helper, and for a moment it may
 * even be that of another visitor's page.
 */
function currentApp(): NuxtApp | undefined {
  const request = currentRequest() as RequestEvent | undefined;
  return request ? (request.context.shapestoreApp as NuxtApp | undefined) : appOfRunningComponent();
}

lookup.nuxt = () => scopeOf(currentApp());
lookup.prepare ??= (scope) => prepareServerScope(scope, currentApp()?.$config ?? { public: {} });

/** `runWithContext` wraps its result in a promise on the server, though it calls `fn` at once. */
function withNuxt<Result>(nuxtApp: NuxtApp, fn: () => Result): Result {
  if (tryUseNuxtApp() === nuxtApp) return fn();
  let outcome!: () => Result;
  void nuxtApp.runWithContext(() => {
    try {
      const result = fn();
      outcome = () => result;
    } catch (error) {
      outcome = () => {
        throw error;
      };
    }
  });
  return outcome();
}

/**
 * Harlem's SSR plugin gathers state in one object that all requests share, and would write it as an unescaped script.
 * So it is filled, read and emptied in one synchronous step, and Nuxt's payload carries what it held.
 */
function takeState(scope: Scope): ScopeState["state"] {
  for (const store of scope.stores.values()) {
    // An optimistic write that is still on its way must not arrive as confirmed.
    for (const cell of Object.values(store.cells)) {
      if (!cell.layers.length) continue;
      for (const layer of [...cell.layers]) removeLayer(layer as Layer);
      show(cell, confirmedValue(cell));
    }
  }
  const emitAll: HarlemPlugin = (_app, _bus, stores) =>
    stores.forEach((store) => store.emit(EVENTS.ssr.initServer, "shapestore", store.state));
  scope.harlem.createVuePlugin({ plugins: [createServerSSRPlugin(), emitAll] }).install!(scope.app!);

  const state: ScopeState["state"] = {};
  getBridgingScript((snapshot: Record<string, Fields>) => {
    for (const name of Object.keys(snapshot)) {
      state[name] = { ...toRaw(snapshot[name]) };
      delete snapshot[name];
    }
    return "";
  });
  return state;
}

/** The stores' state, and their prerendered loads. */
function storeData({ payload }: NuxtApp): unknown[] {
  const loads = Object.entries(payload.data).filter(([key]) => key.startsWith("shapestore:"));
  return [payload.shapestore, loads];
}

const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore",
  enforce: "pre",
  setup(app) {
    const nuxtApp = app as ScopedApp;
    const event = nuxtApp.ssrContext!.event as unknown as RequestEvent;
    const sharing = sharingOf(event);
    if (sharing) removeVisitor(event, sharing);
    const scope = prepareServerScope(createScope(), nuxtApp.$config, event);
    scope.app = nuxtApp.vueApp;
    scope.enter = (fn) => withNuxt(nuxtApp, () => scope.run(fn));
    nuxtApp._shapestore = scope;
    event.context.shapestoreApp = nuxtApp;
    if (!currentRequest()) followSynchronously(nuxtApp, scope);
    // Here, since the first reducer that takes a value wins, and Nuxt's are defined next.
    definePayloadReducer(
      ROWS,
      createRowsReducer(() => nuxtApp.payload.shapestore as ScopeState | undefined),
    );
    definePayloadReducer(
      ENTRIES,
      createEntriesReducer(() => storeData(nuxtApp)),
    );

    // The scope is never disposed: Nuxt renders the head later still, and a call that nobody awaited goes on. It has no
    // timer, and nothing outside the request holds it.
    function onRendered(): void {
      if (!scope.stores.size) return;
      nuxtApp.payload.shapestore = { state: takeState(scope), stores: storeRecords(scope) } satisfies ScopeState;
    }
    // Hooked once all plugins have run, or one has thrown, so that what their hooks commit is sent too.
    const unhook = nuxtApp.hooks.addHooks({ "app:created": hookLast, "app:error": hookLast });
    function hookLast(): void {
      unhook();
      nuxtApp.hook("app:rendered", onRendered);
    }
  },
});

export default plugin;
