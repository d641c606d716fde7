import { useLogger } from "@nuxt/kit";
import type { Nuxt } from "@nuxt/schema";

const NITRO_CACHE = /nitropack[^/\\]*[/\\]dist[/\\]runtime[/\\]internal[/\\]cache\.mjs$/;

/** Where a cached function is called for its entry, and where a cached handler makes its options for one. */
const CALL = "() => fn(...args),";
const HANDLER_OPTIONS = "const _opts = {";

const ANONYMOUS_CALL = `() => { const run = !opts.isHandler && globalThis[Symbol.for("shapestore.anonymous")]; return run ? run(() => fn(...args)) : fn(...args); },`;

/** Nitro's cache, with each cached function run as nobody. Nothing if the source is not as expected. No line moves. */
export function withAnonymousCalls(source: string): string | undefined {
  const isExpected = [CALL, HANDLER_OPTIONS].every((text) => source.split(text).length === 2);
  if (!isExpected) return;
  return source.replace(CALL, ANONYMOUS_CALL).replace(HANDLER_OPTIONS, `${HANDLER_OPTIONS} isHandler: true,`);
}

/**
 * Nitro marks the request inside a cached handler, but gives no sign inside `defineCachedFunction`. Changing the
 * function itself covers every way to import it, and keeps the names and hashes of cache entries.
 */
export function anonymizeCachedFunctions(nuxt: Nuxt): void {
  let isChanged = false;
  const plugin = {
    name: "shapestore:cached-functions",
    transform(source: string, id: string) {
      const code = NITRO_CACHE.test(id) ? withAnonymousCalls(source) : undefined;
      if (!code) return;
      isChanged = true;
      return { code, map: null };
    },
    buildEnd(error?: Error) {
      if (isChanged || error) return;
      useLogger().warn(
        "[shapestore] With this version of Nitro, a store inside defineCachedFunction runs as the first visitor, and its result is cached for all. Use createStoreScope().run() there.",
      );
    },
  };
  nuxt.hook("nitro:config", (config) => {
    config.rollupConfig ??= {};
    config.rollupConfig.plugins = [plugin, config.rollupConfig.plugins ?? []].flat();
  });
}
