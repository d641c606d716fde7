import type { Nuxt } from "@nuxt/schema";

// Nitro 3 is not final. The build checks each thing that `runtime/nuxt/adapter/nitro-3.ts` relies on, and stops if one
// has changed: a server that ran without it would crash, or cache one visitor's data for all.

const APP = /#nitro\/virtual\/app$/;
const NITRO_CACHE = /nitro[^/\\]*[/\\]dist[/\\]runtime[/\\]internal[/\\]cache\.mjs$/;
const OCACHE = /[/\\]ocache[/\\]dist[/\\]index\.mjs$/;

const APP_PARTS = ["h3: h3App,", "return h3App.fetch(req);", "h3App.config.onRequest =", 'app.h3["~dispatch"] ='];

const ANONYMOUS = 'globalThis[Symbol.for("shapestore.anonymous")]';
const ENTER = 'globalThis[Symbol.for("shapestore.cachedHandler")]';

/** Each text of the cache's source, and what takes its place. No line moves. */
const CACHE_CHANGES = [
  [
    "() => fn(...args), args,",
    `() => !opts[Symbol.for("shapestore.handler")] && ${ANONYMOUS} ? ${ANONYMOUS}(() => fn(...args)) : fn(...args), args,`,
  ],
  ["const _opts = {", 'const _opts = { [Symbol.for("shapestore.handler")]: true,'],
  ["const rawValue = await handler(event);", `${ENTER}?.(event, false); const rawValue = await handler(event);`],
  ["if (opts.headersOnly) {", `if (opts.headersOnly) { ${ENTER}?.(event, true);`],
] as const;

function unsupported(what: string): Error {
  return new Error(
    `[shapestore] This version of Nitro 3 is not supported yet: ${what}. Use a version of Nuxt that the README names, or look for a newer nuxt-shapestore.`,
  );
}

/** The source of Nitro's cache, with each cached function run as nobody, and each cached handler marked. */
export function withMarkedCaches(source: string): string {
  return CACHE_CHANGES.reduce((code, [text, replacement]) => {
    const parts = code.split(text);
    if (parts.length !== 2) throw unsupported("its cache has changed, so one visitor's data could be cached for all");
    return parts.join(replacement);
  }, source);
}

export function checkApp(source: string): void {
  if (APP_PARTS.every((part) => source.includes(part))) return;
  throw unsupported("it starts a request in another way, so a store could not tell whose request it is in");
}

export function fitNitro3(nuxt: Nuxt): void {
  const seen = new Set<RegExp>();
  const plugin = {
    name: "shapestore:nitro-3",
    transform(source: string, id: string) {
      const file = [APP, NITRO_CACHE, OCACHE].find((pattern) => pattern.test(id));
      if (!file) return;
      seen.add(file);
      if (file === APP) checkApp(source);
      if (file !== OCACHE || source.includes(ENTER)) return;
      return { code: withMarkedCaches(source), map: null };
    },
    buildEnd(error?: Error) {
      if (error || nuxt.options.dev) return;
      if (!seen.has(APP)) checkApp("");
      if (seen.has(NITRO_CACHE) && !seen.has(OCACHE)) {
        throw unsupported("its cache is not in the server's bundle, so one visitor's data could be cached for all");
      }
    },
  };
  // So that `nuxt dev` bundles the cache too.
  nuxt.options.build.transpile.push("ocache");
  if ((nuxt.options.experimental as { nitroViteEnvironment?: boolean }).nitroViteEnvironment) {
    // Not `addVitePlugin`, which keeps a plugin out of Nitro's bundle.
    nuxt.options.vite.plugins ??= [];
    nuxt.options.vite.plugins.push({ ...plugin, applyToEnvironment: ({ name }) => name === "nitro" });
    return;
  }
  nuxt.hook("nitro:config", (config) => {
    config.rollupConfig ??= {};
    config.rollupConfig.plugins = [plugin, config.rollupConfig.plugins ?? []].flat();
  });
}
