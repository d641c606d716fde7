// Not from "#app", which would put useFetch and useAsyncData into the entry chunk.
import { defineNuxtPlugin, type ObjectPlugin, type Plugin, tryUseNuxtApp } from "#app/nuxt";
import type { StoresConfig } from "../scope/config";
import { lookup } from "../scope/lookup";
import type { ScopeState } from "../scope/snapshot";
import type { ScopedApp } from "./app-scope";

// The first store to be used brings the code of the scope along, so a page without one loads none of it.
lookup.nuxt = (create) => {
  const nuxtApp = tryUseNuxtApp() as ScopedApp | null;
  if (!nuxtApp?._shapestoreParts) return;
  nuxtApp._shapestore ??= Object.assign(create(), nuxtApp._shapestoreParts);
  return nuxtApp._shapestore;
};

const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore",
  enforce: "pre",
  setup(app) {
    const nuxtApp = app as ScopedApp;
    const { payload, $config } = nuxtApp;
    const pending = (payload.shapestore as ScopeState | undefined) ?? { state: {}, stores: {} };
    lookup.browser = { baseURL: $config.app.baseURL, config: $config.public.shapestore as StoresConfig };
    const hydrating = (): boolean => !!(nuxtApp.isHydrating && payload.serverRendered);
    nuxtApp._shapestoreParts = {
      app: nuxtApp.vueApp,
      pending,
      hydrating,
      isStarting: () => !!nuxtApp.isHydrating,
      afterHydration: (fn) => (hydrating() ? nuxtApp.hooks.hookOnce("app:suspense:resolve", fn) : fn()),
    };
    // Where Harlem's own tools look for the state that no store has taken yet.
    Object.assign(window, { __harlemState: pending.state });
  },
});

export default plugin;
