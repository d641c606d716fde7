import { cpSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../support/app";
import { testVault } from "../support/vault";
import { consumerApp, QUIETLY } from "./support/consumer";

// The nightly is pinned by `nuxt-5/package.json` and its lockfile.

const PINNED = join(import.meta.dirname, "nuxt-5");
const app = consumerApp(JSON.parse(readFileSync(join(PINNED, "package.json"), "utf8")));

/** Nuxt 5 auto-imports nothing of Nitro's or h3's. The module's own names are left to its auto-imports. */
const IMPORTS = `import { defineEventHandler, getCookie, getQuery, getRouterParam, readBody } from "nitro/h3";
import { createError } from "nuxt/server";
import { defineCachedFunction, defineCachedHandler as defineCachedEventHandler } from "nitro/cache";
import { useStorage } from "nitro/storage";
`;

function rewrite(pattern: string, change: (source: string) => string) {
  for (const file of globSync(join(app.dir, pattern))) writeFileSync(file, change(readFileSync(file, "utf8")));
}

/** The nightly gives its prerenderer 3 s to start, and then answers 503. A busy machine may need longer. */
async function buildPatiently(env: Record<string, string>, tries = 3) {
  try {
    return await app.build(env);
  } catch (error) {
    if (tries === 1 || !String(error).includes("[503]")) throw error;
    return buildPatiently(env, tries - 1);
  }
}

testVault({
  h3: 2,
  async build(env) {
    const nitro2Import = '{ cachedFunction } from "nitropack/runtime"';
    const nitro3Import = '{ defineCachedFunction as cachedFunction } from "nitro/cache"';
    rewrite("server/**/*.ts", (source) => IMPORTS + source.replace(nitro2Import, nitro3Import));
    cpSync(join(PINNED, "package-lock.json"), join(app.dir, "package-lock.json"));
    await run("npm", ["install", ...QUIETLY], app.dir);
    return buildPatiently(env);
  },
});
