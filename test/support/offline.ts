import { createResource, createStoreScope, offline, shape, useOfflineQueue } from "nuxt-shapestore/runtime";
import { onTestFinished } from "vitest";
import { ref } from "vue";
import * as z from "zod";
import { type Received, serve } from "./server";

export const projectShape = shape(() => ({ id: z.number().int().positive(), name: z.string().min(1) }));
export const taskShape = shape(() => ({
  id: z.number().int().positive(),
  projectId: z.number().int().positive().optional(),
  title: z.string().min(1),
  due: z.date().optional(),
  file: z.union([z.file(), z.string()]).optional(),
}));

export function memoryStorage(items = new Map<string, string>()) {
  const storage = {
    items,
    /** The error that every write throws. */
    full: undefined as Error | undefined,
    getItem: (key) => items.get(key) ?? null,
    setItem(key, text) {
      if (storage.full) throw storage.full;
      items.set(key, text);
    },
    removeItem: (key) => void items.delete(key),
    entries: () => [...items].filter(([key]) => /^shapestore-queue:\d/.test(key)).map(([, text]) => JSON.parse(text)),
  };
  return storage;
}

/** What the browser says of the network, until the test ends. */
export function setOnline(online: boolean) {
  Object.defineProperty(navigator, "onLine", { value: online, configurable: true });
  window.dispatchEvent(new window.Event(online ? "online" : "offline"));
  onTestFinished(() => void delete (navigator as { onLine?: boolean }).onLine);
}

/** Projects and tasks on a real server that honours idempotency keys. `intercept` may answer a write in its place. */
export async function serveTracker() {
  const tables = { projects: [], tasks: [] } as Record<string, Record<string, unknown>[]>;
  const replies = new Map();
  /** Each write that changed something, as `"POST /tasks"`. */
  const applied: string[] = [];
  let nextId = 1;

  function apply({ method, path, body }: Received): [unknown, number] {
    const [, name, id] = path.split("/");
    const rows = tables[name!]!;
    const row = rows.find((other) => String(other.id) === id);
    if (id && !row) return [{ message: "Not found" }, 404];
    if (method === "GET") return [row ?? rows, 200];
    applied.push(`${method} ${path}`);
    if (method === "POST") return [{ ...rows[rows.push({ id: nextId++, ...(body as object) }) - 1] }, 201];
    if (method !== "DELETE") return [{ ...Object.assign(row!, body) }, 200];
    rows.splice(rows.indexOf(row!), 1);
    return [undefined, 204];
  }

  function process(request: Received): [unknown, number] {
    const key = request.headers["idempotency-key"];
    const reply = replies.get(key) ?? apply(request);
    if (key && reply[1] < 300) replies.set(key, reply);
    return reply;
  }

  const tracker = {
    tables,
    applied,
    process,
    intercept: undefined as ((request: Received) => boolean | void) | undefined,
    writes: () => server.requests.filter(({ method }) => method !== "GET"),
    /** Answers the next writes with these steps. `"lose"` applies one and cuts the line, `"hang"` leaves it open. */
    next(...steps: (number | "lose" | "cut" | "hang" | [number, unknown, Record<string, string>?])[]) {
      tracker.intercept = (request) => {
        const step = steps.shift();
        if (step === "lose") process(request);
        if (step === "lose" || step === "cut") request.res.destroy();
        else if (typeof step === "number") request.json({ message: "No" }, step);
        else if (Array.isArray(step)) request.json(step[1], step[0], step[2]);
        return step !== undefined;
      };
    },
  };
  const server = await serve((request) => {
    if (request.method !== "GET" && tracker.intercept?.(request)) return;
    request.json(...process(request));
  });
  return Object.assign(tracker, server);
}

/** A server, and a browser whose tabs share a storage. */
export async function setUp({ keys = true, tasks: taskOptions = {}, queue: queueOptions = {}, action = {} } = {}) {
  const server = await serveTracker();
  const storage = memoryStorage();

  function openTab({ as = "ann" as string | null } = {}) {
    const user = ref(as);
    const idempotencyHeader = keys ? "Idempotency-Key" : undefined;
    const options = { user: () => user.value, storage, idempotencyHeader, ...queueOptions };
    const extensions = [offline(options)];
    const projects = createResource({ name: "projects", url: "/projects", shape: projectShape, extensions });
    const tasks = createResource({
      name: "tasks",
      url: "/tasks",
      shape: taskShape,
      ...taskOptions,
      extensions: [...extensions, ...((taskOptions as { extensions?: [] }).extensions ?? [])],
    });
    const headers = () => ({ authorization: `Bearer token-of-${user.value}` });
    const scope = createStoreScope({ action: { endpoint: server.url, headers, ...action } });
    onTestFinished(scope.dispose);
    const queue = scope.run(() => useOfflineQueue(options));
    const { run } = scope;
    return {
      ...queue,
      scope,
      run,
      user,
      projects,
      tasks,
      close: scope.dispose,
      load: () => run(() => Promise.all([projects.action.list(), tasks.action.list()])),
      addProject: (name) => run(() => projects.action.create({ body: { name } })),
      add: (title, more = {}, call = {}) => run(() => tasks.action.create({ body: { title, ...more }, ...call })),
      edit: (id, body) => run(() => tasks.action.update({ params: { id }, body })),
      remove: (id) => run(() => tasks.action.delete({ params: { id } })),
      rows: () => run(() => tasks.view.list.value),
      titles: () => run(() => tasks.view.list.value.map(({ title }) => title)),
      statuses: () => queue.writes.value.map(({ status }) => status),
    };
  }
  return { server, storage, openTab };
}
