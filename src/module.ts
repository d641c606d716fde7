import {
  addImports,
  addImportsDir,
  addPlugin,
  addServerImports,
  addServerPlugin,
  createResolver,
  defineNuxtModule,
  getLayerDirectories,
} from "@nuxt/kit";
import type { Nuxt } from "@nuxt/schema";
import { defu } from "defu";
import type { StaticActionConfig } from "./runtime/action/options";
import type { StoresConfig } from "./runtime/store/config";
import { shareRuntimeWithNitro } from "./server-runtime";

export interface ModuleOptions extends Pick<StoresConfig, "model" | "view" | "logger"> {
  action?: StaticActionConfig;
  /**
   * Turns on Nitro's async context, by which a store finds its request after any `await`, and in server routes. Set
   * it to `false` on a runtime without AsyncLocalStorage.
   * @default true
   */
  asyncContext?: boolean;
}

const NAME = "nuxt-shapestore";

// `history` and `transaction` are not here: one would shadow `window.history`, and both are common words.
const EVERYWHERE = [
  "createStore",
  "createResource",
  "defineStorePart",
  "shape",
  "configureStores",
  "createStoreScope",
  "resetStore",
  "resetAllStores",
  "snapshotStore",
  "subscribeStore",
];
const ENUMS = [
  "ModelOneMode",
  "ModelManyMode",
  "ModelManyKind",
  "ModelSilent",
  "ViewClone",
  "ActionConcurrent",
  "ActionStatus",
];
const COMPOSABLES = [
  "useStoreAction",
  "useStoreView",
  "useStoreModel",
  "useStoreCompose",
  "useStoreItem",
  "useStoreField",
  "useStoreQuery",
  "useStoreForm",
  "useStoreHistory",
  "useResourceList",
  "useResourceItem",
  "useIsolatedActionStatus",
  "useIsolatedActionError",
];

/** Functions would be dropped from the runtime config without a word. */
function rejectFunctions(value: unknown, path: string): void {
  if (typeof value === "function") {
    throw new TypeError(
      `[shapestore] nuxt.config: ${path} is a function, which the config cannot hold. Pass it to configureStores() in a plugin.`,
    );
  }
  if (value && typeof value === "object") {
    for (const [key, item] of Object.entries(value)) rejectFunctions(item, `${path}.${key}`);
  }
}

/** An environment variable can change only a key that exists, so the endpoints and secrets always do. */
function addRuntimeConfig(
  { options: { runtimeConfig } }: Nuxt,
  { action = {}, model, view, logger }: ModuleOptions,
): void {
  const { serverEndpoint = "", serverHeaders = {}, forwardCookiesTo = [], endpoint = "", ...shared } = action;
  const config = runtimeConfig as Record<string, unknown> & { public: Record<string, unknown> };
  config.public.shapestore = defu(
    config.public.shapestore as object,
    JSON.parse(JSON.stringify({ action: { endpoint, ...shared }, model, view, logger })) as object,
  );
  config.shapestore = defu(config.shapestore as object, {
    action: { serverEndpoint, serverHeaders, forwardCookiesTo },
  });
}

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
      shareRuntimeWithNitro(resolve("./runtime"));
    }

    const imports = (names: string[], more?: object): { name: string; from: string }[] =>
      names.map((name) => ({ name, from: runtime, ...more }));
    // An enum is a value and a type under one name.
    const everywhere = [
      ...imports([...EVERYWHERE, ...ENUMS]),
      ...imports(ENUMS, { type: true, declarationType: "enum" }),
      ...imports(["ShapeInfer"], { type: true }),
    ];
    addImports([...everywhere, ...imports(COMPOSABLES)]);
    addServerImports(everywhere);
    addImportsDir(getLayerDirectories(nuxt).map(({ app }) => resolve(app, "stores")));

    const plugins = ["payload-plugin.client", "plugin.client", "plugin.server"];
    plugins.push(
      ...(nuxt.options.dev ? ["dev-plugin.client"] : ["prerender-plugin.client", "prerender-plugin.server"]),
    );
    // Each goes before those added so far.
    for (const plugin of plugins.reverse()) addPlugin(resolve("./runtime/nuxt", plugin));
    addServerPlugin(resolve("./runtime/nuxt/nitro-plugin"));
    if (nuxt.options.dev) {
      const { vite } = nuxt.options;
      vite.optimizeDeps = defu(vite.optimizeDeps, { include: ["zod"] });
    }
  },
});
