import { defineNuxtPlugin, type NuxtApp, type ObjectPlugin, type Plugin } from "#app";
import { own } from "../data/fields";
import { commit, tick } from "../model/commit";
import type { StoreInstance } from "../scope/instance";
import { scopeOf } from "./app-scope";
import { payloadKey, type PrerenderedLoad } from "./prerendered";

/** On navigation to a prerendered page, a page load replays what it did at build time, and sends nothing. */
const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore:prerender",
  enforce: "pre",
  setup(nuxtApp) {
    const scope = scopeOf(nuxtApp)!;
    // The page's replies are as old as the build.
    const built = nuxtApp.payload.prerenderedAt;
    if (built) {
      for (const { replies = {} } of Object.values(scope.pending.stores)) {
        for (const reply of Object.values(replies)) reply.age += Math.max(Date.now() - built, 0);
      }
    }

    scope.intercept = (run) => {
      const load =
        run.pageLoad && (own(nuxtApp.static.data, payloadKey(nuxtApp as NuxtApp, run)) as PrerenderedLoad | undefined);
      if (!load) return;
      return () => {
        run.reply.began = tick(scope);
        const order = { read: true, began: run.reply.began };
        const replay = (store: StoreInstance): void => {
          const writes = load.commits.flatMap(([name, model, change]) =>
            name === store.name ? { store, cell: store.cells[model]!, change } : [],
          );
          if (store === run.action.store) run.reply.targets = writes.map(({ cell, change }) => [cell.key, change.key]);
          if (writes.length) commit(scope, writes, "reply", order);
        };
        scope.stores.forEach(replay);
        // A handler may have written to a store that is not built yet.
        if (load.commits.some(([name]) => !scope.stores.has(name))) scope.onBuilt.add(replay);
        return load.result;
      };
    };
  },
});

export default plugin;
