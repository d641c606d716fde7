import { describe, expect, it } from "vitest";
import { addServerAdapter } from "../../src/module/adapter";
import { fitNitro3 } from "../../src/module/nitro-3";

// That the checks pass on the real Nitro 3 is shown by `test/deployments/nuxt-5.test.ts`.

const APP = "#nitro/virtual/app";
const NITRO_CACHE = "/app/node_modules/nitro/dist/runtime/internal/cache.mjs";
const OCACHE = "/app/node_modules/ocache/dist/index.mjs";
const KNOWN_APP = 'h3: h3App, return h3App.fetch(req); h3App.config.onRequest = app.h3["~dispatch"] =';

/** Passes these files through the plugin that the module gives to Nitro's bundler. */
function build(files: Record<string, string>) {
  const nuxt = { options: { experimental: { nitroViteEnvironment: true }, vite: {}, build: { transpile: [] } } };
  fitNitro3(nuxt);
  const [plugin] = nuxt.options.vite.plugins;
  for (const [id, source] of Object.entries(files)) plugin.transform(source, id);
  plugin.buildEnd();
}

describe("a build on Nitro 3", () => {
  it("needs no cache where the app has none", () => {
    expect(() => build({ [APP]: KNOWN_APP })).not.toThrow();
  });

  it.each([
    ["starts requests in another way", { [APP]: "return { _h3: h3App };" }, /could not tell whose request/],
    ["has its app in another file", {}, /could not tell whose request/],
    ["has a changed cache", { [APP]: KNOWN_APP, [OCACHE]: "export {};" }, /its cache has changed/],
    ["leaves its cache out of the bundle", { [APP]: KNOWN_APP, [NITRO_CACHE]: "" }, /not in the server's bundle/],
  ])("stops, and says why, if Nitro %s", (_, files, message) => {
    expect(() => build(files)).toThrow(message);
  });
});

it.each([
  [{ _nitroMajor: 3, server: { builder: "@nuxt/vite-server" } }, /the server builder "@nuxt\/vite-server"/],
  [{}, /this app has Nitro 4/],
])("stops a build that renders on a server of another kind", (options, message) => {
  const nuxt = { options: { ssr: true, ...options }, _nitro: { meta: { majorVersion: 4 } } };
  expect(() => addServerAdapter(nuxt, "/adapter")).toThrow(message);
});
