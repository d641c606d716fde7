import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import * as v1 from "h3";
import * as v2 from "h3-v2/node";
import { onTestFinished } from "vitest";

const LISTENERS = {
  "h3 1": (handler) => v1.toNodeListener(v1.createApp().use(v1.eventHandler(handler))),
  "h3 2": (handler) => v2.toNodeHandler(new v2.H3({ silent: true }).all("/**", handler)),
};

export const H3_VERSIONS = Object.keys(LISTENERS);

/** Serves one route on loopback. `results` has what `read` gave, and `reply` makes the answer. */
export async function serveRoute(version: string, read, reply = (_result, _event): unknown => ({})) {
  const results = [];
  const server = createServer(
    LISTENERS[version](async (event) => {
      const result = await read(event);
      results.push(result);
      return reply(result, event);
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  /** The status, with the route's result or the refusal's messages by their paths. */
  async function request(path: string, init?: RequestInit) {
    const response = await fetch(url + path, init);
    const body = await response.json();
    if (response.ok) return { status: response.status, value: results.at(-1) };
    const errors = body.data?.errors?.map(({ path, message }) => [path.join("."), message]);
    return { status: response.status, ...(errors && { errors: Object.fromEntries(errors) }) };
  }
  function send(body, headers: Record<string, string> = { "content-type": "application/json" }) {
    return request("/", { method: "POST", body, headers, duplex: "half" } as RequestInit);
  }
  return { url, results, request, send, post: (value: unknown) => send(JSON.stringify(value)) };
}
