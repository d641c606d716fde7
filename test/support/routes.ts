import { withApi } from "./books";
import type { Received } from "./server";

type Fields = Record<string, unknown>;
export type RouteRequest = Omit<Received, "body"> & { body: Fields; params: Record<string, string> };
export type Routes = Record<string, (request: RouteRequest) => unknown>;

/** `:name` is one segment, and `*name` is the rest of the path. */
function patternOf(route: string) {
  return new RegExp(`^${route.replace(/:(\w+)/g, "(?<$1>[^/]+)").replace(/\*(\w+)/, "(?<$1>.+)")}$`);
}

function answer(routes: Routes, request: Received) {
  for (const [route, handle] of Object.entries(routes)) {
    const match = patternOf(route).exec(`${request.method} ${request.path}`);
    if (!match) continue;
    const params = Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]);
    const data = handle({ ...request, params: Object.fromEntries(params) } as RouteRequest);
    if (!request.res.headersSent) request.json(data, data === undefined ? 204 : 200);
    return;
  }
  request.json({ message: "No such route" }, 404);
}

/**
 * Runs a test against a server that has these routes, like `"GET /books/:id"`, and no others. A route that returns
 * nothing answers 204. `takeLog` gives the requests since it was last called.
 */
export function withRoutes(routes: Routes, test: (api: { takeLog(): string[] }) => unknown) {
  return withApi(
    (request) => answer(routes, request),
    ({ requests }) => test({ takeLog: () => requests.splice(0).map(({ method, url }) => `${method} ${url}`) }),
  );
}

/** A server's rows, found by the field `key`. A write to a row that is not there throws. */
export function table(key: string, rows: Fields[]) {
  const find = (id: unknown) => rows.find((row) => String(row[key]) === String(id));
  function indexOf(id: unknown) {
    const row = find(id);
    if (!row) throw new Error(`The server has no row ${id}.`);
    return rows.indexOf(row);
  }
  return {
    rows,
    find,
    add(row: Fields) {
      rows.push(row);
      return row;
    },
    put(id: unknown, row: Fields) {
      rows[indexOf(id)] = row;
      return row;
    },
    patch: (id: unknown, changes: unknown) => Object.assign(rows[indexOf(id)]!, changes),
    remove: (id: unknown) => void rows.splice(indexOf(id), 1),
  };
}
