import type { Tab, World } from "./world";

// A server of notes, and the network before it. Each write names itself in the query, as `mark`.

export interface Note {
  id: number;
  name: string;
  text: string;
  parentId?: number;
  version: number;
}

type Reply = [status: number, body?: unknown, redirectedTo?: string];

/** The server forgets a key after this long. The clients are told a little less, since a request takes time. */
export const KEY_LIFETIME_MS = 600_000;

/** The little of a `Response` that is read. A real one costs more than the rest of a request. */
function toResponse([status, body, redirectedTo]: Reply) {
  const chunks = body === undefined ? [] : [Buffer.from(JSON.stringify(body))];
  return {
    status,
    statusText: "",
    ok: status < 300,
    redirected: !!redirectedTo,
    url: redirectedTo,
    headers: new Map([["content-type", redirectedTo ? "text/html" : "application/json"]]),
    body: { getReader: () => ({ read: async () => ({ value: chunks.shift() }) }) },
  };
}

export function createServer(world: World, trace: (text: string) => void, count: (what: string) => void) {
  const { after, between, chance } = world;
  const replies = new Map<string, Reply | "running">();
  const firstUses = new Map<string, number>();
  /** No client can know that a copy was applied when its own request was refused, so these keys never expire. */
  const doubledKeys = new Set<string>();
  let nextId = 1;
  const server = {
    notes: new Map<number, Note>(),
    /** The writes that changed something, in order. */
    applied: [] as { mark: string; method: string }[],
    /** Every write that left a browser, with the user whose cookie it had. */
    sent: [] as { mark: string; cookie: string | null; text: string }[],
    listeners: new Set<(event: object) => void>(),
    /** How often the network and the server fail, from 0 to 1. */
    trouble: 0,
    fetchFor,
  };

  function apply(method: string, id: number, body: Partial<Note>, mark: string): Reply {
    const { notes } = server;
    const old = notes.get(id);
    if (method !== "POST" && !old) return [404, {}];
    if (body?.text === "refuse" || (body?.parentId && !notes.has(body.parentId))) return [422, { text: ["No"] }];
    server.applied.push({ mark, method });
    const row = { ...(old ?? { id: nextId++ }), ...body, version: (old?.version ?? 0) + 1 } as Note;
    if (method === "DELETE") notes.delete(id);
    else notes.set(row.id, row);
    for (const listener of server.listeners)
      listener(method === "DELETE" ? { type: "delete", id } : { type: "upsert", row });
    return method === "DELETE" ? [204] : [200, row];
  }

  function handle({ method, id, body, mark, key, cookie }, answer: (reply: Reply) => void) {
    if (method === "GET") return answer(chance(server.trouble / 4) ? [503] : [200, [...server.notes.values()]]);
    if (!cookie) return answer([401]);
    if (chance(server.trouble / 4)) {
      count("redirects to the sign-in page");
      return answer([200, "<h1>Sign in</h1>", "/login"]);
    }
    if (chance(server.trouble / 2)) return answer([world.pick([401, 429, 500, 503])]);
    if (world.now() - firstUses.get(key)! > KEY_LIFETIME_MS && !doubledKeys.has(key)) replies.delete(key);
    const known = replies.get(key);
    if (known?.[0] === 502) count("replayed errors");
    if (known)
      return answer(known === "running" ? [409, "A previous request is still in progress for this key."] : known);
    if (key) replies.set(key, "running");
    firstUses.set(key, world.now());
    after(chance(server.trouble / 2) ? between(500, 5000) : between(0, 20), () => {
      // It breaks down before or after the write, and stores that under the key.
      const breaks = key && chance(server.trouble / 8);
      const outcome = breaks && chance(0.5) ? undefined : apply(method, id, body, mark);
      const reply: Reply = breaks ? [502] : outcome!;
      trace(`server: ${method} ${mark} → ${JSON.stringify(reply)}`);
      if (breaks || (key && reply[0] < 300)) replies.set(key, reply);
      else replies.delete(key);
      answer(chance(server.trouble / 4) ? [502] : reply);
    });
  }

  function fetchFor(tab: Tab) {
    const delay = () => (chance(server.trouble / 2) ? between(300, 4000) : between(5, 150));
    return (url: string, init: RequestInit) =>
      new Promise((resolve, reject) => {
        if (tab.closed) return;
        const [, id, mark] = /notes\/?([^?]*)(?:\?mark=(.*))?/.exec(url)!;
        const { cookie } = tab.device;
        const key = (init.headers as Headers).get("idempotency-key");
        const body = init.body && JSON.parse(init.body as string);
        const request = { method: init.method, id: Number(id), body, mark, key, cookie };
        if (mark) server.sent.push({ mark, cookie, text: url + init.body });
        if (mark) trace(`${mark} leaves as ${cookie}`);

        const fail = () => void after(delay(), () => reject(new TypeError("Failed to fetch")), tab);
        if (!tab.device.online || chance(server.trouble / 2)) return fail();
        function answer(reply: Reply) {
          // Now and then not even an error comes, and the request times out.
          if (chance(server.trouble / 10)) return;
          if (chance(server.trouble) || (server.trouble && !tab.device.online)) return fail();
          const response = toResponse(reply);
          after(delay(), () => resolve(response), tab);
        }
        after(delay(), () => handle(request, answer));
        // Nothing can save a write without a key from a network that doubles it.
        if (!key || !chance(server.trouble)) return;
        doubledKeys.add(key);
        after(delay() + 200, () => handle(request, () => {}));
      });
  }

  return server;
}
