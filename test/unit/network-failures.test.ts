import { createFetch, ofetch } from "ofetch";
import { expect, it } from "vitest";
import { failure, wire } from "./wire";

// `test/deployments` loses real connections on workerd, Bun and Deno.

/** Node's `fetch`, with the plain error that workerd has for a network failure. */
const likeWorkerd = createFetch({
  fetch: (...request) => fetch(...request).catch(() => Promise.reject(new Error("Network connection lost."))),
});

function hangingUpOnce() {
  let count = 0;
  return ({ res }) => (count++ ? { ok: true } : void res.destroy());
}

it("repeats a read whose network failure is a plain Error", async () => {
  const { call } = await wire({ reply: hangingUpOnce(), config: { fetch: likeWorkerd } });
  expect(await call("read")).toEqual({ ok: true });
});

it("does not repeat a write after one", async () => {
  const { call, server } = await wire({ reply: hangingUpOnce(), config: { fetch: likeWorkerd } });
  expect((await failure(call("send"))).message).toContain("failed: Network connection lost. Check");
  expect(server.requests).toHaveLength(1);
});

it("does not take an interceptor's error for one", async () => {
  let count = 0;
  const fetch = ofetch.create({ onRequest: () => Promise.reject(new Error(`Refusal ${++count}`)) });
  const { call } = await wire({ config: { fetch } });
  expect((await failure(call("read"))).message).toContain("Refusal 1");
});
