import type { Nuxt } from "@nuxt/schema";
import { defu } from "defu";
import type { StaticActionConfig } from "../runtime/action/options";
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

/** An environment variable can change only a key that exists, so the endpoints and secrets always do. */
export function addRuntimeConfig(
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
