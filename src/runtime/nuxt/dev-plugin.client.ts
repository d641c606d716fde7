import { defineNuxtPlugin, type ObjectPlugin, type Plugin } from "#app";
import { currentScope } from "../scope/current";
import { configureScope } from "../scope/scope";
import { devtools } from "./devtools/plugin";
import { allowHotReload } from "./hot-reload";

/** The module adds this plugin under `nuxt dev` alone. */
const plugin: Plugin & ObjectPlugin = defineNuxtPlugin({
  name: "shapestore:dev",
  enforce: "pre",
  setup() {
    const scope = currentScope("devtools");
    configureScope(scope, { plugins: [devtools] });
    import.meta.hot?.on("vite:beforeUpdate", allowHotReload(scope));
  },
});

export default plugin;
