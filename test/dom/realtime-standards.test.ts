import { once } from "node:events";
import { fromEventStream, fromWebSocket, invalidateStores } from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocketServer } from "ws";
import { fakeClock } from "../support/screen";
import { serve } from "../support/server";
import { connect, eventually, STREAM } from "../support/streams";

describe("an event stream", () => {
  /** Answers each attempt with the next reply, and the last one from then on. `waits` are the times between them. */
  function answering(...replies) {
    const advance = fakeClock();
    const times = [];
    const fetch = createFetch({ fetch: async () => replies[Math.min(times.push(Date.now()), replies.length) - 1]() });
    const waits = () => times.slice(1).map((time, index) => time - times[index]);
    return { ...connect(fromEventStream("/events"), { fetch }), advance, waits };
  }
  const stream = (text) => () => new Response(text, { headers: STREAM });

  it("ends for good at a 204, until invalidateStores", async () => {
    const server = await serve(({ json }) => json(undefined, 204));
    const { status, errors, scope } = connect(fromEventStream("/events"), { endpoint: server.url });
    await eventually(() => status.value).toBe("closed");
    expect([server.requests.length, errors]).toEqual([1, []]);
    scope.run(invalidateStores);
    await server.request(1);
  });

  it("waits as long as retry says, before every later attempt", async () => {
    const { advance, waits } = answering(stream("retry: 9000\n\n"), stream(":\n\n"));
    await advance(27_000);
    expect(waits()).toEqual([9000, 9000, 9000]);
  });

  it("takes a short retry, and still backs off from a server that keeps dropping it", async () => {
    const { advance, waits } = answering(stream("retry: 10\n\n"));
    await advance(60_000);
    expect(waits()[0]).toBe(10);
    expect(waits().length).toBeLessThan(10);
  });

  it.each(["9s", "-1", "9.5e3", " 9000", ""])("ignores the retry %j", async (value) => {
    const { advance, waits } = answering(stream(`retry: ${value}\n\n`));
    await advance(500);
    expect(waits()[0]).toBeGreaterThanOrEqual(249);
  });

  it("does not take a retry that is too long for a timer for none", async () => {
    const { advance, waits } = answering(stream("retry: 99999999999999\n\n"));
    await advance(3_600_000);
    expect(waits()).toEqual([]);
  });

  it.each([
    [503, () => "120"],
    [429, () => new Date(Date.now() + 120_999).toUTCString()],
  ])("waits for the Retry-After of a %i, also when the network returns", async (status, after) => {
    const { advance, waits } = answering(() => new Response(null, { status, headers: { "retry-after": after() } }));
    await advance(1000);
    window.dispatchEvent(new window.Event("online"));
    await advance(118_000);
    expect(waits()).toEqual([]);
    await advance(2000);
    expect(waits()).toHaveLength(1);
  });

  it("gives a message without an id the last one", async () => {
    const text = "data: a\n\nid: 7\ndata: b\n\ndata: c\n\nid: 8\n\ndata: d\n\nid: 9\0\ndata: e\n\nid\ndata: f\n\n";
    const server = await serve(({ res }) => void res.writeHead(200, STREAM).write(text));
    const ids = [];
    connect(fromEventStream("/events", { parse: ({ id }) => void ids.push(id) }), { endpoint: server.url });
    await eventually(() => ids).toEqual([undefined, "7", "7", "8", "8", ""]);
  });
});

describe("a WebSocket that is closed with 1008", () => {
  async function socketServer(onSocket) {
    const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    const sockets = [];
    server.on("connection", (socket) => onSocket(socket, sockets.push(socket)));
    await once(server, "listening");
    onTestFinished(() => {
      sockets.forEach((socket) => socket.terminate());
      server.close();
    });
    return { sockets, ...connect(fromWebSocket("/live"), { endpoint: `http://127.0.0.1:${server.address().port}` }) };
  }

  it("is reported as refused, and stays closed", async () => {
    const { sockets, status, errors } = await socketServer((socket) => socket.close(1008, "No such tenant"));
    await eventually(() => status.value).toBe("closed");
    expect(errors).toMatchObject([{ message: expect.stringMatching(/refused.*1008: No such tenant/) }]);
    expect(sockets).toHaveLength(1);
  });

  it("is tried once more when it had been open for a while", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const { sockets, status, errors } = await socketServer((socket, count) => count > 1 && socket.close(1008));
    await eventually(() => status.value).toBe("open");
    vi.setSystemTime(Date.now() + 30_000);
    sockets[0].close(1008, "Token expired");
    await eventually(() => status.value).toBe("closed");
    expect([sockets.length, errors.length]).toEqual([2, 2]);
  });
});
