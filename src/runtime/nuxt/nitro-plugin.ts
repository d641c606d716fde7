import { defineNitroPlugin, useEvent, useRuntimeConfig } from "nitropack/runtime";
import { lookup, REQUEST } from "../store/current";
import { createScope, type Scope } from "../store/scope";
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

// Nitro's routes have their own copy of the runtime, so this copy needs a way to its scopes too. It is set as the file
// loads, because a plugin of the app's may run before this one.
Object.assign(globalThis, { [REQUEST]: currentEvent });
lookup.prepare = (scope) => void prepareServerScope(scope, useRuntimeConfig() as ServerConfig);
lookup.nuxt = () => {
  const event = currentEvent();
  if (!event) return;
  return (event.context.shapestoreRoute ??= prepareServerScope(
    createScope(),
    useRuntimeConfig(event) as ServerConfig,
    event as RequestEvent,
  )) as Scope;
};

export default defineNitroPlugin(() => {});
