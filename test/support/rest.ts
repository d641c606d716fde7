import { EventEmitter, once } from "node:events";
import { createResource, type ResourceOptions } from "nuxt-shapestore/runtime";
import { book, bookShape, testScope } from "./books";
import { type Received, serve } from "./server";

export type Row = { id: number } & Record<string, unknown>;

/** A request that the server has received and not answered. */
export interface Held {
  request: Received;
  /** Does the work now, and keeps the reply for later. */
  apply(): void;
  /** Does the work, unless it is done, and replies. */
  answer(): void;
  /** Replies with an error, and does no work. */
  refuse(status?: number, body?: unknown): void;
}

export interface RestOptions {
  /** Makes the reply to a list request from the rows that match its filters. */
  list?(rows: Row[], request: Received): unknown;
  /** Makes the reply that holds one row. */
  item?(row: Row, request: Received): unknown;
  /** What the server changes in a row before it keeps it. */
  save?(row: Row): Row;
}

export const someBooks = (count: number): Row[] => Array.from({ length: count }, (_, index) => book(index + 1));
export const idsOf = (rows: { value: readonly { id: unknown }[] }) => rows.value.map(({ id }) => id);
export const titlesOf = (rows: { value: readonly { title: string }[] }) => rows.value.map(({ title }) => title);

type BookOptions = Pick<
  ResourceOptions,
  "optimistic" | "staleTime" | "unwrap" | "paging" | "request" | "invalidates" | "extensions"
>;

export const bookResource = (options: BookOptions = {}) =>
  createResource({ name: "books", url: "/books", shape: bookShape, ...options });

/**
 * A REST server that keeps its rows, and a scope that points at it. A query parameter named like a field filters by
 * it. Nothing here polls, so it works under fake timers.
 */
export async function restApi(rows: Row[] = someBooks(3), options: RestOptions = {}) {
  const { list = (found) => found, item = (row) => row, save = (row) => row } = options;
  const arrivals = new EventEmitter();
  const held: Held[] = [];
  let holds: RegExp | undefined;
  let lastId = Math.max(0, ...rows.map(({ id }) => id));

  function work(request: Received): [body: unknown, status: number] {
    const { method, path, query, body } = request;
    const id = /\/([^/]*\d)\/?$/.exec(path)?.[1];
    if (id === undefined && method === "GET") {
      const matches = (row: Row) => [...query].every(([key, value]) => !(key in row) || String(row[key]) === value);
      return [list(rows.filter(matches), request), 200];
    }
    if (id === undefined)
      return [item(rows[rows.push(save({ id: ++lastId, ...(body as object) })) - 1]!, request), 201];
    const at = rows.findIndex((row) => String(row.id) === id);
    if (at < 0) return [{ message: "Not found" }, 404];
    if (method === "DELETE") return [void rows.splice(at, 1), 204];
    if (method !== "GET") rows[at] = save({ ...(method === "PATCH" && rows[at]), ...(body as object), id: +id });
    return [item(rows[at]!, request), 200];
  }

  const lineOf = ({ method, url }: Received) => `${method} ${url}`;
  const server = await serve((request) => {
    let reply: ReturnType<typeof work> | undefined;
    const apply = () => (reply ??= structuredClone(work(request)));
    const answer = () => request.json(apply()[0], apply()[0] === undefined ? 204 : apply()[1]);
    if (!holds?.test(lineOf(request))) return answer();
    held.push({ request, apply, answer, refuse: (status = 422, body = {}) => request.json(body, status) });
    arrivals.emit("held");
  });

  let taken = 0;
  return {
    url: server.url,
    rows,
    requests: server.requests,
    scope: testScope({ action: { endpoint: server.url } }),
    /** The requests since this was last called, as `"GET /books?page=1"`. */
    takeLog: () => server.requests.slice(taken, (taken = server.requests.length)).map(lineOf),
    /** From now on, requests that match wait for the test. `false` ends that. */
    hold: (pattern: RegExp | false = /./) => void (holds = pattern || undefined),
    /** Takes the oldest held request that matches, and waits for one if need be. */
    async next(pattern = /./): Promise<Held> {
      for (; ; await once(arrivals, "held")) {
        const at = held.findIndex(({ request }) => pattern.test(lineOf(request)));
        if (at >= 0) return held.splice(at, 1)[0]!;
      }
    },
  };
}

export type RestApi = Awaited<ReturnType<typeof restApi>>;

/** Runs a test in the scope of a fresh `restApi`. */
export async function withRest(test: (api: RestApi) => unknown, rows?: Row[], options?: RestOptions) {
  const api = await restApi(rows, options);
  await api.scope.run(() => test(api));
}
