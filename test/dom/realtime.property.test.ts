import * as fc from "fast-check";
import {
  createResource,
  createStore,
  createStoreScope,
  ModelManyMode,
  realtime,
  shape,
  useResourceItem,
  useResourceList,
  useStoreQuery,
} from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { expect, it } from "vitest";
import { computed, effectScope } from "vue";
import { manualSource } from "../support/realtime";
import { fakeClock } from "../support/screen";

// One client against a server that others write to as well. Each step moves one thing along: a request, a reply, an
// event or the clock. A failure prints its seed, which SEED takes; RUNS sets how many are tried.

const rowShape = shape((f) => ({
  id: f.number().meta({ readonly: true }),
  /** Never changes, and tells a row under its temporary id too. */
  serial: f.string(),
  title: f.string(),
  status: f.string(),
  version: f.number().optional().meta({ readonly: true }),
}));

const setups = fc.record({
  kind: fc.constantFrom("versioned", "versioned", "unversioned", "plain"),
  matches: fc.boolean(),
  filtered: fc.boolean(),
  optimistic: fc.boolean(),
  echoes: fc.boolean(),
  patches: fc.boolean(),
});
const MOVES = [
  ...["theyCreate", "theyEdit", "theyEdit", "theyDelete", "create", "edit", "edit", "delete", "refresh"],
  ...["apply", "apply", "answer", "answer", "answer", "refuse", "deliver", "deliver", "deliver", "repeat"],
  ...["overtake", "cut", "open", "frame", "frame", "frame", "pause"],
];
const steps = fc.array(fc.tuple(fc.constantFrom(...MOVES), fc.nat(11)), { minLength: 10, maxLength: 70, size: "max" });
const pick = (items, choice) => items[choice % items.length];

function createServer({ patches, echoes }) {
  const rows = [1, 2, 3].map((id) => ({ id, serial: `s${id}`, title: "first", status: "open", version: 1 }));
  const server = { rows, requests: [], events: [], connected: false, write, fetch };
  let lastId = 3;

  function write(method, id, fields, isOwn = false) {
    const emit = (event) => server.connected && (echoes || !isOwn) && server.events.push(structuredClone(event));
    if (method === "POST") {
      rows.push({ ...fields, id: ++lastId, version: 1 });
      emit({ type: "upsert", row: rows.at(-1) });
      return rows.at(-1);
    }
    const row = rows.find((other) => other.id === id);
    if (!row || method === "GET") return row;
    if (method === "DELETE") {
      rows.splice(rows.indexOf(row), 1);
      emit({ type: "delete", id });
      return {};
    }
    Object.assign(row, fields, { version: row.version + 1 });
    emit(patches ? { type: "patch", row: { ...fields, id, version: row.version } } : { type: "upsert", row });
    return row;
  }

  function fetch(url, { method, body, signal }) {
    const { pathname, searchParams } = new URL(url, "http://localhost");
    const id = Number(pathname.split("/")[2]);
    const status = searchParams.get("status");
    function work() {
      if (method === "GET" && !id) return Response.json(rows.filter((row) => !status || row.status === status));
      const row = write(method, id, body && JSON.parse(body), true);
      return Response.json(row ?? {}, { status: row ? 200 : 404 });
    }
    return new Promise((resolve, reject) => {
      let reply;
      const end = (response) => (server.requests.splice(server.requests.indexOf(request), 1), resolve(response));
      const request = {
        apply: () => (reply ??= work()),
        answer: () => end(request.apply()),
        refuse: () => end(method === "GET" ? request.apply() : (reply ?? Response.json({}, { status: 422 }))),
      };
      server.requests.push(request);
      signal.addEventListener("abort", () => reject(signal.reason));
    });
  }
  return server;
}

function openResource({ kind, matches, optimistic }, source, query) {
  const store = createResource({
    name: "rows",
    url: "/rows",
    shape: rowShape,
    optimistic,
    version: kind === "versioned" ? "version" : undefined,
    matches: matches ? (row, { status }) => !status || row.status === status : undefined,
    extensions: [realtime(source)],
  });
  const { rows, refresh } = useResourceList(store, { query });
  return { store, rows, refresh, item: useResourceItem(store, 1).row };
}

function openPlainStore({ optimistic }, source) {
  const options = { optimistic, concurrent: "allow" };
  const store = createStore({
    name: "rows",
    model: ({ many }) => ({ rows: many(rowShape) }),
    action: ({ api }) => ({
      list: api.get({ url: "/rows" }, { model: "rows", mode: ModelManyMode.SET }),
      create: api.post({ url: "/rows", ...options }, { model: "rows", mode: ModelManyMode.ADD }),
      update: api.patch(
        { url: "/rows/:id", ...options, optimistic: true },
        { model: "rows", mode: ModelManyMode.PATCH },
      ),
      delete: api.delete({ url: "/rows/:id", ...options }, { model: "rows", mode: ModelManyMode.REMOVE }),
    }),
    extensions: [realtime(source)],
  });
  return { store, rows: computed(() => store.model.rows.value), refresh: useStoreQuery(store, "list").refresh };
}

async function simulate(setup, server, moves, advance) {
  const feed = manualSource();
  const isPlain = setup.kind === "plain";
  const isVersioned = setup.kind === "versioned";
  const query = setup.filtered && !isPlain ? { status: "open" } : {};
  const page = effectScope().run(() => (isPlain ? openPlainStore : openResource)(setup, feed.source, query));
  const { action, model } = page.store;
  const delivered = [];
  const highest = new Map();
  const deletedAt = new Map();
  let count = 0;

  const newRow = () => ({ serial: `n${++count}`, title: "new", status: "open" });
  const change = (choice) => (choice % 3 ? { title: `t${++count}` } : { status: choice % 2 ? "open" : "done" });
  const ignore = (call) => void call.catch(() => {});
  const shownId = (choice) => pick(page.rows.value, choice)?.id ?? 1;
  const MOVE = {
    theyCreate: () => server.write("POST", undefined, newRow()),
    theyEdit: (choice) => server.write("PATCH", pick(server.rows, choice >> 1)?.id, change(choice)),
    theyDelete: (choice) => server.write("DELETE", pick(server.rows, choice)?.id),
    create: () => ignore(action.create({ body: newRow() })),
    edit: (choice) => ignore(action.update({ params: { id: shownId(choice >> 1) }, body: change(choice) })),
    delete: (choice) => ignore(action.delete({ params: { id: shownId(choice) } })),
    // The reply to my edit is still on its way when the event of their change of that row has been committed.
    async overtake(choice) {
      const id = shownId(choice);
      ignore(action.update({ params: { id }, body: change(choice) }));
      await step("frame");
      server.requests.at(-1)?.apply();
      server.write(choice % 2 ? "DELETE" : "PATCH", id, change(choice >> 1));
      while (server.events.length) await step("deliver");
      await step("frame");
    },
    refresh: () => void page.refresh(),
    apply: (choice) => pick(server.requests, choice)?.apply(),
    answer: (choice) => pick(server.requests, choice)?.answer(),
    refuse: (choice) => pick(server.requests, choice)?.refuse(),
    // Only versions can put events back in order.
    deliver(choice) {
      const events = server.events.splice(isVersioned ? choice % server.events.length : 0, 1);
      delivered.push(...events);
      for (const { type, id } of events) if (type === "delete") deletedAt.set(id, Date.now());
      feed.push(events);
    },
    repeat: (choice) => isVersioned && delivered.length && feed.push(pick(delivered, choice)),
    cut() {
      server.connected = false;
      server.events.length = delivered.length = 0;
      feed.setStatus("connecting");
    },
    open() {
      server.connected = true;
      feed.setStatus("open");
    },
    frame: () => advance(17),
    pause: () => advance(550),
  };

  function checkShown() {
    const ids = page.rows.value.map(({ id }) => id);
    expect(ids, "each id once").toEqual([...new Set(ids)]);
    const revived = ids.filter((id) => Date.now() - deletedAt.get(id) >= 17);
    expect(revived, "deleted rows").toEqual([]);
    // A plain store does not hold back what a read brings.
    const serials = isPlain ? [] : page.rows.value.map(({ serial }) => serial);
    expect(serials, "each row once").toEqual([...new Set(serials)]);
    for (const { id, version = 0 } of isVersioned ? model.rows.value : []) {
      expect(version, `the version of ${id}`).toBeGreaterThanOrEqual(highest.get(id) ?? 0);
      highest.set(id, version);
    }
    for (const id of highest.keys()) if (!model.rows.value.some((row) => row.id === id)) highest.delete(id);
  }
  async function step(move, choice = 0) {
    await MOVE[move](choice);
    await advance(0);
    await new Promise(setImmediate);
    checkShown();
  }

  await step("open");
  while (server.requests.length) await step("answer");
  for (const [move, choice] of moves) await step(move, choice);
  await step("open");
  for (let quiet = 0; quiet < 2;) {
    quiet = server.requests.length || server.events.length ? 0 : quiet + 1;
    while (server.events.length) await step("deliver");
    while (server.requests.length) await step("answer");
    await step("pause");
    if (server.requests.length) quiet = 0;
  }

  const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);
  expect(byId(page.rows.value)).toEqual(server.rows.filter((row) => !query.status || row.status === query.status));
  if (page.item) expect(page.item.value).toEqual(server.rows.find(({ id }) => id === 1) ?? null);
}

it(
  "ends equal to the server, with no row twice, none back from deletion, and no version going back",
  { timeout: 600_000 },
  async () => {
    const advance = fakeClock();
    const property = fc.asyncProperty(setups, steps, async (setup, moves) => {
      const server = createServer(setup);
      const scope = createStoreScope({ logger: 0, action: { fetch: createFetch({ fetch: server.fetch }) } });
      await scope.run(() => simulate(setup, server, moves, advance)).finally(scope.dispose);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 14), numRuns: Number(process.env.RUNS ?? 300) });
  },
);
