import { type ApiRequest, configureStores } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { type Received, serve } from "../support/server";
import { failure, raw, wire } from "./wire";

describe("configured credentials", () => {
  const config = {
    headers: { authorization: "secret" },
    serverHeaders: { "x-key": "secret" },
    query: { key: "secret" },
  };
  const secrets = ({ url, headers }: Received) => JSON.stringify([url, headers]).split("secret").length - 1;

  it("go to the endpoint's origin, by an absolute URL too", async () => {
    const api = await serve(() => ({}));
    const { call } = await wire({ config: { ...config, endpoint: `${api.url}/v1` }, request: { url: `${api.url}/a` } });
    await call("read");
    expect([api.requests[0]!.path, secrets(api.requests[0]!)]).toEqual(["/a", 3]);
  });

  it.each([
    ["an absolute URL", (url: string) => [{ url: `${url}/read` }]],
    ["the request's own endpoint", (url: string) => [{ endpoint: url }]],
    [
      "a transformer",
      (url: string) => [
        {},
        { transformer: { request: (request: ApiRequest) => ({ ...request, url: `${url}/read` }) } },
      ],
    ],
  ])("do not follow %s to another origin, though the call's own do", async (_, aim) => {
    const other = await serve(() => ({}));
    const [request, options] = aim(other.url);
    const { call } = await wire({ config: { ...config, query: { key: "secret", auth: { id: "secret" } } }, request });
    await call("read", { ...options, headers: { "x-own": "1" }, query: { page: 1, auth: { own: 1 } } });
    expect(other.requests).toMatchObject([{ path: "/read", headers: { "x-own": "1" } }]);
    expect(decodeURIComponent(other.requests[0]!.url).split(/[?&]/).sort()).toEqual(["/read", "auth[own]=1", "page=1"]);
    expect(secrets(other.requests[0]!)).toBe(0);
  });

  it.each(["//", "/\\"])("do not go to %shost, which is absolute", async (slashes) => {
    const other = await serve(() => ({}));
    const { call, server } = await wire({ config, request: { url: other.url.replace("http://", slashes) } });
    // The page's scheme completes such a URL.
    vi.stubGlobal("location", new URL(server.url));
    onTestFinished(() => void vi.unstubAllGlobals());
    await call("read");
    expect(other.requests.map(secrets)).toEqual([0]);
  });

  it("go to no absolute URL when there is no endpoint", async () => {
    const other = await serve(() => ({}));
    const { call } = await wire({ config: { ...config, endpoint: "" }, request: { url: other.url } });
    await call("read");
    expect(other.requests.map(secrets)).toEqual([0]);
  });

  it("go to serverEndpoint on a server", async () => {
    const inner = await serve(() => ({}));
    const { call, server } = await wire({ config: { ...config, serverEndpoint: inner.url } });
    await call("read");
    expect([inner.requests.map(secrets), server.requests]).toEqual([[3], []]);
  });

  it.each([
    ["an error status", () => config],
    ["a header that cannot be sent", () => ({ serverHeaders: { "x-key": "secret\nsecret" } })],
    ["an endpoint that fetch refuses", (url: string) => ({ serverEndpoint: url.replace("//", "//app:secret@") })],
  ])("stay out of the message for %s, since it reaches the page", async (_, configure) => {
    const api = await serve(raw("", null, 403));
    const { call } = await wire({ config: { endpoint: api.url, retry: 0, ...configure(api.url) } });
    const { message } = await failure(call("read"));
    expect(message).toContain("books.read: GET /read");
    expect(message).not.toMatch(/secret|127\.0/);
  });
});

describe("a headers function", () => {
  it("is awaited for each request, and adds to the fixed headers", async () => {
    let count = 0;
    const { call, server, scope } = await wire({ config: { headers: { "x-app": "shop" } } });
    scope.run(() => configureStores({ action: { headers: async () => ({ Authorization: `t${++count}` }) } }));
    await call("read");
    await call("read");
    await call("read", { headers: { authorization: "own" } });
    expect(server.requests.map(({ headers }) => `${headers["x-app"]} ${headers.authorization}`)).toEqual([
      "shop t1",
      "shop t2",
      "shop own",
    ]);
  });

  it("that throws fails the call before it is sent", async () => {
    const cause = new Error("no session");
    const { call, server } = await wire({ config: { headers: () => Promise.reject(cause) } });
    expect(await failure(call("read"))).toMatchObject({ name: "ActionApiError", cause });
    expect(server.requests).toEqual([]);
  });
});

describe("onUnauthorized", () => {
  /** The server takes the token "new" alone. With `hold`, the test sends each 401 itself. */
  async function session(renew: () => unknown = () => {}, { hold = false, token: renewed = "new" } = {}) {
    let token = "old";
    const onUnauthorized = vi.fn(async () => {
      await renew();
      token = renewed;
    });
    const made = await wire({
      config: { headers: () => ({ authorization: token }), onUnauthorized },
      reply: ({ headers, json }) => (headers.authorization === "new" ? { ok: true } : hold ? undefined : json({}, 401)),
    });
    return { ...made, onUnauthorized };
  }
  const five = <Result>(make: () => Result) => Promise.all(Array.from({ length: 5 }, make));

  it("runs once for five parallel 401s, and each call is repeated once", async () => {
    const { call, server, onUnauthorized } = await session();
    expect(await five(() => call("send", { body: { a: 1 } }))).toEqual(Array(5).fill({ ok: true }));
    expect(onUnauthorized).toHaveBeenCalledOnce();
    expect(server.requests.map(({ body }) => body)).toEqual(Array(10).fill({ a: 1 }));
  });

  it("makes a second 401 an error, and runs again for a later call", async () => {
    const { call, server, onUnauthorized } = await session(undefined, { token: "wrong" });
    expect(await five(() => failure(call("read")))).toMatchObject(Array(5).fill({ status: 401 }));
    expect([onUnauthorized.mock.calls.length, server.requests.length]).toEqual([1, 10]);
    await failure(call("read"));
    expect(onUnauthorized).toHaveBeenCalledTimes(2);
  });

  it("serves a 401 that arrives after it has ended", async () => {
    const { call, server, onUnauthorized } = await session(undefined, { hold: true });
    const slow = call("read");
    await server.request(0);
    const quick = call("send");
    (await server.request(1)).json({}, 401);
    await quick;
    server.requests[0]!.json({}, 401);
    expect(await slow).toEqual({ ok: true });
    expect(onUnauthorized).toHaveBeenCalledOnce();
  });

  it("serves a call made while it runs", async () => {
    const gate = Promise.withResolvers<void>();
    const { call, server, onUnauthorized } = await session(() => gate.promise);
    const first = call("read");
    await vi.waitUntil(() => onUnauthorized.mock.calls.length, 10_000);
    const second = call("send");
    await server.request(1);
    gate.resolve();
    expect(await Promise.all([first, second])).toEqual([{ ok: true }, { ok: true }]);
    expect(onUnauthorized).toHaveBeenCalledOnce();
  });

  it("renews a token that the definition's own headers read", async () => {
    let token = "old";
    const { call } = await wire({
      request: { headers: () => ({ authorization: token }) },
      config: { onUnauthorized: () => (token = "new") },
      reply: ({ headers, json }) => json({ ok: true }, headers.authorization === "new" ? 200 : 401),
    });
    expect(await call("read")).toEqual({ ok: true });
  });

  it("that throws fails each call with its 401, and repeats none", async () => {
    const cause = new Error("signed out");
    const { call, server } = await session(() => Promise.reject(cause));
    expect(await five(() => failure(call("read")))).toMatchObject(Array(5).fill({ status: 401, cause }));
    expect(server.requests).toHaveLength(5);
  });

  it("goes on for the others when the call that started it is cancelled", async () => {
    const gate = Promise.withResolvers<void>();
    const controller = new AbortController();
    const { call, server } = await session(() => (controller.abort(), gate.promise), { hold: true });
    const cancelled = failure(call("read", { signal: controller.signal }));
    await server.request(0);
    const other = call("send");
    await server.request(1);
    server.requests[0]!.json({}, 401);
    expect((await cancelled).name).toBe("AbortError");
    server.requests[1]!.json({}, 401);
    gate.resolve();
    expect(await other).toEqual({ ok: true });
    expect(server.requests).toHaveLength(3);
  });

  it("does not wait for itself when its own call gets 401", async () => {
    const { call, server } = await session((): unknown => call("send"));
    expect(await failure(call("read"))).toMatchObject({ status: 401, cause: { status: 401 } });
    expect(server.requests.map(({ path }) => path)).toEqual(["/read", "/send"]);
  });

  it("gives up on its own call even when it made it after an await", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const { call, onUnauthorized } = await session(async (): Promise<unknown> => {
      await Promise.resolve();
      return call("send", { timeout: 0 });
    });
    let error: unknown;
    void failure(call("read", { timeout: 0 })).then((caught) => (error = caught));
    const waits = vi.spyOn(globalThis, "setTimeout");
    await vi.waitUntil(() => waits.mock.calls.some(([, ms]) => ms === 10_000), { timeout: 10_000, interval: 5 });
    waits.mockRestore();
    await vi.advanceTimersByTimeAsync(10_000);
    expect(error).toMatchObject({ status: 401, cause: { status: 401 } });
    expect(onUnauthorized).toHaveBeenCalledOnce();
  });

  it("ignores a 401 of another origin", async () => {
    const other = await serve(raw("", null, 401));
    const onUnauthorized = vi.fn();
    const { call } = await wire({ config: { onUnauthorized }, request: { url: other.url } });
    expect((await failure(call("read"))).status).toBe(401);
    expect(onUnauthorized).not.toHaveBeenCalled();
  });
});
