import { once } from "node:events";
import { createParser } from "eventsource-parser";
import * as fc from "fast-check";
import {
  createResource,
  fromEventStream,
  fromWebSocket,
  realtime,
  resetAllStores,
  useRealtimeStatus,
  useResourceList,
} from "nuxt-shapestore/runtime";
import { createFetch, ofetch } from "ofetch";
import SseChannel from "sse-channel";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { watch } from "vue";
import { WebSocketServer } from "ws";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { ticket, ticketShape } from "../support/realtime";
import { fakeClock, onScreen } from "../support/screen";
import { serve } from "../support/server";

const STREAM = { "content-type": "text/event-stream" };
const upsert = (id, fields) => JSON.stringify({ type: "upsert", row: ticket(id, fields) });
const eventually = (read) => expect.poll(read, { interval: 5, timeout: 15_000 });
const open = ({ res }) => void res.writeHead(200, STREAM).write(":\n\n");

/** A store on this source, in a scope of its own. */
function connect(source, action) {
  const scope = testScope({ action });
  const extensions = [realtime(source)];
  const tickets = createResource({ name: "tickets", url: "/tickets", shape: ticketShape, extensions });
  const status = scope.run(() => useRealtimeStatus(tickets));
  const statuses = [];
  watch(status, (next) => statuses.push(next), { flush: "sync" });
  const ids = () => scope.run(() => tickets.model.rows.value.map(({ id }) => id));
  return { scope, tickets, status, statuses, ids };
}

describe("an event stream", () => {
  it("follows sse-channel, and ends equal to it after a gap that is longer than its history", async () => {
    const channel = new SseChannel({ historySize: 1, jsonEncode: true });
    onTestFinished(() => channel.close());
    let rows = [ticket(1), ticket(2)];
    let lastId = 0;
    const announce = (data) => channel.send({ id: ++lastId, data });
    const server = await serve(({ path, res }) => {
      if (path === "/tickets") return rows;
      // The helper has read the request to its end, which the channel would take for the client leaving.
      channel.addClient({ ...res.req, headers: res.req.headers, on() {} }, res);
    });
    const { scope, tickets, status, ids } = connect(fromEventStream("/events"), { endpoint: server.url });
    const list = onScreen(scope, () => useResourceList(tickets));
    await eventually(() => [status.value, list.status.value]).toEqual(["open", "success"]);
    announce({ type: "patch", row: { id: 1, title: "Café ☕" } });
    await eventually(() => list.rows.value[0].title).toBe("Café ☕");

    channel.connections.splice(0).forEach((response) => response.destroy());
    rows = [ticket(2, { title: "Edited" }), ticket(3)];
    announce({ type: "delete", id: 1 });
    for (const row of rows) announce({ type: "upsert", row });
    await eventually(() => list.rows.value).toEqual(rows);
    await eventually(ids).toEqual([2, 3]);
  });

  it("sends the configured credentials, and fresh ones after a 401", async () => {
    let token = "old";
    const server = await serve((request) =>
      request.headers.authorization === "new" ? open(request) : request.json({}, 401),
    );
    const onUnauthorized = vi.fn(() => void (token = "new"));
    const { status } = connect(fromEventStream("/events?topic=a"), {
      endpoint: `${server.url}/v1`,
      headers: async () => ({ authorization: token }),
      query: { tenant: "x" },
      onUnauthorized,
    });
    await eventually(() => status.value).toBe("open");
    expect(server.requests.map(({ url, headers }) => [url, headers.authorization, headers.accept])).toEqual([
      ["/v1/events?topic=a&tenant=x", "old", "text/event-stream"],
      ["/v1/events?topic=a&tenant=x", "new", "text/event-stream"],
    ]);
    expect(onUnauthorized).toHaveBeenCalledOnce();
  });

  it("gives another origin no credentials, and no refresh", async () => {
    const [api, other] = [await serve(), await serve((request) => request.json({}, 401))];
    const onUnauthorized = vi.fn();
    const action = {
      endpoint: api.url,
      headers: { authorization: "secret" },
      query: { key: "secret" },
      onUnauthorized,
    };
    const { scope } = connect(fromEventStream(`${other.url}/events`), action);
    await eventually(takeLogs).toEqual([expect.stringContaining("realtime: GET /events answered 401")]);
    scope.dispose();
    expect(JSON.stringify([other.requests[0].url, other.requests[0].headers])).not.toContain("secret");
    expect(onUnauthorized).not.toHaveBeenCalled();
  });

  it("goes through the app's ofetch instance, and outlasts the timeout of actions", async () => {
    const server = await serve(open);
    const fetch = ofetch.create({ baseURL: server.url, onRequest: ({ options }) => options.headers.set("x-app", "1") });
    const { status, statuses } = connect(fromEventStream("/events"), { fetch, timeout: 10 });
    await eventually(() => status.value).toBe("open");
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect([server.requests[0].headers["x-app"], statuses]).toEqual(["1", ["open"]]);
  });

  it("backs off with jitter after each 503, and tries at once when the network is back", async () => {
    const advance = fakeClock();
    const times = [];
    const fetch = createFetch({ fetch: async () => (times.push(Date.now()), new Response(null, { status: 503 })) });
    const { status } = connect(fromEventStream("/events"), { fetch });
    await advance(300_000);
    const waits = times.slice(1).map((time, index) => time - times[index]);
    expect(waits.length).toBeGreaterThan(10);
    waits.forEach((wait, index) => {
      const longest = Math.min(500 * 2 ** index, 30_000);
      expect(wait).toBeGreaterThanOrEqual(longest / 2 - 1);
      expect(wait).toBeLessThanOrEqual(longest);
    });
    expect(new Set(waits.slice(6)).size).toBeGreaterThan(1);

    const count = times.length;
    window.dispatchEvent(new window.Event("online"));
    await advance(0);
    expect([times.length, status.value]).toEqual([count + 1, "connecting"]);
  });

  it("stays while comments come, and connects anew when it falls silent", async () => {
    const advance = fakeClock();
    const streams = [];
    async function fetch(_, { signal }) {
      const start = (controller) => {
        streams.push(controller);
        signal.addEventListener("abort", () => controller.error(signal.reason));
      };
      return new Response(new ReadableStream({ start }), { headers: STREAM });
    }
    const { statuses } = connect(fromEventStream("/events"), { fetch: createFetch({ fetch }) });
    for (let beat = 0; beat < 3; beat++) {
      await advance(59_000);
      streams[0].enqueue(Buffer.from(":\n"));
    }
    await advance(59_000);
    expect(statuses).toEqual(["open"]);
    await advance(2000);
    expect(statuses).toEqual(["open", "connecting", "open"]);
  });

  it.each([
    ["is too long", `data: ${upsert(1, { title: "x".repeat(200_000) })}`, "has over 100 characters"],
    ["is too long over many lines", "data: x\n".repeat(60), "has over 100 characters"],
    ["is no JSON", "data: <html>", "JSON"],
    ["has an id that would be rounded", 'data: {"type":"delete","id":9007199254740993}', "too large"],
  ])("reports and skips a message that %s, and goes on", async (_, message, problem) => {
    const server = await serve(
      ({ res }) => void res.writeHead(200, STREAM).write(`${message}\n\ndata: ${upsert(2)}\n\n`),
    );
    const { ids } = connect(fromEventStream("/events", { maxMessageSize: 100 }), { endpoint: server.url });
    await eventually(ids).toEqual([2]);
    expect(takeLogs()).toEqual([expect.stringContaining(problem)]);
    expect(server.requests).toHaveLength(1);
  });

  it("does not take a page for a stream", async () => {
    const server = await serve(({ res }) => void res.writeHead(200, { "content-type": "text/html" }).end("Sign in"));
    const { scope, statuses } = connect(fromEventStream("/events"), { endpoint: server.url });
    await eventually(takeLogs).toEqual([expect.stringContaining("the reply is no event stream")]);
    expect(statuses).toEqual([]);
    scope.dispose();
  });

  it("is open only once its handshake has succeeded", async () => {
    const server = await serve(
      ({ res }) => void res.writeHead(200, STREAM).write(`data: hi\n\ndata: ${upsert(1)}\n\n`),
    );
    const subscribed = Promise.withResolvers();
    const handshake = vi.fn().mockRejectedValueOnce(new Error("Refused.")).mockReturnValue(subscribed.promise);
    const { ids, statuses } = connect(fromEventStream("/events", { handshake }), { endpoint: server.url });
    await eventually(() => handshake.mock.calls).toEqual([[{ data: "hi" }], [{ data: "hi" }]]);
    expect([statuses, takeLogs()]).toEqual([[], ["Refused."]]);
    subscribed.resolve();
    await eventually(ids).toEqual([1]);
    expect(statuses).toEqual(["open"]);
  });

  it("is closed at logout", async () => {
    const server = await serve(open);
    const { scope, status } = connect(fromEventStream("/events"), { endpoint: server.url });
    await eventually(() => status.value).toBe("open");
    scope.run(resetAllStores);
    await once(server.requests[0].res, "close");
    expect(status.value).toBe("closed");
  });

  it("reads any stream, cut anywhere, as eventsource-parser does", async () => {
    const words = ["data", "data:", "data: ", "event: e", "id:7", "retry: 1", ":", " ", "é☕", "x", "\u2028"];
    const endings = ["\n", "\n", "\n\n", "\r\n", "\r\n\r\n", "\r"];
    const texts = fc.array(fc.constantFrom(...words, ...endings), { maxLength: 40, size: "max" });
    const property = fc.asyncProperty(texts, fc.integer({ min: 1, max: 20 }), async (parts, size) => {
      const text = `\uFEFF${parts.join("")}\n\ndata: last\n\n`;
      const expected = [];
      // That parser leaves it to its caller to keep an id for the later messages, as the standard has it.
      let id;
      createParser({ onId: (next) => (id = next), onEvent: (message) => expected.push({ ...message, id }) }).feed(text);

      const bytes = Buffer.from(text);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      const fetch = createFetch({ fetch: async () => new Response(ReadableStream.from(chunks), { headers: STREAM }) });
      const read = [];
      const { promise, resolve } = Promise.withResolvers();
      const parse = (message) =>
        void (read.push({ ...message, event: message.event || undefined }), message.data === "last" && resolve());
      const { scope } = connect(fromEventStream("/events", { parse }), { fetch });
      await promise;
      scope.dispose();
      expect(read).toEqual(expected);
    });
    await fc.assert(property, { seed: 14, numRuns: 300 });
  });
});

describe("a WebSocket", () => {
  async function socketServer(onSocket = () => {}) {
    const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    const sockets = [];
    server.on("connection", (socket, { url }) => {
      sockets.push(Object.assign(socket, { path: url, heard: [] }));
      socket.on("message", (data) => socket.heard.push(String(data)));
      onSocket(socket);
    });
    await once(server, "listening");
    onTestFinished(() => {
      sockets.forEach((socket) => socket.terminate());
      server.close();
    });
    return { sockets, host: `127.0.0.1:${server.address().port}` };
  }
  const signIn = (socket, { headers }) => socket.send(headers.get("authorization") ?? "nobody");

  it("takes text and binary messages, and greets each new connection", async () => {
    const { sockets, host } = await socketServer();
    const action = { endpoint: `http://${host}/v1`, headers: { authorization: "me" }, query: { tenant: "x" } };
    const { ids, statuses } = connect(fromWebSocket("/live", { onOpen: signIn }), action);
    await eventually(() => sockets[0]?.heard).toEqual(["me"]);
    sockets[0].send(upsert(1));
    sockets[0].send(Buffer.from(`[${upsert(2)},${upsert(3)}]`));
    await eventually(ids).toEqual([1, 2, 3]);

    sockets[0].terminate();
    await eventually(() => sockets[1]?.heard).toEqual(["me"]);
    expect([sockets[1].path, statuses]).toEqual(["/v1/live?tenant=x", ["open", "connecting", "open"]]);
  });

  it("has credentials for the endpoint's origin alone, also under ws:", async () => {
    const [api, other] = [await socketServer(), await socketServer()];
    const action = { endpoint: `http://${api.host}`, headers: { authorization: "me" }, query: { key: "k" } };
    for (const { host } of [api, other]) connect(fromWebSocket(`ws://${host}/live`, { onOpen: signIn }), action);
    await eventually(() => [api, other].map(({ sockets: [first] }) => [first?.path, first?.heard])).toEqual([
      ["/live?key=k", ["me"]],
      ["/live", ["nobody"]],
    ]);
  });

  it("takes the close code 4401 for a 401", async () => {
    let token = "old";
    const { sockets, host } = await socketServer((socket) =>
      socket.on("message", (data) => (String(data) === "new" ? socket.send(upsert(1)) : socket.close(4401))),
    );
    const { ids } = connect(fromWebSocket("/live", { onOpen: signIn }), {
      endpoint: `http://${host}`,
      headers: () => ({ authorization: token }),
      onUnauthorized: () => void (token = "new"),
    });
    await eventually(ids).toEqual([1]);
    expect(sockets.map(({ heard }) => heard)).toEqual([["old"], ["new"]]);
  });

  it("pings, and connects anew when no answer comes", async () => {
    const advance = fakeClock();
    const { sockets, host } = await socketServer();
    const { status } = connect(fromWebSocket("/live", { ping: "ping" }), { endpoint: `http://${host}` });
    const becomes = (wanted) => new Promise((resolve) => watch(status, (next) => next === wanted && resolve()));
    await becomes("open");
    await Promise.all([once(sockets[0], "message"), advance(30_000)]);
    expect([sockets[0].heard, status.value]).toEqual([["ping"], "open"]);

    await Promise.all([becomes("open"), once(sockets[0], "close"), advance(30_500)]);
    expect(sockets).toHaveLength(2);
  });

  it("is closed at logout", async () => {
    const { sockets, host } = await socketServer();
    const { scope, status } = connect(fromWebSocket("/live"), { endpoint: `http://${host}` });
    await eventually(() => status.value).toBe("open");
    scope.run(resetAllStores);
    await once(sockets[0], "close");
    expect(status.value).toBe("closed");
  });
});
