import type { Nuxt } from "@nuxt/schema";
import { defu } from "defu";
import type { StaticActionConfig } from "../runtime/action/options";
import { wordsOf } from "../runtime/data/fields";
import { checkConfig } from "../runtime/scope/check-config";
import type { StoresConfig } from "../runtime/scope/config";

export interface ModuleOptions extends Pick<StoresConfig, "model" | "view" | "logger"> {
  action?: StaticActionConfig;
  /**
   * Turns on Nitro's async context. Set it to `false` on a runtime without AsyncLocalStorage. On such a runtime a
   * store works in pages alone, and must be found before the first `await`.
   * @default true
   */
  asyncContext?: boolean;
}

/** Functions would be dropped from the runtime config without a word. */
export function rejectFunctions(value: unknown, path: string): void {
  if (typeof value === "function") {
    throw new TypeError(
      `[shapestore] nuxt.config: ${path} is a function, which the config cannot hold. Pass it to configureStores() in a plugin.`,
    );
  }
  if (value && typeof value === "object") {
    for (const [key, item] of Object.entries(value)) rejectFunctions(item, `${path}.${key}`);
  }
}

/** The runtime config is kept as JSON, which would turn `Infinity` into `null`. */
function asJson(options: object): object {
  const text = JSON.stringify(options, (_, value: unknown) => (value === Infinity ? Number.MAX_SAFE_INTEGER : value));
  return JSON.parse(text) as object;
}

/** An environment variable can change only a key that exists, so the endpoints and secrets always do. */
export function addRuntimeConfig(
  { options: { runtimeConfig } }: Nuxt,
  { action = {}, model, view, logger }: ModuleOptions,
): void {
  const { serverEndpoint = "", serverHeaders = {}, forwardCookiesTo = [], endpoint = "", ...shared } = action;
  const config = runtimeConfig as Record<string, unknown> & { public: Record<string, unknown> };
  // The same variable that a built app reads as text may fill this option as the app is built.
  checkConfig(
    { action: { ...action, forwardCookiesTo: wordsOf(forwardCookiesTo) }, model, view, logger },
    "nuxt.config",
  );
  const given = { action: { endpoint, ...shared }, model, view, logger };
  config.public.shapestore = asJson(defu(config.public.shapestore as object, given));
  config.shapestore = defu(config.shapestore as object, {
    action: { serverEndpoint, serverHeaders, forwardCookiesTo },
  });
}
