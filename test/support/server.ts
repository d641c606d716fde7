import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished, vi } from "vitest";

export interface Received {
  method: string;
  /** Path and query, as sent. */
  url: string;
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  text: string;
  /** The parsed body, when it is JSON. */
  body: unknown;
  res: ServerResponse;
  /** Answers with JSON, or with no body for `undefined`. */
  json(data: unknown, status?: number, headers?: Record<string, string | string[]>): void;
}

/**
 * A real HTTP server on loopback. What `handle` returns is sent as JSON. When it returns nothing, the request stays
 * open until someone calls its `json`, which is how tests choose the order of replies.
 */
export async function listen(handle: (request: Received) => unknown = () => {}) {
  const requests: Received[] = [];
  const server = createServer(async (req, res) => {
    const chunks = await req.toArray().catch(() => undefined);
    if (!chunks) return;
    const text = Buffer.concat(chunks).toString();
    const { pathname, searchParams } = new URL(req.url!, "http://localhost");
    const request: Received = {
      method: req.method!,
      url: req.url!,
      path: pathname,
      query: searchParams,
      headers: req.headers,
      text,
      body: text && req.headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined,
      res,
      json(data, status = 200, headers = {}) {
        res.writeHead(status, { ...(data !== undefined && { "content-type": "application/json" }), ...headers });
        res.end(JSON.stringify(data));
      },
    };
    requests.push(request);
    const data = await handle(request);
    if (data !== undefined && !res.headersSent) request.json(data);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    /** Waits for the request with that index, counted from 0. */
    request: (index: number) => vi.waitUntil(() => requests[index], { interval: 1, timeout: 10_000 }),
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** `listen`, closed when the test ends. */
export async function serve(handle?: (request: Received) => unknown) {
  const server = await listen(handle);
  onTestFinished(async () => void (await server.close()));
  return server;
}
