import type { Tab, World } from "../simulation/world";

// A help desk's server, and the network before it: people, and the tickets of two projects.

export const PROJECTS = ["a", "b"];
export const PAGE_SIZE = 3;

/** The little of a `Response` that is read. A real one costs more than the rest of a request. */
function toResponse([status, body, headers = {}]) {
  const chunks = body === undefined ? [] : [Buffer.from(JSON.stringify(body))];
  return {
    status,
    statusText: "",
    ok: status < 300,
    headers: new Map([["content-type", "application/json"], ...Object.entries(headers)]),
    body: { getReader: () => ({ read: async () => ({ value: chunks.shift() }) }) },
  };
}

export function createDesk(world: World, features, trace: (text: string) => void) {
  const { after, between, chance, pick } = world;
  const replies = new Map();
  const lastIds = {};
  const desk = {
    people: [1, 2, 3].map((id) => ({ id, name: `Person ${id}`, version: 1 })),
    tickets: [],
    listeners: new Set<(event: object) => void>(),
    /** How often the network and the server fail, from 0 to 1. */
    trouble: 0,
    select,
    write,
    fetchFor,
  };

  function select(project, { status, ownerId } = {}) {
    const fits = (row) =>
      (!project || row.project === project) &&
      (!status || row.status === status) &&
      (!ownerId || row.ownerId === +ownerId);
    return desk.tickets.filter(fits);
  }

  function find(store, project, id) {
    return (store === "people" ? desk.people : select(project)).find((row) => row.id === +id);
  }

  function write(method, store, project, id, body) {
    const rows = desk[store];
    const old = find(store, project, id);
    if (method !== "POST" && !old) return [404, {}];
    if (body?.title === "refuse") return [422, { title: ["No"] }];
    const counter = features.idsRepeat ? project : "all";
    const first = () => ({ id: (lastIds[counter] = (lastIds[counter] ?? 0) + 1), project: project ?? "a", version: 0 });
    const base = old ?? first();
    const row = { ...base, ...body, version: base.version + 1 };
    rows.splice(old ? rows.indexOf(old) : rows.length, 1, ...(method === "DELETE" ? [] : [row]));
    trace(`server: ${method} ${store} ${JSON.stringify(row)}`);

    const params = features.isNested && store === "tickets" ? { project: row.project } : undefined;
    const key = features.keys === "composite" ? { project: row.project, id: row.id } : row.id;
    const event = method === "DELETE" ? { type: "delete", id: key } : { type: "upsert", row };
    for (const listener of desk.listeners) listener({ ...event, store, params });
    return method === "DELETE" ? [204] : [200, row];
  }

  function list(store, project, query) {
    if (store === "people") return desk.people.filter(({ id }) => query.id__in?.split(",").includes(`${id}`) ?? true);
    const found = select(project, query);
    if (!features.paging) return { data: found };
    const rest = found.filter(({ id }) => id > (query.cursor ?? 0));
    const start = query.page ? (query.page - 1) * PAGE_SIZE : +(query.offset ?? 0);
    const data = rest.slice(start, start + PAGE_SIZE);
    return { data, total: found.length, next: rest.length > PAGE_SIZE ? data.at(-1)?.id : null };
  }

  function handle(url: URL, { method, body, headers }: RequestInit) {
    if (chance(desk.trouble)) return pick([[503], [429, {}, { "retry-after": "3" }]]);
    const [, project, store, id] = /^(?:\/projects\/(\w))?\/(\w+)\/?(.*)/.exec(url.pathname);
    if (method === "GET") {
      const found = id ? find(store, project, id) : list(store, project, Object.fromEntries(url.searchParams));
      return found ? [200, found] : [404, {}];
    }
    const key = (headers as Headers).get("idempotency-key");
    const reply = replies.get(key) ?? write(method, store, project, id, body && JSON.parse(body as string));
    if (key) replies.set(key, reply);
    return reply;
  }

  function fetchFor(tab: Tab) {
    const delay = () => (chance(desk.trouble / 2) ? between(300, 4000) : between(5, 150));
    return (url: string, init: RequestInit) =>
      new Promise((resolve, reject) => {
        if (tab.closed) return;
        const fail = () => void after(delay(), () => reject(new TypeError("Failed to fetch")), tab);
        if (!tab.device.online || chance(desk.trouble / 2)) return fail();
        after(delay(), () => {
          const reply = handle(new URL(url, "http://localhost"), init);
          trace(`${tab.name}: ${init.method} ${url} → ${reply[0]} ${JSON.stringify(reply[1]) ?? ""}`);
          // Without a queue that asks again, nobody could know what became of a write whose reply is lost.
          const mayBeLost = init.method === "GET" || features.offline;
          if (mayBeLost && chance(desk.trouble / 2)) return fail();
          const response = toResponse(reply);
          after(delay(), () => (trace(`${tab.name}: lands ${init.method} ${url}`), resolve(response)), tab);
        });
      });
  }

  return desk;
}
