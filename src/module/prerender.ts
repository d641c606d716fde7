import { useLogger, useNitro } from "@nuxt/kit";
import type { Nuxt } from "@nuxt/schema";

type Nitro = ReturnType<typeof useNitro>;

/** Hookable has no public way to tell this. Where its list cannot be read, there may be any number. */
function countListeners(hooks: object, name: string): number {
  const listeners = (hooks as { _hooks?: Record<string, unknown[] | undefined> })._hooks;
  return listeners ? (listeners[name]?.length ?? 0) : Infinity;
}

/** Nuxt adds its own listeners to Nitro's hook for routes between `nitro:init` and `ready`. This counts them. */
function watchOwnListeners(nuxt: Nuxt): () => number {
  let afterInit = 0;
  let beforeReady = 0;
  nuxt.hooks.afterEach(({ name, args }) => {
    if (name === "nitro:init") afterInit = countListeners((args[0] as Nitro).hooks, "prerender:routes");
  });
  nuxt.hooks.beforeEach(({ name }) => {
    if (name === "ready") beforeReady = countListeners(useNitro().hooks, "prerender:routes");
  });
  return () => beforeReady - afterInit;
}

/** False only if nothing that is known before the browser's code is bundled can lead to a prerendered page. */
function mayPrerender(nuxt: Nuxt, nitro: Nitro, ownListeners: number): boolean {
  const { prerender, routeRules } = nitro.options;
  const isConfigured = nitro.options.static || prerender.crawlLinks || prerender.routes.length > 0;
  const hasRule = Object.values(routeRules).some((rules) => rules.prerender);
  const pagesMayHaveRules = !!nuxt.options.experimental.inlineRouteRules;
  const hookMayAddRoutes =
    countListeners(nuxt.hooks, "prerender:routes") > 0 ||
    countListeners(nitro.hooks, "prerender:routes") !== ownListeners;
  const appHooks = Object.keys({ ...nuxt.options.hooks, ...nuxt.options.nitro.hooks });
  const appMayChangeNitro = appHooks.some((name) => /^(?:nitro|prerender|build)\b/.test(name));
  return isConfigured || hasRule || pagesMayHaveRules || hookMayAddRoutes || appMayChangeNitro;
}

/** Takes the browser's plugin for prerendered pages out of a build that has none. */
export function dropUnusedReplay(nuxt: Nuxt, plugin: string): void {
  const ownListeners = watchOwnListeners(nuxt);
  let isDropped = false;
  nuxt.hook("app:resolve", (app) => {
    isDropped = !mayPrerender(nuxt, useNitro(), ownListeners());
    if (isDropped) app.plugins = app.plugins.filter(({ src }) => !src.startsWith(plugin));
  });
  nuxt.hook("nitro:init", (nitro) => {
    nitro.hooks.hook("prerender:done", ({ prerenderedRoutes }) => {
      const page = prerenderedRoutes.find(({ fileName }) => fileName?.endsWith(".html"));
      if (!isDropped || !page) return;
      useLogger().warn(
        `[shapestore] ${page.route} was added to the prerendered routes after the browser's code was bundled, so its data counts as fresh and is loaded again on navigation. List it in nitro.prerender.routes.`,
      );
    });
  });
}
