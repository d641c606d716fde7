import { defineNuxtPlugin, type ObjectPlugin, type Plugin } from "#app";
import { configureScope } from "../scope/scope";
import { scopeOf } from "./app-scope";
import { devtools } from "./devtools";
import { allowHotReload } from "./hot-reload";

/** The module adds this plugin under `nuxt dev` alone. */
const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore:dev",
  enforce: "pre",
  setup(nuxtApp) {
    const scope = scopeOf(nuxtApp)!;
    configureScope(scope, { plugins: [devtools] });
    import.meta.hot?.on("vite:beforeUpdate", allowHotReload(scope));
  },
});

export default plugin;
