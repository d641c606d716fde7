import { ofetch } from "ofetch";
import { expect, it, vi } from "vitest";
import { serve } from "../support/server";
import { failure, raw, wire } from "./wire";

// What src/runtime/http relies on, or works around. When one of these fails after an upgrade, look there.

/** The options that ofetch hands to `fetch`. */
async function initFor(options: Parameters<typeof ofetch>[1]) {
  const { url } = await serve(raw(""));
  const fetch = vi.fn(globalThis.fetch);
  await ofetch.create({}, { fetch })(url, options);
  return fetch.mock.calls[0]![1]!;
}

it("ignores its timeout when it gets a signal", async () => {
  const server = await serve(({ json }) => void setTimeout(json, 30, "late"));
  expect(await ofetch(server.url, { timeout: 1, signal: new AbortController().signal })).toBe("late");
});

it("stops its timeout once the headers are in", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  try {
    const server = await serve(
      ({ res }) => void res.writeHead(200, { "content-type": "text/event-stream" }).write("a"),
    );
    let signal: AbortSignal | null | undefined;
    await ofetch(server.url, { timeout: 1000, onResponse: ({ options }) => void (signal = options.signal) });
    vi.advanceTimersByTime(2000);
    expect(signal!.aborted).toBe(false);
  } finally {
    vi.useRealTimers();
  }
});

it.each([
  [{}, 2],
  [{ method: "POST" }, 1],
  [{ retry: false as const }, 1],
])("with %j sends a request answered 503 %i times, whatever Retry-After says", async (options, count) => {
  const server = await serve(({ json }) => json({}, 503, { "retry-after": "3600" }));
  await failure(ofetch(server.url, options));
  expect(server.requests).toHaveLength(count);
});

it("reads an empty 200 as an empty string, and a 204 as undefined", async () => {
  expect(await ofetch((await serve(raw(""))).url)).toBe("");
  expect(await ofetch((await serve(raw("", null, 204))).url)).toBeUndefined();
});

it("hands back broken JSON as text, and garbles a declared charset", async () => {
  expect(await ofetch((await serve(raw('[{"id":'))).url)).toBe('[{"id":');
  const latin1 = await serve(raw(Buffer.from('["é"]', "latin1"), "application/json; charset=iso-8859-1"));
  expect(await ofetch(latin1.url)).toEqual(["\uFFFD"]);
});

it.each([200, 422])("keeps the _data of a %i response that has no body", async (status) => {
  const { url } = await serve(raw("", null, status));
  const fetch = async () =>
    Object.defineProperties(await globalThis.fetch(url), { body: { value: null }, _data: { value: "ours" } });
  const data = await ofetch
    .create(
      {},
      { fetch },
    )(url)
    .catch((error) => error.response._data);
  expect(data).toBe("ours");
});

it.each([0, false, null])("does not turn the falsy body %j into JSON", async (body) => {
  const init = await initFor({ method: "POST", body: body as never });
  expect([init.body, new Headers(init.headers).get("content-type")]).toEqual([body, null]);
});

it("does not turn an object with a constructor field into JSON", async () => {
  const body = { constructor: "x" };
  expect((await initFor({ method: "POST", body })).body).toBe(body);
});

it("leaves a body that is text already as it is", async () => {
  const headers = { "content-type": "application/json" };
  expect((await initFor({ method: "POST", body: '{"a":1}', headers })).body).toBe('{"a":1}');
});

it("keeps what fetch threw as the cause", async () => {
  const server = await serve(({ res }) => void res.destroy());
  expect((await failure(ofetch(server.url, { retry: false }))).cause).toBeInstanceOf(TypeError);
});

it("is given no base for an absolute URL, since ofetch 2 on Nuxt 5 would put it in front", async () => {
  const bases = [];
  const fetch = ofetch.create({ baseURL: "/shop/", onRequest: ({ options }) => void bases.push(options.baseURL) });
  const { call } = await wire({ config: { fetch } });
  await call("read");
  expect(bases).toEqual([""]);
});
