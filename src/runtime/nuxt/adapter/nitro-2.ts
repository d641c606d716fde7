import { defineNitroPlugin, getRouteRules, useRuntimeConfig } from "nitropack/runtime";
import type { FetchInstance } from "../../http/attempt";
import type { Host } from "../host";
import type { RouteRules } from "../request";
import { checkServerConfig, prepareErrorPage, provideScopes, requests } from "../server";
import type { ServerConfig } from "../server-scope";
import { refuseCutPath } from "./cut-path";
import type { NodeEvent } from "./event";
import { guardProxy } from "./proxy-2";

// The server's plugin on Nuxt 3 and 4.

type H3Event = Parameters<typeof getRouteRules>[0];

const nitro = globalThis as unknown as { $fetch: FetchInstance & { native: typeof fetch } };

const host: Host = {
  fetch: () => nitro.$fetch,
  sendLocally: (path, init, from) => nitro.$fetch.native(path, { ...init, context: from?.context } as RequestInit),
};

// As the file loads, because a plugin of the app's may run before this one.
provideScopes(host, (event) => useRuntimeConfig(event as unknown as H3Event) as ServerConfig);

export default defineNitroPlugin(({ h3App, hooks, localFetch }) => {
  checkServerConfig(useRuntimeConfig() as ServerConfig);

  const { handler } = h3App;
  h3App.handler = Object.assign((h3Event: H3Event) => {
    const event = h3Event as unknown as NodeEvent;
    event.context.shapestoreEvent = event;
    // Not the running request: on Deno, one from the network may start in the async context of another visitor's.
    event.context.shapestoreParent = event.node.req.__unenv__?.shapestoreEvent;
    return requests.run({ event }, () => handler(h3Event));
  }, handler);

  hooks.hook("request", (h3Event) => {
    const event = h3Event as unknown as NodeEvent;
    guardProxy(event, getRouteRules(h3Event) as RouteRules, localFetch);
    refuseCutPath(event);
  });
  hooks.hook("error", (error, { event }) => prepareErrorPage(error, event as NodeEvent | undefined));
});
