import { addPlugin, createResolver, defineNuxtModule } from "@nuxt/kit";
import { defu } from "defu";
import { addServerAdapter } from "./module/adapter";
import { addAutoImports } from "./module/imports";
import { addRuntimeConfig, type ModuleOptions, rejectFunctions } from "./module/options";
import { dropUnusedReplay } from "./module/prerender";
import { shareRuntimeWithNitro } from "./module/server-bundle";

export type { ModuleOptions };

const NAME = "nuxt-shapestore";

export default defineNuxtModule<ModuleOptions>({
  meta: { name: NAME, configKey: "shapestore", compatibility: { nuxt: ">=3.21.0" } },
  defaults: { asyncContext: true },
  setup(options, nuxt) {
    const { resolve } = createResolver(import.meta.url);
    const runtime = resolve("./runtime/index");
    rejectFunctions(options, "shapestore");
    addRuntimeConfig(nuxt, options);

    // One copy of the runtime per bundle, however it is imported.
    nuxt.options.alias[`${NAME}/runtime`] = runtime;
    nuxt.options.build.transpile.push(resolve("./runtime"), NAME, /^@harlem\//);
    if (options.asyncContext) {
      nuxt.options.nitro.experimental = { ...nuxt.options.nitro.experimental, asyncContext: true };
    }
    shareRuntimeWithNitro(resolve("./runtime"));
    addServerAdapter(nuxt, resolve("./runtime/nuxt/adapter"));

    addAutoImports(nuxt, runtime);

    const plugins = ["payload-plugin.client", "plugin.client", "plugin.server"];
    plugins.push(
      ...(nuxt.options.dev ? ["dev-plugin.client"] : ["prerender-plugin.client", "prerender-plugin.server"]),
    );
    // Each goes before those added so far.
    for (const plugin of plugins.reverse()) addPlugin(resolve("./runtime/nuxt", plugin));
    if (!nuxt.options.dev) dropUnusedReplay(nuxt, resolve("./runtime/nuxt/prerender-plugin.client"));
    if (nuxt.options.dev) {
      const { vite } = nuxt.options;
      vite.optimizeDeps = defu(vite.optimizeDeps, { include: ["zod", "zod/mini"] });
    }
  },
});
