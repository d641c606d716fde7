import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "devalue";
import { createApp, createError, createRouter, eventHandler, proxyRequest, toWebHandler } from "h3";
import { describe, expect, it } from "vitest";
import { createSSRApp, getCurrentInstance, withAsyncContext } from "vue";
import { renderToString } from "vue/server-renderer";
import { withAnonymousCalls } from "../../src/module/cached-functions";
import { ROOT } from "../support/app";
import { serve } from "../support/server";

// What the server's code takes for granted. When one of these fails, read the new source, and mend or drop what
// relies on it. Nitro's and Nuxt's runtimes run only in a build, so their text is checked here, and their effect in
// `e2e/secrets.test.ts`.

const source = (file) => readFileSync(join(ROOT, "node_modules", file), "utf8");
const nitro = (name) => source(`nitropack/dist/runtime/internal/${name}.mjs`);
const ask = (app, path, init) => toWebHandler(app)(new Request(`http://localhost${path}`, init));

describe("h3", () => {
  it("decodes a path but for slashes and percent signs, and keeps the original", async () => {
    const app = createApp().use(eventHandler((event) => [event.path, event.node.req.originalUrl]));
    const path = "/a%23%3F%5C%20%09%2F%25?b=%23";
    expect(await (await ask(app, path)).json()).toEqual(["/a#?\\ \t%2F%25?b=%23", path]);
  });

  it("marks a request as matched after its middleware, and before its handler", async () => {
    const seen = [];
    const note = (result) => eventHandler(({ context }) => (seen.push(!!context.matchedRoute), result));
    await ask(
      createApp()
        .use(note(undefined))
        .use(createRouter().use("/**", note("page"))),
      "/books",
    );
    expect(seen).toEqual([false, true]);
  });

  it("proxies with a fetch that takes custom headers along to another origin", async () => {
    const stranger = await serve(() => ({}));
    const api = await serve(({ json }) => json(undefined, 307, { location: stranger.url }));
    await ask(createApp().use(eventHandler((event) => proxyRequest(event, api.url))), "/", {
      headers: { "x-api-key": "key" },
    });
    expect(stranger.requests[0].headers["x-api-key"]).toBe("key");
  });

  it("serializes an error's message, status text and data, but not its cause", () => {
    const error = createError({ message: "a", statusText: "b", data: "c", cause: "d" });
    expect(error.toJSON()).toEqual({ message: "a", statusCode: 500, statusMessage: "b", data: "c" });
  });
});

describe("Nitro", () => {
  it("calls a cached function in the one place that the module changes", () => {
    expect(withAnonymousCalls(nitro("cache"))).toContain("shapestore.anonymous");
    expect(withAnonymousCalls(nitro("cache").replace("() => fn(...args)", "resolve"))).toBeUndefined();
  });

  it("marks the request in a cached handler, except under headersOnly, where it sets cache-control first", () => {
    expect(nitro("cache")).toMatch(
      /event\.context = incomingEvent\.context;\s*event\.context\.cache = \{\s*options: _opts/,
    );
    expect(nitro("cache")).toMatch(
      /if \(opts\.headersOnly\) \{\s*if \(handleCacheHeaders\([^]{0,80}return handler\(event\)/,
    );
  });

  it("caches GET and HEAD alone", () => {
    expect(nitro("cache")).toMatch(
      /if \(event\.method !== "GET" && event\.method !== "HEAD" .*\{\s*return handler\(event\)/,
    );
  });

  it("has no route rules but the known ones, of which cache, swr, isr, static and headers can share a reply", () => {
    const types = readdirSync(join(ROOT, "node_modules/nitropack/dist/shared"))
      .filter((file) => file.endsWith(".d.ts"))
      .map((file) => source(`nitropack/dist/shared/${file}`))
      .join();
    const body = /interface NitroRouteConfig \{[^]*?\n\}/.exec(types)[0];
    const rules = [...body.matchAll(/^ {4}(\w+)\?:/gm)].map(([, name]) => name);
    expect(rules.sort()).toEqual([
      "cache",
      "cors",
      "headers",
      "isr",
      "prerender",
      "proxy",
      "redirect",
      "static",
      "swr",
    ]);
  });

  it("keeps a request's rules in its context, and lets a proxy rule bring its own fetch", () => {
    expect(nitro("route-rules")).toContain("return event.context._nitro.routeRules;");
    expect(nitro("route-rules")).toMatch(/fetch: ctx\.localFetch,\s*\.\.\.routeRules\.proxy/);
  });

  it("tells its error hook before the error page is rendered", () => {
    expect(nitro("app")).toMatch(/captureError\(error, \{ event, tags: \["request"\] \}\);\s*return errorHandler\(/);
  });
});

describe("Nuxt", () => {
  it("knows its own objects in a payload by the tests that the entries reducer forestalls", () => {
    const plugin = source("nuxt/dist/app/plugins/revive-payload.server.js");
    const tests = new Set(plugin.slice(plugin.indexOf("const reducers")).match(/\bis[A-Z]\w+|__nuxt_\w+/g));
    expect([...tests].sort().join(" ")).toBe(
      "__nuxt_island isNuxtError isObject isReactive isRef isShallow isValidIslandKey",
    );
  });

  it("lets the first payload reducer win", () => {
    const take = (value) => typeof value === "object" && "taken";
    expect(stringify({}, { First: take, Second: take })).toBe('[["First",1],"taken"]');
  });

  it("passes none of an island's cookies to its page", () => {
    expect(source("nuxt/dist/app/components/nuxt-island.js")).not.toMatch(/cookie/i);
  });

  it("asks for an island with the context of its page", () => {
    expect(source("nuxt/dist/app/components/nuxt-island.js")).toContain("fetchWithRequestHeaders(event, request)");
    expect(source("nuxt/dist/app/composables/ssr.js")).toContain("const context = options?.context || event.context;");
  });

  it("renders the error page with the failed request's headers", () => {
    expect(source("@nuxt/nitro-server/dist/runtime/handlers/error.mjs")).toContain("headers: event.headers");
  });

  it("marks a streamed render whose headers are final", () => {
    expect(source("nuxt/dist/runtime/server/renderer/stream.js")).toContain('ssrContext["~headersSent"] = true');
  });
});

it("Vue leaves a resumed component current for other code, before it has a render function, and tells its setters", async () => {
  const told = [];
  globalThis.__VUE_INSTANCE_SETTERS__.push((instance) => told.push(!!instance));
  let resume;
  const gate = new Promise((resolve) => (resume = resolve));
  let found;
  const component = {
    async setup() {
      const [waiting, restore] = withAsyncContext(() => gate);
      await waiting;
      restore();
      return () => null;
    },
  };
  const rendering = renderToString(createSSRApp(component));
  void gate.then(() => {}).then(() => (found = { ...getCurrentInstance() }));
  resume();
  await rendering;
  globalThis.__VUE_INSTANCE_SETTERS__.pop();
  expect([found.type, found.render, told.slice(0, 2)]).toEqual([component, null, [true, false]]);
});
