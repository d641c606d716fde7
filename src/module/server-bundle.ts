import { addVitePlugin } from "@nuxt/kit";

/**
 * Leaves the runtime out of Vite's server bundle, so that Nitro bundles it once for pages and routes alike. Nuxt does
 * the same with `shared/`: a store defined there would otherwise belong to another copy than the page that uses it.
 */
export function shareRuntimeWithNitro(runtimeDir: string): void {
  const isShared = (id: string): boolean => id.startsWith(`${runtimeDir}/`) && !id.startsWith(`${runtimeDir}/nuxt/`);
  addVitePlugin({
    name: "shapestore:server-runtime",
    apply: "build",
    enforce: "pre",
    async resolveId(source, importer, options) {
      if (!options.ssr || !(source.startsWith(runtimeDir) || importer?.startsWith(runtimeDir))) return;
      const resolved = await this.resolve(source, importer, { ...options, skipSelf: true });
      return resolved && isShared(resolved.id) ? { id: resolved.id, external: "absolute" } : resolved;
    },
  });
}
