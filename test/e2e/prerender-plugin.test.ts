import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { loadNuxt } from "@nuxt/kit";
import { expect, it, onTestFinished } from "vitest";
import { ROOT } from "../support/app";

/** Whether an app with this config gets the browser's plugin for prerendered pages. Nothing is bundled. */
async function shipsReplay({ modules = [], ...config }) {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const cwd = mkdtempSync(join(ROOT, ".tmp/prerender-"));
  const overrides = { ...config, modules: [join(ROOT, "src/module"), ...modules], compatibilityDate: "2026-12-01" };
  const nuxt = await loadNuxt({ cwd, dev: false, overrides });
  onTestFinished(async () => {
    await nuxt.close();
    rmSync(cwd, { recursive: true });
  });
  const app = { plugins: [...nuxt.options.plugins], middleware: [], components: [], layouts: {}, configs: [] };
  await nuxt.callHook("app:resolve", app);
  return app.plugins.some(({ src }) => src.includes("prerender-plugin.client"));
}

const addRoute = (routes) => void routes.add("/about");

it("ships no code for prerendered pages to an app that has none", async () => {
  expect(await shipsReplay({ routeRules: { "/news": { swr: 60 }, "/live": { prerender: false } } })).toBe(false);
});

it.each([
  ["a static preset", { nitro: { static: true } }],
  ["a list of routes", { nitro: { prerender: { routes: ["/about"] } } }],
  ["the crawler", { nitro: { prerender: { crawlLinks: true } } }],
  ["a route rule", { routeRules: { "/docs/**": { prerender: true } } }],
  ["rules in pages", { experimental: { inlineRouteRules: true } }],
  ["a hook of the app", { hooks: { "nitro:build:before": () => {} } }],
  [
    "a module's hook on Nuxt",
    { modules: [(_, nuxt) => void nuxt.hook("prerender:routes", ({ routes }) => addRoute(routes))] },
  ],
  [
    "a module's hook on Nitro",
    {
      modules: [
        (_, nuxt) => void nuxt.hook("nitro:init", ({ hooks }) => void hooks.hook("prerender:routes", addRoute)),
      ],
    },
  ],
])("ships it to an app that may prerender by %s", async (_, config) => {
  expect(await shipsReplay(config)).toBe(true);
});
