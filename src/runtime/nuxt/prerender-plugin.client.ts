import { defineNuxtPlugin, type ObjectPlugin, type Plugin } from "#app/nuxt";
import type { ScopeState } from "../scope/snapshot";
import type { ScopedApp } from "./app-scope";
import { payloadKey, type PrerenderedLoad } from "./prerendered";

/** The replies that came with a prerendered page are as old as the build. */
function ageReplies(pending: ScopeState, built: number): void {
  for (const { replies = {} } of Object.values(pending.stores)) {
    for (const reply of Object.values(replies)) reply.age += Math.max(Date.now() - built, 0);
  }
}

/** On navigation to a prerendered page, a page load replays what it did at build time, and sends nothing. */
const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore:prerender",
  enforce: "pre",
  setup(app) {
    const nuxtApp = app as ScopedApp;
    const parts = nuxtApp._shapestoreParts!;
    const built = nuxtApp.payload.prerenderedAt;
    if (built) ageReplies(parts.pending, built);
    parts.intercept = (run) => {
      const load = run.pageLoad && (nuxtApp.static.data[payloadKey(nuxtApp, run)] as PrerenderedLoad | undefined);
      if (!load) return;
      return import("./replay").then(
        ({ replay }) =>
          () =>
            replay(nuxtApp._shapestore!, run, load),
      );
    };
  },
});

export default plugin;
