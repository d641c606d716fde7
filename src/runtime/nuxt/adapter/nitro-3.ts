// @ts-expect-error The module is built beside Nuxt 4, which has no Nitro 3.
import { useRuntimeConfig } from "nitro/runtime-config";
import { ofetch } from "ofetch";
import type { Host } from "../host";
import { checkServerConfig, prepareErrorPage, provideScopes, requests, runningEvent } from "../server";
import type { ServerConfig } from "../server-scope";
import { headersOf, type HostRequest, type RequestEvent, type WebEvent } from "./event";
import { followProxyRedirects } from "./proxy-3";

// The server's plugin on Nuxt 5. `src/module/adapter.ts` stops a build whose Nitro lacks what is used here.

interface NitroApp {
  fetch(request: Request): Response | Promise<Response>;
  hooks: { hook(name: "error", listener: (error: Error, about?: { event?: WebEvent }) => void): unknown };
  h3: {
    fetch(request: Request): Response | Promise<Response>;
    config: { onRequest?(event: WebEvent): unknown };
    "~middleware": ((event: WebEvent, next: () => unknown) => unknown)[];
  };
}

const config = (): ServerConfig & { app: { baseURL: string } } => useRuntimeConfig() as never;

/** Nitro keeps its app here before it runs any plugin. */
function nitroApp(): NitroApp {
  const apps = (globalThis as unknown as { __nitro__: Record<string, NitroApp> }).__nitro__;
  return apps[import.meta.prerender ? "prerender" : "default"]!;
}

const host: Host = {
  fetch: () => ofetch.create({ baseURL: config().app.baseURL }),
  async sendLocally(path, init, from) {
    const caller = (from as Partial<WebEvent> | undefined)?.req;
    const request: HostRequest = new Request(new URL(caller?.url ?? "http://localhost").origin + path, init);
    request.context = { shapestoreParent: from };
    request.waitUntil = caller?.waitUntil?.bind(caller);
    // The platform's bindings, but not Node's response, which is the caller's.
    request.runtime = caller?.runtime?.node ? undefined : caller?.runtime;
    return nitroApp().fetch(request);
  },
};

/** Nitro 3 gives no sign inside a cached handler, so the module has its cache call this. */
function enterCachedHandler({ req, context }: WebEvent, isHeadersOnly: boolean): void {
  context.shapestoreRouted = true;
  if (isHeadersOnly) context.shapestoreHeadersOnly = true;
  // The request has only the headers that are part of the cache's key by now.
  else context.cache = { options: { varies: [...req.headers.keys()] } };
}

/**
 * The request that has made this one, as a page does for its islands. The async context alone proves nothing: on Deno,
 * a request from the network may start in that of another visitor's.
 */
function callerOf(request: HostRequest): RequestEvent | undefined {
  const running = runningEvent();
  const isFromNetwork = !!request.runtime;
  if (!running || isFromNetwork) return;
  const hasItsCookies = headersOf(running).get("cookie") === (request.headers.get("cookie") ?? undefined);
  return hasItsCookies ? running : undefined;
}

// As the file loads, because a plugin of the app's may run before this one.
provideScopes(host, config);
Object.assign(globalThis, { [Symbol.for("shapestore.cachedHandler")]: enterCachedHandler });

export default function plugin({ h3, hooks }: NitroApp): void {
  checkServerConfig(config());

  const { fetch } = h3;
  h3.fetch = (request: HostRequest) => {
    request.context ??= {};
    const context = request.context as WebEvent["context"];
    context.shapestoreParent ??= callerOf(request);
    return requests.run({}, async () => {
      const response = await fetch(request);
      context.shapestoreAnswered = true;
      return response;
    });
  };

  // The event is made inside `fetch`, and this is the first to get it.
  const { onRequest } = h3.config;
  h3.config.onRequest = (event) => {
    const running = requests.getStore();
    if (running) running.event = event;
    event.context.shapestoreEvent = event;
    return onRequest?.(event);
  };

  h3["~middleware"].unshift(followProxyRedirects);
  h3["~middleware"].push((event, next) => {
    event.context.shapestoreRouted = true;
    return next();
  });
  hooks.hook("error", (error, about) => prepareErrorPage(error, about?.event));
}
