import { readFileSync } from "node:fs";
import {
  belongsTo,
  createResource,
  createStore,
  history,
  persist,
  realtime,
  useResourceItem,
  useResourceList,
  useStoreHistory,
  useStoreRows,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { watch } from "vue";
import * as z from "zod";
import { testScope } from "../support/books";
import { setOnline, setUp } from "../support/offline";
import { manualSource, ticket, ticketShape } from "../support/realtime";
import { idsOf, restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";
import { idle, modelsIn, tellTabs } from "./persist-support";

const KEY = "shapestore:tickets";
const EVICTION_MS = 11 * 60_000;
const tickets = (count) => Array.from({ length: count }, (_, index) => ticket(index + 1));

/** A tab with a persisted resource, and its own connection. */
function openTab(api, { stored = {}, more = [], ...options } = {}) {
  const feed = manualSource();
  const extensions = [persist(stored), realtime(feed.source), ...more];
  const resource = createResource({ name: "tickets", url: "/tickets", shape: ticketShape, extensions, ...options });
  const scope = testScope({ action: { endpoint: api.url } });
  async function show(setup) {
    const shown = onScreen(scope, setup);
    if (!api.isDown) await settled(shown);
    await tellTabs(KEY);
    return shown;
  }
  return {
    ...scope,
    scope,
    feed,
    resource,
    show,
    list: (query = {}) => show(() => useResourceList(resource, { query })),
    item: (id) => show(() => useResourceItem(resource, id)),
    cached: () => scope.run(() => idsOf(resource.model.rows)),
    async close() {
      scope.dispose();
      await idle();
    },
  };
}

/** From now on, no request is answered. */
function goDown(api) {
  api.hold();
  api.isDown = true;
}

describe("eviction", () => {
  it("in one tab leaves the list that another shows", async () => {
    const advance = fakeClock();
    const api = await restApi(tickets(3));
    const [first, second] = [openTab(api), openTab(api)];
    (await first.list()).unmount();
    const shown = await second.list();
    await advance(EVICTION_MS);
    await first.item(1);
    expect([first.cached(), idsOf(shown.rows)]).toEqual([[1], [1, 2, 3]]);
  });

  it.each([
    ["a list", (tab) => tab.list().then(({ rows }) => idsOf(rows)), [1, 2, 3]],
    ["a row", (tab) => tab.item(4).then(({ row }) => row.value?.id), 4],
    ["live rows", (tab) => tab.show(() => useStoreRows(tab.resource, "rows")).then(({ total }) => total.value), 4],
    ["the view", (tab) => tab.show(() => ({ n: tab.resource.view.total.value })).then(() => tab.cached()), [1, 2, 3]],
  ])("takes nothing from the storage, so %s is back without a network", async (_, read, expected) => {
    const advance = fakeClock();
    const api = await restApi(tickets(3));
    const tab = openTab(api);
    (await tab.list()).unmount();
    api.rows.push(ticket(4));
    (await tab.item(4)).unmount();
    goDown(api);
    await advance(EVICTION_MS);
    expect(tab.cached()).toEqual([]);
    // A save without them in memory.
    (await tab.list({ status: "closed" })).unmount();
    tab.run(() => tab.resource.action.list()).catch(() => {});
    await advance(0);

    const reloaded = openTab(api);
    expect([await read(tab), await read(reloaded)]).toMatchObject([
      expected,
      expected instanceof Array ? { 0: 1 } : expected,
    ]);
  });

  it("is no step of the history", async () => {
    const advance = fakeClock();
    const tab = openTab(await restApi(tickets(2)), { more: [history()] });
    (await tab.list()).unmount();
    const { canUndo, clear } = tab.run(() => useStoreHistory(tab.resource));
    clear();
    await advance(EVICTION_MS);
    expect([tab.cached(), canUndo.value]).toEqual([[], false]);
  });
});

describe("two tabs", () => {
  it("follow each other's deletes, though the list has refetched meanwhile", async () => {
    const api = await restApi(tickets(3));
    const [first, second] = [openTab(api), openTab(api)];
    const [mine, theirs] = [await first.list(), await second.list()];
    await first.run(() => first.resource.action.delete({ params: { id: 2 } }));
    await settled(mine);
    await tellTabs(KEY);
    expect(idsOf(theirs.rows)).toEqual([1, 3]);
  });

  it("keep what they show when the other has no room for it in the storage", async () => {
    const api = await restApi([ticket(1), ticket(2, { status: "closed" })]);
    const [first, second] = [1, 2].map(() => openTab(api, { stored: { limit: { lists: 1 } } }));
    const open = await first.list({ status: "open" });
    const closed = await second.list({ status: "closed" });
    expect(modelsIn(localStorage.getItem(KEY)).rows).toEqual([api.rows[1]]);
    expect([idsOf(open.rows), idsOf(closed.rows)]).toEqual([[1], [2]]);
  });

  it("end with the server's row when one lands an old reply after the other's write", async () => {
    const api = await restApi(tickets(1));
    const [first, second] = [openTab(api), openTab(api)];
    const [mine, theirs] = [await first.list(), await second.list()];
    api.hold(/GET/);
    void theirs.refresh();
    const slow = await api.next();
    slow.apply();
    api.hold(false);
    await first.run(() => first.resource.action.update({ params: { id: 1 }, body: { title: "New" } }));
    await tellTabs(KEY);
    slow.answer();
    await settled(theirs);
    await vi.waitFor(async () => {
      await tellTabs(KEY);
      expect([mine, theirs].map(({ rows }) => rows.value[0].title)).toEqual(["New", "New"]);
    }, 10_000);
  });
});

it("stores a list with the rows that events have put into it and taken out", async () => {
  const advance = fakeClock();
  const api = await restApi(tickets(3));
  const options = { matches: (row, { status }) => row.status === status };
  const tab = openTab(api, options);
  await tab.list({ status: "open" });
  tab.feed.push([ticket(4), ticket(2, { status: "closed" })].map((row) => ({ type: "upsert", row })));
  await advance(20);
  await tab.close();

  goDown(api);
  const list = await openTab(api, options).list({ status: "open" });
  expect([idsOf(list.rows), list.total.value]).toEqual([[1, 3, 4], 3]);
});

describe("the storage's limit", () => {
  const storedIds = () => idsOf({ value: modelsIn(localStorage.getItem(KEY)).rows }).sort((a, b) => a - b);

  it("keeps the 100 lists that were used last, over many visits", async () => {
    const api = await restApi(tickets(130));
    for (let visit = 0; visit < 13; visit++) {
      const tab = openTab(api);
      for (let id = visit * 10 + 1; id <= visit * 10 + 10; id++) (await tab.list({ id })).unmount();
      (await tab.list({ id: 1 })).unmount();
      await tab.close();
    }
    expect(storedIds()).toEqual([1, ...idsOf({ value: api.rows.slice(31) })]);
  });

  it("counts the rows that were opened by themselves, and never drops one that was added by hand", async () => {
    const api = await restApi(tickets(6));
    for (const id of [1, 2, 3, 1, 4, 5]) {
      const tab = openTab(api, { stored: { limit: { rows: 3 } } });
      if (id === 2) tab.run(() => tab.resource.model.rows.add(ticket(99)));
      (await tab.item(id)).unmount();
      await tab.close();
    }
    expect(storedIds()).toEqual([1, 4, 5, 99]);
  });

  it("must be above 0", () => {
    expect(() => persist({ limit: { lists: 0 } })).toThrow("persist: limit.lists is 0. Give it a number above 0");
  });
});

describe("a long list", () => {
  it("is saved once for a burst of events, and at once when the page is left", async () => {
    const advance = fakeClock();
    const items = new Map();
    const setItem = vi.fn((key, text) => void items.set(key, text));
    const storage = { getItem: (key) => items.get(key), setItem, removeItem() {} };
    const api = await restApi(tickets(600));
    const tab = openTab(api, { stored: { storage }, matches: () => true });
    await tab.list();
    await advance(1000);
    setItem.mockClear();
    const rename = (id) => (tab.feed.push({ type: "patch", row: { id, title: `Renamed ${id}` } }), advance(20));
    for (let id = 1; id <= 50; id++) await rename(id);
    await advance(1000);
    expect(setItem).toHaveBeenCalledOnce();

    await rename(600);
    window.dispatchEvent(new window.Event("pagehide"));
    await idle();
    expect(items.get(KEY)).toContain("Renamed 600");
  });

  it.each([
    ["as it was written", (text) => text],
    ["from a storage that parses it", (text) => JSON.stringify(JSON.parse(text))],
  ])("opens in format 3, %s", async (_, handBack) => {
    const sample = readFileSync(new URL("../fixtures/stored/format-3-resource.txt", import.meta.url), "utf8");
    localStorage.setItem(KEY, handBack(sample.trim()));
    const api = await restApi();
    goDown(api);
    const list = await openTab(api).list();
    expect(list.rows.value).toEqual(tickets(501));
  });

  it("goes from format 2 to 3 as it grows, and back", async () => {
    const api = await restApi(tickets(2));
    for (const [count, format] of [
      [2, 2],
      [501, 3],
      [3, 2],
    ]) {
      api.rows.splice(0, Infinity, ...tickets(count));
      const tab = openTab(api);
      await tab.list();
      await vi.waitFor(() => expect(tab.cached()).toHaveLength(count));
      await tab.item(1);
      await tab.close();
      expect(JSON.parse(localStorage.getItem(KEY)).format).toBe(format);
    }
  });
});

it("opens format 2 with rows per parent, two pages and light rows whole, and again after it was saved", async () => {
  localStorage.setItem(
    KEY,
    readFileSync(new URL("../fixtures/stored/format-2-per-parent.txt", import.meta.url), "utf8").trim(),
  );
  const listShape = z.object({ id: z.number(), title: z.string(), rev: z.number() });
  const shape = listShape.extend({ due: z.date(), notes: z.string() });
  const options = { url: "/projects/:project/tickets", shape, listShape, perParent: true, version: "rev" };
  const params = { project: "shop" };
  const api = await restApi();
  goDown(api);
  for (let visit = 0; visit < 2; visit++) {
    const tab = openTab(api, { ...options, paging: { kind: "page", size: 2 } });
    const list = await tab.show(() => useResourceList(tab.resource, { params }));
    const [light, whole] = await Promise.all(
      [1, 2].map((id) => tab.show(() => useResourceItem(tab.resource, id, { params }))),
    );
    expect([idsOf(list.rows), list.total.value, light.row.value, light.preview.value.title]).toEqual([
      [1, 2, 3],
      3,
      null,
      "T1",
    ]);
    expect(whole.row.value).toEqual({ id: 2, title: "T2", rev: 2, due: new Date("2026-03-04"), notes: "N2" });
    await tab.show(() => useResourceItem(tab.resource, 3, { params }));
    await tab.close();
  }
});

it("loads a related row again that was restored", async () => {
  const api = await restApi([{ ...ticket(1), to: 1 }]);
  const first = openTab(api);
  await first.item(1);
  await first.close();

  api.rows[0].title = "Newer";
  const tab = openTab(api);
  const links = createResource({ name: "links", url: "/links", shape: z.object({ id: z.number(), to: z.number() }) });
  const list = await tab.show(() => useResourceList(links, {}, { include: { ticket: belongsTo(tab.resource, "to") } }));
  expect(list.rows.value[0].ticket.title).toBe("Newer");
});

describe("with offline", () => {
  it("an edit of one included row loads none of the others again", async () => {
    const { server, openTab } = await setUp();
    for (let id = 1; id <= 20; id++) {
      server.tables.projects.push({ id, name: `P${id}` });
      server.tables.tasks.push({ id, projectId: id, title: `T${id}` });
    }
    const tab = openTab();
    const include = { project: belongsTo(tab.projects, "projectId") };
    const list = onScreen(tab.scope, () => useResourceList(tab.tasks, {}, { include }));
    await settled(list);
    server.requests.length = 0;
    await tab.run(() => tab.projects.action.update({ params: { id: 1 }, body: { name: "New" } }));
    await settled(list);
    expect([list.rows.value[0].project.name, server.requests.map(({ url }) => url)]).toEqual(["New", ["/projects/1"]]);
  });

  it("a create shows once in a second tab that hears of it from the storage first", async () => {
    const { server, openTab } = await setUp({ tasks: { extensions: [persist()] } });
    const [first, second] = [openTab(), openTab()];
    const lists = [first, second].map((tab) => onScreen(tab.scope, () => useResourceList(tab.tasks)));
    await settled(...lists);
    await tellTabs("shapestore:tasks");
    const lengths = new Set();
    watch(lists[1].rows, ({ length }) => lengths.add(length), { flush: "sync" });
    server.next("hang");
    const created = first.add("New");
    await vi.waitUntil(() => server.writes()[0] && second.statuses()[0] === "sending");

    // The first tab's refetch brings the row, as another user's would.
    const reply = server.process(server.writes()[0]);
    await lists[0].refresh();
    await tellTabs("shapestore:tasks");
    server.writes()[0].json(...reply);
    await created;
    await vi.waitUntil(() => !second.statuses().length);
    await settled(...lists);
    expect([[...lengths].filter((length) => length > 1), lists[1].rows.value]).toEqual([[], [{ id: 1, title: "New" }]]);
  });

  const line = z.object({ id: z.number(), asText: z.string(), note: z.string() });
  const cart = createStore({ name: "cart", model: ({ many }) => ({ lines: many(line) }), extensions: [persist()] });
  async function fillCart() {
    const { server, openTab } = await setUp();
    setOnline(false);
    const tab = openTab();
    const { id } = await tab.add("New");
    const stranger = { id: -1234567890123456, asText: "", note: "" };
    tab.run(() => cart.model.lines.set([{ id, asText: String(id), note: `was ${id}` }, stranger]));
    await idle();
    return { server, openTab, tab, expected: [{ id: 1, asText: "1", note: `was ${id}` }, stranger] };
  }

  it("a persisted cart gets the real id, in whole values that this app has issued", async () => {
    const { tab, expected } = await fillCart();
    setOnline(true);
    await vi.waitFor(() => expect(modelsIn(localStorage.getItem("shapestore:cart")).lines).toEqual(expected));
    expect(tab.run(() => cart.model.lines.value)).toEqual(expected);
  });

  it("a persisted cart gets it though the create was sent on a visit that never opened the cart", async () => {
    const { server, openTab, tab, expected } = await fillCart();
    tab.close();
    setOnline(true);
    const second = openTab();
    for (let count = 0; count < 30; count++) await second.add("Other");
    expect(server.tables.tasks).toHaveLength(31);
    second.close();

    const third = openTab();
    await vi.waitFor(() => expect(third.run(() => cart.model.lines.value)).toEqual(expected));
  });
});

it("does not bring a deleted row back when a queued edit is repeated, and gets its first reply again", async () => {
  const { server, openTab } = await setUp();
  server.tables.tasks.push({ id: 1, title: "Old" });
  const tab = openTab();
  server.next("lose");
  await tab.edit(1, { title: "New" });
  server.tables.tasks.pop();
  await tab.run(tab.flush);
  expect([tab.statuses(), tab.run(() => tab.tasks.model.rows.value)]).toEqual([[], []]);
});
