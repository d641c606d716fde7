import { createResource, shape } from "nuxt-shapestore/runtime";
import { testScope } from "./books";
import { type Received, serve } from "./server";

export const userShape = shape((f) => ({ id: f.number(), name: f.string(), bossId: f.number().nullable() }));
export const labelShape = shape((f) => ({ id: f.number(), name: f.string() }));
export const ticketShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  assigneeId: f.number().nullable(),
  labelIds: f.array(f.number()),
}));
export const commentShape = shape((f) => ({
  id: f.number(),
  ticketId: f.number(),
  author: f.number(),
  text: f.string(),
}));

export const batch = (field, values) => ({ [`${field}__in`]: values.join() });

export const deskResources = (options = {}) => ({
  users: createResource({ name: "users", url: "/users", shape: userShape, batch, ...options }),
  labels: createResource({ name: "labels", url: "/labels", shape: labelShape, batch, ...options }),
  tickets: createResource({ name: "tickets", url: "/tickets", shape: ticketShape, batch, ...options }),
  comments: createResource({ name: "comments", url: "/comments", shape: commentShape, batch, ...options }),
});

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

/** Ticket `n` is user `n`'s, has label `n`, and has the comments `10n` and `10n + 1` by user 1. */
export const smallDesk = () => ({
  users: times(4, (id) => ({ id, name: `User ${id}`, bossId: id < 4 ? id + 1 : null })),
  labels: times(3, (id) => ({ id, name: `Label ${id}` })),
  tickets: times(3, (id) => ({ id, title: `Ticket ${id}`, assigneeId: id, labelIds: [id] })),
  comments: times(3, (ticketId) =>
    [0, 1].map((at) => ({ id: ticketId * 10 + at, ticketId, author: 1, text: `Comment ${at}` })),
  ).flat(),
});

/**
 * A REST server with several collections. It filters by `field=value` and `field__in=a,b`, pages by `page` and
 * `size`, and has `/tickets/:id/comments`.
 */
export async function deskApi(data = smallDesk()) {
  let lastId = 1000;
  let rule: RegExp | undefined;
  let otherStatus: number | undefined;
  let onRule: (request: Received, answer: () => void) => void;

  function work({ method, path, query, body }: Received) {
    const [, ticket, rest = path] = /^\/tickets\/(\d+)(\/comments.*)/.exec(path) ?? [];
    const [name, id] = rest.slice(1).split("/");
    const parent = ticket ? { ticketId: +ticket } : {};
    const rows = data[name];
    if (!id && method === "POST") return [rows[rows.push({ ...body, ...parent, id: ++lastId }) - 1], 201];
    if (!id) {
      const filters = [...query, ...Object.entries(parent)].filter(([key]) => key !== "page" && key !== "size");
      const has = (row, [key, values]) =>
        [row[key.replace("__in", "")]].flat().some((value) => String(values).split(",").includes(String(value)));
      const found = rows.filter((row) => filters.every((filter) => has(row, filter)));
      const [page, size] = [+query.get("page"), +query.get("size")];
      return [page ? { count: found.length, results: found.slice((page - 1) * size, page * size) } : found, 200];
    }
    const at = rows.findIndex((row) => String(row.id) === id);
    if (at < 0) return [{ message: "Not found" }, 404];
    if (method === "DELETE") return [void rows.splice(at, 1), 204];
    if (method === "PATCH") rows[at] = { ...rows[at], ...body };
    return [rows[at], 200];
  }

  const lineOf = ({ method, url }: Received) => `${method} ${decodeURIComponent(url)}`;
  const server = await serve((request) => {
    const answer = () => request.json(...work(request));
    if (rule?.test(lineOf(request))) onRule(request, answer);
    else if (otherStatus) request.json({}, otherStatus);
    else answer();
  });

  let taken = 0;
  const config = { action: { endpoint: server.url, retry: 0 } };
  return {
    data,
    config,
    scope: testScope(config),
    /** The requests since this was last called. */
    takeLog: () => server.requests.slice(taken, (taken = server.requests.length)).map(lineOf),
    /** Requests that match get this status from now on. Without a pattern, all are answered again. */
    refuse(pattern?: RegExp, status = 500) {
      rule = pattern;
      onRule = (request) => request.json({}, status);
    },
    /** Requests that match wait in the returned list from now on. The `others` get that status, if it is given. */
    hold(pattern: RegExp, { others }: { others?: number } = {}) {
      otherStatus = others;
      const held: { request: Received; answer(): void; refuse(): void }[] = [];
      rule = pattern;
      onRule = (request, answer) => void held.push({ request, answer, refuse: () => request.json({}, 422) });
      return held;
    },
  };
}
