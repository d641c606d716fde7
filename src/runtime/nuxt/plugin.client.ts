import { ofetch } from "ofetch";
import { defineNuxtPlugin, type ObjectPlugin, type Plugin, tryUseNuxtApp } from "#app";
import type { StoresConfig } from "../scope/config";
import { lookup } from "../scope/current";
import { configureScope, createScope } from "../scope/scope";
import type { ScopeState } from "../scope/snapshot";
import { type ScopedApp, scopeOf } from "./app-scope";

lookup.nuxt = () => scopeOf(tryUseNuxtApp());

const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore",
  enforce: "pre",
  setup(app) {
    const nuxtApp = app as ScopedApp;
    const { payload, $config } = nuxtApp;
    lookup.prepare = (made) => {
      configureScope(made, { action: { fetch: ofetch.create({ baseURL: $config.app.baseURL }) } });
      configureScope(made, $config.public.shapestore as StoresConfig);
    };

    const scope = createScope();
    nuxtApp._shapestore = scope;
    lookup.prepare(scope);
    scope.app = nuxtApp.vueApp;
    scope.pending = (payload.shapestore as ScopeState | undefined) ?? scope.pending;
    scope.hydrating = () => !!(nuxtApp.isHydrating && payload.serverRendered);
    scope.afterHydration = (fn) => (scope.hydrating() ? nuxtApp.hooks.hookOnce("app:suspense:resolve", fn) : fn());
    // Where Harlem's own tools look for the state that no store has taken yet.
    Object.assign(window, { __harlemState: scope.pending.state });
  },
});

export default plugin;
