import { addNitroPlugin, getNitroVersion } from "@nuxt/kit";
import type { Nuxt } from "@nuxt/schema";
import { anonymizeCachedFunctions } from "./cached-functions";
import { fitNitro3 } from "./nitro-3";

/** Adds the server's plugin for the Nitro that this Nuxt has. `adapters` is the folder of those plugins. */
export function addServerAdapter(nuxt: Nuxt, adapters: string): void {
  const builder: unknown = nuxt.options.server?.builder;
  const usesNitro = typeof builder !== "string" || builder.includes("nitro");
  const version = getNitroVersion(nuxt) ?? 2;
  if (!usesNitro && !nuxt.options.ssr) return;
  if (!usesNitro || version > 3) {
    throw new Error(
      `[shapestore] Stores need Nitro 2 or 3 to keep visitors apart on the server, and this app has ${usesNitro ? `Nitro ${version}` : `the server builder "${builder}"`}. Use one of those, or look for a newer nuxt-shapestore.`,
    );
  }

  addNitroPlugin({ nitro2: `${adapters}/nitro-2`, nitro3: `${adapters}/nitro-3` });
  if (version === 3) fitNitro3(nuxt);
  else anonymizeCachedFunctions(nuxt);
}
