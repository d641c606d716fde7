import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { Received } from "../support/server";
import { failure, raw, wire } from "./wire";

const busy = raw("", null, 503);
const after = (value: string) => (request: Received) => request.json({}, 503, { "retry-after": value });

/** Holds back the timers that the library sets, so that a test reads their lengths and fires them itself. */
function holdTimers() {
  const real = setTimeout;
  const held: { ms: number; fire(): void; cleared(): boolean }[] = [];
  const clear = vi.spyOn(globalThis, "clearTimeout");
  vi.spyOn(globalThis, "setTimeout").mockImplementation(((fire: () => void, ms: number, ...rest: []) => {
    if (!new Error().stack!.split("\n").slice(2, 5).join().includes("/src/runtime/")) return real(fire, ms, ...rest);
    const timer = real(() => {}, 0);
    held.push({ ms, fire, cleared: () => clear.mock.calls.some(([given]) => given === timer) });
    return timer;
  }) as never);
  onTestFinished(() => void vi.restoreAllMocks());
  return (index: number) => vi.waitUntil(() => held[index], { interval: 1, timeout: 10_000 });
}

describe("what is repeated", () => {
  async function attempts(action: string, setup: Parameters<typeof wire>[0], options?: object) {
    const { call, server } = await wire({ reply: busy, ...setup });
    await failure(call(action, { params: { id: 1 }, ...options }));
    return server.requests.length;
  }

  it.each([
    ["list", 2],
    ["create", 1],
    ["update", 1],
    ["delete", 1],
  ])("by default, %s answered 503 is sent %i times", async (action, count) => {
    expect(await attempts(action, {})).toBe(count);
  });

  it("a passing failure is, and a final one is not", async () => {
    const count = (status: number) => attempts("list", { reply: raw("", null, status) }, { retry: { delay: 0 } });
    for (const status of [408, 425, 429, 500, 502, 504]) expect(await count(status), `${status}`).toBe(2);
    for (const status of [400, 401, 404, 409, 422, 501]) expect(await count(status), `${status}`).toBe(1);
  });

  it.each([
    ["before the reply", ({ res }: Received) => void res.destroy()],
    ["during the body", ({ res }: Received) => void res.write("[", () => res.destroy())],
  ])("a read whose connection broke %s is, and succeeds", async (_, hangUp) => {
    let count = 0;
    const { call } = await wire({ reply: (request) => (count++ ? [] : hangUp(request)) });
    expect(await call("list")).toEqual({ list: [] });
  });

  it("the call decides, else the request, else the config", async () => {
    const retry = (count: number) => ({ retry: { count, delay: 0 } });
    expect(await attempts("list", { config: retry(2) })).toBe(3);
    expect(await attempts("create", { config: retry(2), request: retry(3) })).toBe(4);
    expect(await attempts("list", { config: retry(2), request: retry(3) }, { retry: 0 })).toBe(1);
    expect(await attempts("list", {}, { retry: false })).toBe(1);
  });

  it.each(["create", "update"])("a count in the config never sends %s twice", async (action) => {
    expect(await attempts(action, { config: { retry: 3 } })).toBe(1);
  });

  it("when picks the failures", async () => {
    const when = (error: { status?: number }, attempt: number) => error.status === 409 && attempt < 3;
    const config = { retry: { count: 9, delay: 0, when } };
    expect(await attempts("create", { config, reply: raw("", null, 409) })).toBe(3);
    expect(await attempts("list", { config })).toBe(1);
  });
});

describe("the wait", () => {
  async function waits(count: number, reply: (request: Received) => unknown, retry?: object) {
    const { call, server } = await wire({ reply, config: { timeout: 0, retry } });
    const timer = holdTimers();
    const failed = failure(call("list"));
    const lengths: number[] = [];
    for (let index = 0; index < count; index++) {
      const { ms, fire } = await timer(index);
      expect(server.requests).toHaveLength(index + 1);
      lengths.push(ms);
      fire();
    }
    await failed;
    expect(server.requests).toHaveLength(count + 1);
    return lengths;
  }

  it("doubles up to 30 s, less a random part of up to half", async () => {
    const lengths = await waits(4, busy, { count: 4, delay: 5000 });
    const shares = [5000, 10_000, 20_000, 30_000].map((full, index) => lengths[index]! / full);
    expect(shares.filter((share) => share < 0.5 || share > 1)).toEqual([]);
    expect(new Set(shares).size).toBe(4);
  });

  it("is exact when delay is a function", async () => {
    expect(await waits(2, busy, { count: 2, delay: (attempt: number) => attempt * 7 })).toEqual([7, 14]);
  });

  it("follows Retry-After in seconds", async () => {
    expect(await waits(1, after("1"))).toEqual([1000]);
  });

  it("follows Retry-After as a date", async () => {
    vi.spyOn(Date, "now").mockReturnValue(Date.parse("2026-03-04T10:00:00Z"));
    expect(await waits(1, after("Wed, 04 Mar 2026 10:00:05 GMT"))).toEqual([5000]);
  });

  it.each(["soon", "-1", "Thu, 01 Jan 1970 00:00:00 GMT"])("ignores Retry-After: %s", async (value) => {
    expect(await waits(1, after(value), { delay: () => 7 })).toEqual([7]);
  });

  it("is not begun when the server asks for over 30 s", async () => {
    expect(await waits(0, after("3600"))).toEqual([]);
  });

  it("ends at once on abort, and leaves no timer", async () => {
    const { call, server } = await wire({ reply: after("1"), config: { timeout: 0 } });
    const timer = holdTimers();
    const controller = new AbortController();
    const failed = failure(call("list", { signal: controller.signal }));
    const { cleared } = await timer(0);
    controller.abort();
    expect((await failed).name).toBe("AbortError");
    await expect.poll(cleared).toBe(true);
    expect(server.requests).toHaveLength(1);
  });
});

describe("the timeout", () => {
  it.each([
    ["before the reply", () => {}],
    ["during the body", ({ res }: Received) => void res.write("[")],
  ])("holds beside a signal when the server hangs %s", async (_, reply) => {
    const { call, server } = await wire({ reply });
    const timer = holdTimers();
    const failed = failure(call("list", { timeout: 500, signal: new AbortController().signal }));
    const { res } = await server.request(0);
    const { ms, fire } = await timer(0);
    expect(ms).toBe(500);
    fire();
    expect(await failed).toMatchObject({
      name: "ActionApiError",
      message: expect.stringMatching(/timed out after 500/),
    });
    await expect.poll(() => res.destroyed, { timeout: 10_000 }).toBe(true);
    expect(server.requests).toHaveLength(1);
  });

  it.each([
    [undefined, undefined, undefined, 30_000],
    [1, undefined, undefined, 1],
    [1, () => 2, undefined, 2],
    [1, 2, 3, 3],
  ])("of config %s, request %s and call %s is %i ms, and ends with the call", async (config, request, timeout, ms) => {
    const { call } = await wire({ config: { timeout: config }, request: { timeout: request } });
    const timer = holdTimers();
    await call("read", { timeout });
    const held = await timer(0);
    expect([held.ms, held.cleared()]).toEqual([ms, true]);
  });
});
