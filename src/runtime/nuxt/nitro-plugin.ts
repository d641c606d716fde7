import { defineNitroPlugin, useEvent, useRuntimeConfig } from "nitropack/runtime";
import { lookup, REQUEST } from "../scope/current";
import { createScope, type Scope } from "../scope/scope";
import { prepareServerScope, type ServerConfig } from "./server-scope";
import type { RequestEvent } from "./transport";

function currentEvent(): ReturnType<typeof useEvent> | undefined {
  try {
    return useEvent();
  } catch {
    // A task, start-up code, or `asyncContext: false`.
    return undefined;
  }
}

// Set as the file loads, because a plugin of the app's may run before this one. Under `nuxt dev` pages have their own
// copy of the runtime, which finds the request through the global.
Object.assign(globalThis, { [REQUEST]: currentEvent });
lookup.prepare = (scope) => prepareServerScope(scope, useRuntimeConfig() as ServerConfig);
lookup.nitro = () => {
  const event = currentEvent();
  if (!event) return;
  // A cached handler answers other visitors too, so it must not get the scope that middleware has used for this one.
  const slot = event.context.cache ? "shapestoreCached" : "shapestoreRoute";
  event.context[slot] ??= prepareServerScope(
    createScope(),
    useRuntimeConfig(event) as ServerConfig,
    event as RequestEvent,
  );
  return event.context[slot] as Scope;
};

export default defineNitroPlugin(() => {});
