import {
  createResource,
  createStore,
  createStoreScope,
  shape,
  useResourceList,
  useStoreSession,
} from "nuxt-shapestore/runtime";
import { beforeEach, expect, onTestFinished } from "vitest";
import { ref } from "vue";
import { onScreen, settled } from "./screen";
import { serve } from "./server";

beforeEach(() => {
  localStorage.clear();
  sessionStorage.clear();
});

export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 15_000 });

export const noteShape = shape((f) => ({ id: f.number().meta({ readonly: true }), text: f.string() }));

/** A server with notes for each user, and a browser whose tabs share one cookie. */
export async function setUpBrowser() {
  const browser = { cookie: "ann" as string | null };
  const notesOf = { ann: [{ id: 1, text: "of ann" }], bob: [{ id: 2, text: "of bob" }] };
  const streams = [];
  let nextId = 3;

  const server = await serve((request) => {
    const { method, path, body, headers, json, res } = request;
    const user = headers["x-cookie"] as string;
    if (server.intercept?.(request)) return;
    if (body?.password) return body.password === "right" ? { id: body.name } : json({}, 401);
    if (!user) return json({ message: "Sign in" }, 401);
    if (path === "/me") return { id: user };
    if (path === "/events") {
      streams.push({ user, res });
      return void res.writeHead(200, { "content-type": "text/event-stream" }).write(":\n\n");
    }
    const rows = notesOf[user];
    if (method === "GET") return rows;
    if (method === "POST") return rows[rows.push({ id: nextId++, ...body }) - 1];
    const row = rows.find(({ id }) => path === `/notes/${id}`);
    return row ? Object.assign(row, body) : json({}, 404);
  });
  /** Each request since the last call, as `"ann GET /notes"`. */
  const takeLog = () =>
    server.requests
      .splice(0)
      .map(({ headers, method, path }) => `${headers["x-cookie"] ?? "nobody"} ${method} ${path}`);

  function openScope(action = {}) {
    const headers = () => ({ "x-cookie": browser.cookie });
    const scope = createStoreScope({ action: { endpoint: server.url, headers, ...action } });
    onTestFinished(scope.dispose);
    return scope;
  }

  async function openTab({ extensions = [], action = {}, session: given = {} } = {}) {
    const scope = openScope(action);
    const user = ref(browser.cookie);
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape, extensions });
    const auth = createStore({
      name: "auth",
      action: ({ api }) => ({
        me: api.get({ url: "/me" }),
        login: api.post({ url: "/login" }),
        enter: api.post({ url: "/enter" }),
        byLink: api.post({ url: "/links", waitForSession: false }),
        report: api.get({ url: "/report" }),
      }),
    });
    const tab = { reload: async () => void (user.value = browser.cookie) };
    const options = { user: () => user.value, reload: () => tab.reload(), ...given };
    const session = scope.run(() => useStoreSession(options));
    const list = onScreen(scope, () => useResourceList(notes));
    await settled(list);
    return Object.assign(tab, session, {
      scope,
      run: scope.run,
      user,
      notes,
      auth,
      list,
      texts: () => list.rows.value.map(({ text }) => text),
      add: (text) => scope.run(() => notes.action.create({ body: { text } })),
      signIn(name: string | null) {
        browser.cookie = name;
        user.value = name;
      },
    });
  }

  return { browser, server, notesOf, streams, takeLog, openScope, openTab };
}

/** A promise that the test resolves. */
export function gate() {
  const { promise, resolve } = Promise.withResolvers<void>();
  return { promise, open: resolve };
}

/** Follows a call without awaiting it. */
export function watchCall(call: Promise<unknown>) {
  const seen = { outcome: "waiting" };
  call.then(
    () => (seen.outcome = "done"),
    (error) => (seen.outcome = String(error.status ?? error.name)),
  );
  return seen;
}
