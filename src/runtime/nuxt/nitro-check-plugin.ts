import { defineNitroPlugin, useRuntimeConfig } from "nitropack/runtime";
import { wordsOf } from "../data/fields";
import { checkConfig } from "../scope/check-config";
import type { StoresConfig } from "../scope/config";
import type { ServerConfig } from "./server-scope";

const SOURCE = "the runtime config, or a NUXT_ variable that sets it";

// The environment can change any option of a built app. A bad one stops the server, and not each visitor's request.
export default defineNitroPlugin(() => {
  const config = useRuntimeConfig() as ServerConfig;
  const { action } = (config.shapestore ?? {}) as StoresConfig;
  checkConfig(config.public.shapestore, SOURCE);
  checkConfig({ action: { ...action, forwardCookiesTo: wordsOf(action?.forwardCookiesTo) } }, SOURCE);
});
