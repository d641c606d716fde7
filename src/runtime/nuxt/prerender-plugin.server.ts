import { defineNuxtPlugin, type NuxtApp, type ObjectPlugin, type Plugin } from "#app";
import { isAbort } from "../diagnostics/errors";
import type { CommitObserver } from "../model/commit";
import { resultRecord } from "../scope/serialize";
import { scopeOf } from "./app-scope";
import { payloadKey, type PrerenderedLoad } from "./prerendered";

/** Records the commits of each page load. A snapshot of all state would wipe the cart of whoever navigates here. */
const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore:prerender",
  enforce: "pre",
  setup(nuxtApp) {
    if (!import.meta.prerender) return;
    const scope = scopeOf(nuxtApp)!;
    let failure: Error | undefined;

    scope.intercept = (run) => {
      const load: PrerenderedLoad = { commits: [] };
      // A handler's commits cannot be told from others made while it runs, so it takes them all.
      const observer: CommitObserver = {
        after: (commits) =>
          commits.forEach(({ store, cell, change, order }) => {
            // The browser works these out again, from the rows that it has by then.
            if (cell.definition.describes) return;
            if (run.action.definition.type === "handler" || order?.began === run.reply.began) {
              load.commits.push([store.name, cell.key, change]);
            }
          }),
      };
      scope.observers.add(observer);
      run.onEnd.push((error) => {
        scope.observers.delete(observer);
        if (!run.pageLoad || isAbort(error)) return;
        failure ??= error;
        nuxtApp.payload.data[payloadKey(nuxtApp as NuxtApp, run)] = {
          ...load,
          result: resultRecord(run.reply.result, scope),
        };
      });
      return undefined;
    };
    // An error page must not be deployed as if it were the page.
    nuxtApp.hook("app:rendered", () => {
      if (failure) throw failure;
    });
  },
});

export default plugin;
