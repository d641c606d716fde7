import type { Tab, World } from "./world";

// A server of notes, and the network before it. Each write names itself in the query, as `mark`.

export interface Note {
  id: number;
  name: string;
  text: string;
  parentId?: number;
  version: number;
}

type Reply = [status: number, body?: unknown];

/** The little of a `Response` that is read. A real one costs more than the rest of a request. */
function toResponse([status, body]: Reply) {
  const chunks = body === undefined ? [] : [Buffer.from(JSON.stringify(body))];
  return {
    status,
    statusText: "",
    ok: status < 300,
    headers: new Map([["content-type", "application/json"]]),
    body: { getReader: () => ({ read: async () => ({ value: chunks.shift() }) }) },
  };
}

export function createServer(world: World, trace: (text: string) => void) {
  const { after, between, chance } = world;
  const replies = new Map<string, Reply | "running">();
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
    if (chance(server.trouble / 2)) return answer([world.pick([401, 429, 500, 503])]);
    const known = replies.get(key);
    if (known)
      return answer(known === "running" ? [409, "A previous request is still in progress for this key."] : known);
    if (key) replies.set(key, "running");
    after(chance(server.trouble / 2) ? between(500, 5000) : between(0, 20), () => {
      const reply = apply(method, id, body, mark);
      trace(`server: ${method} ${mark} → ${JSON.stringify(reply)}`);
      if (key && reply[0] < 300) replies.set(key, reply);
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
        if (key && chance(server.trouble)) after(delay() + 200, () => handle(request, () => {}));
      });
  }

  return server;
}
