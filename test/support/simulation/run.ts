import assert from "node:assert";
import {
  createResource,
  createStoreScope,
  offline,
  realtime,
  resetAllStores,
  shape,
  useOfflineQueue,
  useResourceList,
} from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { effectScope, ref, watchEffect } from "vue";
import { createServer, KEY_LIFETIME_MS } from "./server";
import { createWorld, type Device, inTab, type Tab, type World } from "./world";

const USERS = ["ann", "bob"];
const STEPS = 16;

const noteShape = shape((z) => ({
  id: z.number().int().positive(),
  name: z.string(),
  text: z.string(),
  parentId: z.number().int().positive().optional(),
  version: z.number().meta({ readonly: true }),
}));

interface Write {
  /** `ann-7`: its owner, and its place among all writes. */
  mark: string;
  owner: string;
  tab: object;
  /** The row of a delete. */
  rowName?: string;
  outcome?: "accepted" | "rejected" | "cancelled";
  /** The queue has listed it as one of these. */
  stopped?: "failed" | "unsure";
  /** Damage to the storage has taken its entry. */
  wasErased?: boolean;
  id?: string;
}

/** What has happened in all runs, to show that the dice reach each case. */
export const seen: Record<string, number> = {};
const count = (what: string) => void (seen[what] = (seen[what] ?? 0) + 1);

async function play(world: World, trace: (text: string) => void) {
  const { after, advance, between, chance, pick } = world;
  const keys = chance(0.7);
  const version = chance(0.7) ? "version" : undefined;
  const matches = chance(0.7) ? () => true : undefined;
  const trouble = pick([0, 0.1, 0.3, 0.5]);
  const server = createServer(world, trace, count);
  server.trouble = trouble;
  trace(JSON.stringify({ keys, version, matches: !!matches, trouble }));

  const writes: Write[] = [];
  const faults: string[] = [];
  const devices = [1, 1, 2].map((tabCount, index) => ({
    name: `device ${index}`,
    tabCount,
    online: true,
    cookie: pick(USERS) as string | null,
    items: new Map(),
    locks: new Map(),
    channels: new Set(),
    tabs: [] as ReturnType<typeof openTab>[],
    signingIn: false,
    /** A request of it was cut off, so that a row of its own may come before it knows the id. */
    wasCut: trouble > 0,
  })) satisfies Device[];

  /** Events come in order and late. A connection that breaks misses those of its gap. */
  function sourceFor(tab: Tab) {
    return ({ push, setStatus, signal }) => {
      let due = 0;
      const inOrder = (deliver) => {
        due = Math.max(due, world.now() + between(5, 150));
        after(due - world.now(), () => signal.aborted || deliver(), tab);
      };
      function listener(event) {
        if (tab.device.online && !chance(server.trouble / 4)) return inOrder(() => push(event));
        server.listeners.delete(listener);
        inOrder(() => setStatus("connecting"));
        after(between(200, 2000), connect, tab);
      }
      function connect() {
        if (signal.aborted) return;
        if (!tab.device.online) return void after(2000, connect, tab);
        server.listeners.add(listener);
        inOrder(() => setStatus("open"));
      }
      signal.addEventListener("abort", () => server.listeners.delete(listener));
      connect();
    };
  }

  function openTab(device, withStore = true) {
    const tab = { device, closed: false, events: new EventTarget() };
    return inTab(tab, () => {
      const user = ref<string | null>(device.cookie);
      const idempotencyHeader = keys ? "Idempotency-Key" : undefined;
      const keyLifetime = KEY_LIFETIME_MS - 30_000;
      const options = { user: () => user.value, storage: world.storageOf(tab), idempotencyHeader, keyLifetime };
      const extensions = [offline(options), realtime(sourceFor(tab))];
      const notes = createResource({ name: "notes", url: "/notes", shape: noteShape, version, matches, extensions });
      // A session that has run out is renewed, and now and then somebody else signs in.
      const onUnauthorized = () =>
        void (device.tabCount === 1 && server.trouble && chance(0.2) && signIn(page, pick(USERS)));
      const fetch = createFetch({ fetch: server.fetchFor(tab) as never });
      const scope = createStoreScope({ action: { fetch, onUnauthorized } });
      const effects = effectScope(true);
      const run = (work) => inTab(tab, () => scope.run(() => effects.run(work)));
      const page = Object.assign(tab, {
        user,
        notes,
        run,
        queue: run(() => useOfflineQueue(options)),
        list: undefined,
        rows: () => page.list?.rows.value ?? [],
        showList() {
          page.list ??= { ...run(() => useResourceList(notes)) };
          run(() => watchEffect(() => checkScreen(page)));
        },
        dispose: () => inTab(tab, () => (effects.stop(), scope.dispose())),
      });
      if (withStore) page.showList();
      return page;
    });
  }

  /** Runs after each change of what a tab shows. */
  function checkScreen({ rows, queue, user, device }) {
    const shown = rows();
    const unsent = [...shown.filter(({ id }) => id < 0).map(({ name }) => name), ...queue.writes.value.map(markOf)];
    const foreign = unsent.find((mark) => mark && !mark.startsWith(`${user.value}-`));
    if (foreign) faults.push(`${foreign} is shown to ${user.value}`);
    if (new Set(shown.map(({ id }) => id)).size < shown.length) faults.push("an id is shown twice");
    const isDoubled = new Set(shown.map(({ name }) => name)).size < shown.length;
    if (isDoubled && !device.wasCut) faults.push(`a row is shown twice on ${device.name}: ${JSON.stringify(shown)}`);
  }

  /** A delete has no body, so its mark is read from the storage. */
  function markOf({ id }) {
    const known = writes.find((write) => write.id === id);
    if (known) return known.mark;
    const text = devices.flatMap(({ items }) => [...items.values()]).find((other) => other.includes(`"id":"${id}"`));
    const write = text && writes.find(({ mark }) => mark === JSON.parse(text).query.mark);
    return write && Object.assign(write, { id }).mark;
  }

  function signIn(page, name: string) {
    trace(`${page.device.name}: ${name} signs in`);
    page.device.cookie = name;
    page.run(() => (page.user.value = name));
  }

  function changeUser(page) {
    const { device } = page;
    device.wasCut = true;
    count("user changes");
    if (device.tabCount === 1 && chance(0.5)) return signIn(page, pick(USERS));
    if (device.signingIn) return;
    trace(`${device.name}: signs out`);
    device.signingIn = true;
    device.cookie = null;
    page.run(() => (page.user.value = null));
    if (chance(0.5)) page.run(resetAllStores);
    after(between(200, 1500), () => {
      device.signingIn = false;
      if (page.closed) return;
      signIn(page, pick(USERS));
      page.run(() => page.list?.refresh());
    });
  }

  function reload(page, withStore: boolean) {
    const { device } = page;
    if (page.closed) return;
    trace(`${device.name}: reloads${withStore ? "" : " on a page without the store"}`);
    count(page.queue.writes.value.some(({ status }) => status === "sending") ? "reloads in a request" : "reloads");
    device.wasCut = true;
    world.close(page);
    page.dispose();
    device.tabs[device.tabs.indexOf(page)] = openTab(device, withStore);
  }

  /** Closes a device's tabs, does something, and opens them again. */
  async function whileClosed(device, work: () => unknown) {
    device.wasCut = true;
    for (const page of device.tabs) {
      world.close(page);
      page.dispose();
    }
    await work();
    device.tabs = device.tabs.map(() => openTab(device));
  }

  /** A laptop is shut just after a write, for longer than the server remembers a key. */
  async function sleep(page) {
    write(page);
    await advance(pick([20, 100, 200]));
    trace(`${page.device.name}: sleeps`);
    await whileClosed(page.device, () => advance(KEY_LIFETIME_MS + 60_000));
  }

  /** The queue loses its head, or its last entry but one, which the last may need. */
  function damage(device) {
    const { items } = device;
    const entries = [...items.keys()].filter((key) => /\d/.test(key));
    const key = chance(0.5) ? entries.at(-2) : undefined;
    trace(`${device.name}: loses ${key ?? "its head"}`);
    if (entries.length) count("damaged queues");
    if (key) writes.find(({ mark }) => mark === JSON.parse(items.get(key)).query.mark)!.wasErased = true;
    if (key || chance(0.7)) items.delete(key ?? "shapestore-queue:head");
    else items.set("shapestore-queue:head", "{");
  }

  function setOnline(device, online: boolean) {
    trace(`${device.name}: ${online ? "online" : "offline"}`);
    device.online = online;
    for (const tab of device.tabs) inTab(tab, () => tab.events.dispatchEvent(new Event(online ? "online" : "offline")));
  }

  function write(page) {
    const owner = page.user.value;
    if (!owner) return;
    if (!page.list) page.showList();
    const made: Write = { mark: `${owner}-${writes.length}`, owner, tab: page };
    writes.push(made);
    const { create, update, delete: remove } = page.notes.action;
    const query = { mark: made.mark };
    const text = chance(0.08) ? "refuse" : made.mark;
    const row = pick(page.rows().slice(-3));
    const kind = row ? pick(["create", "child", "update", "update", "delete"]) : "create";
    if (row?.id < 0 && kind !== "create") count("writes that name a temporary id");
    if (kind === "delete") made.rowName = row.name;
    trace(`${page.device.name}, tab ${page.device.tabs.indexOf(page)}: ${made.mark} ${kind} ${row?.name} ${text}`);
    page
      .run(() => {
        if (kind === "update") return update({ params: { id: row.id }, query, body: { text } });
        if (kind === "delete") return remove({ params: { id: row.id }, query });
        return create({ query, body: { name: made.mark, text, parentId: kind === "child" ? row.id : undefined } });
      })
      .then(
        () => (made.outcome = "accepted"),
        ({ name }) => (made.outcome = name === "AbortError" ? "cancelled" : "rejected"),
      );
  }

  function stoppedWrites(page) {
    return page.queue.writes.value.filter(({ status }) => status === "failed" || status === "unsure");
  }

  function discard(page, listed) {
    const mark = markOf(listed);
    trace(`${mark} is discarded as ${listed.status}: ${listed.error?.message}`);
    count(listed.status);
    if (/too old/.test(listed.error?.message)) count("expired keys");
    const made = writes.find((other) => other.mark === mark);
    if (made) made.stopped = listed.status;
    void page.run(() => page.queue.discard(listed.id));
  }

  function step() {
    const device = pick(devices);
    const page = pick(device.tabs);
    const dice = between(1, 100);
    if (dice <= 3) return sleep(page);
    if (dice <= 7) return whileClosed(device, () => damage(device));
    if (dice <= 62) write(page);
    else if (dice <= 76) setOnline(device, !device.online);
    else if (dice <= 83) reload(page, chance(0.7));
    else if (dice <= 87) {
      write(page);
      after(pick([0, 1, 2, 4, 8, 50, 200]), () => reload(page, chance(0.7)));
    } else if (dice <= 93) changeUser(page);
    else if (dice <= 96) page.run(() => page.list?.refresh());
    else if (stoppedWrites(page).length) discard(page, stoppedWrites(page)[0]);
    else void page.run(page.queue.flush);
  }

  /** With a sound network, each user signs in on each device and clears what the queue could not send. */
  async function settle() {
    server.trouble = 0;
    await advance(2000);
    for (const device of devices) {
      if (!device.online) setOnline(device, true);
    }
    for (const name of USERS) {
      const hasWrites = devices.some(({ items }) => [...items.values()].join().includes(`"mark":"${name}-`));
      if (!hasWrites) continue;
      for (const device of devices) {
        device.wasCut = true;
        for (const page of device.tabs) page.run(() => (page.user.value = null));
      }
      await advance(100);
      for (const page of devices.flatMap(({ tabs }) => tabs)) signIn(page, name);
      for (let round = 0; devices.some(({ tabs }) => tabs[0].queue.writes.value.length) || !round; round++) {
        assert(round < 60, `the queue of ${name} does not empty`);
        await advance(40_000);
        for (const { tabs } of devices) stoppedWrites(tabs[0]).forEach((listed) => discard(tabs[0], listed));
      }
    }
    await advance(40_000);
    for (const page of devices.flatMap(({ tabs }) => tabs)) {
      if (!page.list) page.showList();
      // A list that has failed to load, or that a sign-out has emptied, is the app's to ask for again.
      else if (page.list.status.value !== "success") page.run(page.list.refresh);
    }
    await advance(60_000);
  }

  function check() {
    assert.deepStrictEqual(faults, []);
    for (const { mark, cookie, text } of server.sent) {
      assert(cookie === null || mark.startsWith(`${cookie}-`), `${mark} went out as ${cookie}`);
      assert(!/-\d{16}/.test(text), `${mark} went out with a temporary id`);
    }
    const names = [...server.notes.values()].map(({ name }) => name);
    for (const { mark, outcome, stopped, rowName, wasErased } of writes) {
      const times = server.applied.filter((other) => other.mark === mark);
      count(`writes ${outcome ?? "cut off"}`);
      // Without a key, an edit whose reply was lost is sent again, with the same fields.
      assert(times.length <= 1 || (!keys && times[0].method === "PATCH"), `${mark} was applied ${times.length} times`);
      const isDone = times.length > 0 || (rowName !== undefined && !names.includes(rowName));
      if (outcome === "accepted") assert(isDone || stopped || wasErased, `${mark} was lost`);
      const isRefused = outcome === "rejected" || stopped === "failed";
      if (keys && isRefused) assert(!times.length, `${mark} failed, and was applied`);
    }
    const last = new Map();
    for (const { mark } of keys ? server.applied : []) {
      const place = writes.findIndex((other) => other.mark === mark);
      const { tab, owner, wasErased } = writes[place];
      // Nothing waits for a request whose entry is gone.
      if (wasErased) continue;
      const earlier = last.get(tab)?.[owner] ?? -1;
      assert(earlier < place, `${mark} was applied after ${writes[earlier]?.mark}`);
      last.set(tab, { ...last.get(tab), [owner]: place });
    }
    for (const { name, tabs, items } of devices) {
      assert(![...items.keys()].some((key) => /\d/.test(key)), `${name} still stores writes`);
      for (const page of tabs) {
        const rows = JSON.parse(JSON.stringify(page.rows().toSorted((a, b) => a.id - b.id)));
        assert.deepStrictEqual(page.queue.writes.value, [], `${name} still lists writes`);
        assert.deepStrictEqual({ name, rows }, { name, rows: [...server.notes.values()] });
      }
    }
  }

  for (const device of devices) device.tabs = Array.from({ length: device.tabCount }, () => openTab(device));
  try {
    for (let index = 0; index < STEPS; index++) {
      await advance(pick([0, 3, 30, 200, 1000, 4000]));
      await step();
    }
    await settle();
    check();
  } finally {
    for (const page of devices.flatMap(({ tabs }) => tabs)) {
      world.close(page);
      page.dispose();
    }
    await advance(0);
  }
}

/** Three devices, one of them with two tabs, and a server. It throws with the seed, and with what happened. */
export async function simulate(seed: number) {
  const world = createWorld(seed);
  const start = world.now();
  const lines: string[] = [];
  try {
    await play(world, (text) => lines.push(`${world.now() - start} ms  ${text}`));
  } catch (error) {
    throw new Error(`Seed ${seed} fails: ${(error as Error).message}\n\n${lines.join("\n")}`, { cause: error });
  } finally {
    world.restore();
  }
}
