import { ofetch } from "ofetch";
import { describe, expect, it, vi } from "vitest";
import { book } from "../support/books";
import { takeLogs } from "../support/console";
import { failure, raw, wire } from "./wire";

describe("hooks", () => {
  it("are awaited, before the request and before the commit", async () => {
    const order: string[] = [];
    const hook = (name: string) =>
      vi.fn(async (_: object) => {
        await new Promise(setImmediate);
        order.push(`${name} with ${list().length} rows`);
      });
    const hooks = { pre: hook("pre"), post: hook("post") };
    const { call, list, server } = await wire({
      request: { hooks },
      reply: ({ json }) => (order.push("request"), json(book(1), 201, { "X-Id": "1" })),
    });
    await call("create", { body: { title: "A" } });

    const request = { method: "POST", url: `${server.url}/books`, body: { title: "A" } };
    expect(order).toEqual(["pre with 0 rows", "request", "post with 0 rows"]);
    expect(hooks.pre.mock.calls).toMatchObject([[{ request }]]);
    expect(hooks.post.mock.calls).toMatchObject([
      [{ request, response: { status: 201, headers: { "x-id": "1" }, data: book(1) } }],
    ]);
  });

  it("get the error and no response, once for all retries", async () => {
    const post = vi.fn();
    const { call } = await wire({ request: { hooks: { post }, retry: { delay: 0 } }, reply: raw("", null, 503) });
    const error = await failure(call("list"));
    expect(post.mock.calls).toEqual([[{ request: expect.objectContaining({ error }) }]]);
  });

  it("come in pairs when the call is cancelled, so that a progress bar ends", async () => {
    const post = vi.fn();
    const controller = new AbortController();
    const { call } = await wire({ request: { hooks: { post } }, reply: () => controller.abort() });
    await failure(call("list", { signal: controller.signal }));
    await expect.poll(() => post.mock.calls).toMatchObject([[{ request: { error: { name: "AbortError" } } }]]);
  });

  it("that throw are logged and stop nothing", async () => {
    const hooks = { pre: () => JSON.parse("{"), post: () => Promise.reject(new Error("late")) };
    const { call } = await wire({ request: { hooks }, reply: [book(1)] });
    expect(await call("list")).toEqual({ list: [book(1)] });
    expect(takeLogs()).toEqual([expect.stringContaining("books.list"), expect.stringContaining("late")]);
  });
});

describe("onError", () => {
  it.each([
    ["an error status, after its retries", raw("", null, 503), "list"],
    ["a reply that does not fit", [{}], "list"],
    ["a request that cannot be built", {}, "delete"],
  ])("is called once for %s", async (_, reply, action) => {
    const onError = vi.fn();
    const { call } = await wire({ reply, config: { onError, retry: { delay: 0 } } });
    const error = await failure(call(action));
    expect(onError.mock.calls).toEqual([[error, { store: "books", action }]]);
  });

  it("hears nothing of a refused or a cancelled call", async () => {
    const onError = vi.fn();
    const controller = new AbortController();
    const { call } = await wire({ reply: () => {}, config: { onError, concurrent: "block" } });
    const first = failure(call("list", { signal: controller.signal }));
    expect((await failure(call("list"))).name).toBe("ActionConcurrentError");
    controller.abort();
    expect((await first).name).toBe("AbortError");
    expect(onError).not.toHaveBeenCalled();
  });

  it("does not hide the error when it throws", async () => {
    const { call } = await wire({ reply: raw("", null, 404), config: { onError: () => JSON.parse("{") } });
    expect((await failure(call("list"))).status).toBe(404);
    expect(takeLogs()).toHaveLength(1);
  });
});

describe("the app's own ofetch instance", () => {
  it("brings its base URL, headers, query and interceptors", async () => {
    const api = await wire({ reply: { data: [book(1)] } });
    const fetch = ofetch.create({
      baseURL: `${api.server.url}/v2`,
      headers: { "x-app": "shop" },
      query: { lang: "nb" },
      onRequest: ({ options }) => options.headers.set("x-trace", "1"),
      onResponse: ({ response }) => void (response._data = response._data.data),
    });
    const { call } = await wire({ config: { endpoint: "", fetch } });
    expect(await call("list", { query: { page: 2 } })).toEqual({ list: [book(1)] });
    expect(api.sent()).toMatchObject({ path: "/v2/books", headers: { "x-app": "shop", "x-trace": "1" } });
    expect(Object.fromEntries(api.sent().query)).toEqual({ lang: "nb", page: "2" });
  });

  it("neither repeats a write nor passes an error status as data", async () => {
    const fetch = ofetch.create({ retry: 3, ignoreResponseError: true });
    const { call, server } = await wire({ config: { fetch }, reply: raw('{"a":1}', "application/json", 503) });
    expect(await failure(call("send"))).toMatchObject({ status: 503, data: { a: 1 } });
    expect(server.requests).toHaveLength(1);
  });

  it("sends through its own fetch, which gets the credentials option", async () => {
    const native = vi.fn(globalThis.fetch);
    const { call } = await wire({ config: { fetch: ofetch.create({}, { fetch: native }), credentials: "include" } });
    await call("read");
    await call("read", { credentials: "omit" });
    expect(native.mock.calls.map(([, init]) => init!.credentials)).toEqual(["include", "omit"]);
  });
});
