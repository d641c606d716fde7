import {
  createResource,
  createStore,
  invalidateStores,
  ModelManyMode,
  persist,
  realtime,
  resetAllStores,
  resetStore,
  shape,
  useRealtimeStatus,
  useResourceItem,
  useResourceList,
  useStoreForm,
  useStoreQuery,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished } from "vitest";
import { ref, watch } from "vue";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { livePage, manualSource, ticket, ticketShape } from "../support/realtime";
import { restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";

const upsert = (id, fields) => ({ type: "upsert", row: ticket(id, fields) });
const patch = (id, fields) => ({ type: "patch", row: { id, ...fields } });
const remove = (id) => ({ type: "delete", id });
const VERSIONS = [
  ["with versions", { version: "version" }],
  ["without versions", {}],
];

describe("events", () => {
  it("adds, changes and removes rows, with no request", async () => {
    const page = await livePage();
    await page.push(upsert(4), patch(1, { title: "New" }), remove("2"));
    expect(page.list.rows.value).toEqual([ticket(1, { title: "New" }), ticket(3), ticket(4)]);
    await page.settle();
    expect(page.api.takeLog()).toEqual([]);
  });

  it("moves rows into and out of a filtered list by matches", async () => {
    const page = await livePage({}, { query: { status: "open" } });
    await page.push(patch(1, { status: "done" }), upsert(4, { status: "done" }), upsert(5));
    expect(page.ids()).toEqual([2, 3, 5]);
    await page.push(patch(1, { status: "open" }));
    expect(page.ids()).toEqual([1, 2, 3, 5]);
  });

  it.each([
    ["a new row", upsert(4), {}],
    ["an edit under a filter", patch(1, { status: "done" }), { status: "open" }],
    ["a patch of a row that it lacks", patch(4, { status: "open" }), {}],
    ["an invalidate", { type: "invalidate" }, {}],
  ])("asks the server what a list without matches holds after %s", async (_, event, query) => {
    const page = await livePage({ matches: undefined }, { query });
    page.api.rows.push(ticket(4));
    await page.push(event);
    await page.settle();
    expect(page.ids()).toContain(4);
    expect(page.api.takeLog()).toHaveLength(1);
  });

  it("refills a page after a delete", async () => {
    const list = (rows) => rows.slice(0, 2);
    const page = await livePage({ paging: { kind: "offset", size: 2 } }, { rest: { list } });
    page.api.rows.shift();
    await page.push(remove(1));
    expect(page.ids()).toEqual([2]);
    await page.settle();
    expect(page.ids()).toEqual([2, 3]);
  });

  it("parses a row from its wire form", async () => {
    const dated = shape((f) => ({
      id: f.number(),
      title: f.string(),
      due: f.date().optional().meta({ alias: "due_at" }),
    }));
    const page = await livePage({ shape: dated });
    await page.push(patch(1, { due_at: "2030-01-02T00:00:00Z" }), upsert(2, { due_at: "2031-01-02T00:00:00Z" }));
    expect([page.row(1).due, page.row(2).due]).toEqual([new Date("2030-01-02"), new Date("2031-01-02")]);
  });

  it("puts no default over a value that an upsert leaves out, and clears an optional one", async () => {
    const page = await livePage();
    await page.push(patch(1, { status: "done", note: "Old" }));
    await page.push({ type: "upsert", row: { id: 1, title: "Light" } }, upsert(2, { status: "late" }));
    expect(page.row(1)).toEqual({ id: 1, title: "Light", status: "done" });
    expect(page.row(2).status).toBe("late");
  });

  it("applies several events for one row in their order", async () => {
    const page = await livePage();
    await page.push(upsert(4), patch(4, { note: "A" }), patch(4, { title: "B" }), patch(1, { note: "C" }), remove(1));
    expect(page.list.rows.value).toEqual([ticket(2), ticket(3), ticket(4, { note: "A", title: "B" })]);
  });

  it("commits 5,000 events in a second once a frame, with two or three refetches", async () => {
    const page = await livePage({ matches: undefined }, { query: { status: "open" } });
    for (let ms = 0; ms < 1000; ms++) {
      for (let count = 0; count < 5; count++) page.feed.push(patch(1 + (count % 3), { note: `${ms}` }));
      await page.advance(1);
    }
    await page.advance(17);
    expect(page.commits.filter((mode) => mode === "patch").length).toBeLessThanOrEqual(62);
    expect(page.commits.length).toBeGreaterThan(50);
    await page.settle();
    expect(page.api.takeLog().length).toBeLessThanOrEqual(3);
  });

  it.each([
    [upsert(4, { title: 7 }), /tickets\.realtime: .*\(id 4\) does not fit the shape: "title" is 7/],
    [patch(1, { title: null }), /"title" is null/],
    [{ type: "patch", row: { title: "Whose?" } }, /no known type, or no "id"/],
    [{ type: "created", row: ticket(4) }, /no known type/],
    [{ type: "delete" }, /no "id"/],
    [{ type: "upsert" }, /expected a row/],
    [null, /no known type/],
  ])("reports and skips %j, and goes on", async (event, message) => {
    const page = await livePage();
    await page.push(event, upsert(5));
    expect(takeLogs()).toEqual([expect.stringMatching(message)]);
    expect(page.list.rows.value).toEqual([1, 2, 3, 5].map((id) => ticket(id)));
  });

  it("tells onError in place of the console", async () => {
    const errors = [];
    const page = await livePage({}, { live: { onError: (error) => errors.push(error.name) } });
    await page.push(upsert(4, { title: 7 }));
    expect(errors).toEqual(["ShapeError"]);
  });

  it("keeps each parent's rows apart, and refuses an event that names none", async () => {
    const advance = fakeClock();
    const api = await restApi([ticket(1)]);
    const feed = manualSource();
    const lines = createResource({
      name: "lines",
      url: "/orders/:order/lines",
      shape: ticketShape,
      perParent: true,
      matches: () => true,
      extensions: [realtime(feed.source)],
    });
    const { a, b } = onScreen(api.scope, () => ({
      a: useResourceList(lines, { params: { order: "a" } }),
      b: useResourceList(lines, { params: { order: "b" } }),
    }));
    await settled(a, b);
    feed.push([{ ...upsert(2), params: { order: "a" } }, { ...remove(1), params: { order: "b" } }, remove(1)]);
    await advance(17);
    expect([a.rows.value, b.rows.value]).toEqual([[ticket(1), ticket(2)], []]);
    expect(takeLogs()).toEqual([expect.stringContaining("Name the parent with params: { order }")]);
  });

  it("evicts a pushed row that no list takes", async () => {
    const page = await livePage({}, { query: { status: "open" } });
    await page.push(upsert(4, { status: "done" }), upsert(5));
    expect(page.ids()).toEqual([1, 2, 3, 5]);
    await page.advance(11 * 60_000);
    expect(page.cachedIds()).toEqual([1, 2, 3, 5]);
  });
});

describe("order", () => {
  it.each(["in one frame", "in two frames"])("keeps version 5 when version 4 comes after it %s", async (when) => {
    const page = await livePage({ version: "version" });
    page.feed.push(upsert(1, { title: "Five", version: 5 }));
    if (when === "in two frames") await page.advance(17);
    await page.push(upsert(1, { title: "Four", version: 4 }));
    expect(page.row(1)).toMatchObject({ title: "Five", version: 5 });
  });

  it("takes from a late patch the fields that no newer one gave", async () => {
    const page = await livePage({ version: "version" });
    await page.push(patch(1, { title: "Five", version: 5 }));
    await page.push(patch(1, { title: "Four", status: "done", version: 4 }));
    expect(page.row(1)).toMatchObject({ title: "Five", status: "done", version: 5 });
  });

  it.each(VERSIONS)("keeps a row deleted until a later read brings it, %s", async (_, options) => {
    const page = await livePage(options);
    const [first] = page.api.rows.splice(0, 1);
    await page.push(remove(1), upsert(1, { version: 2 }));
    await page.push(upsert(1, { version: 3 }));
    expect(page.cachedIds()).toEqual([2, 3]);
    await page.settle();
    expect(page.cachedIds()).toEqual([2, 3]);

    page.api.rows.unshift(first);
    await page.push(upsert(1));
    await page.settle();
    expect(page.ids()).toEqual([1, 2, 3]);
    await page.push(patch(1, { note: "Back" }));
    expect(page.row(1).note).toBe("Back");
  });

  it("keeps a row deleted that this client has deleted", async () => {
    const page = await livePage();
    await page.run(() => page.tickets.action.delete({ params: { id: 1 } }));
    await page.push(upsert(1));
    expect(page.cachedIds()).toEqual([2, 3]);
  });

  it.each(VERSIONS)("keeps events that come during an older list read, %s", async (_, options) => {
    const page = await livePage(options);
    page.api.hold();
    void page.list.refresh();
    const read = await page.api.next();
    read.apply();
    await page.push(patch(1, { title: "New", version: 2 }), remove(2), upsert(4, { version: 1 }));
    read.answer();
    await settled(page.list);
    expect(page.ids()).toEqual([1, 3, 4]);
    expect(page.row(1).title).toBe("New");
  });
});

describe.each(VERSIONS)("beside my own writes, %s", (_, versions) => {
  const options = { ...versions, optimistic: true };
  const stamp = (version) => (versions.version ? { version } : {});

  it.each([true, false])(
    "shows one row throughout when a create's echo comes first, optimistic: %s",
    async (optimistic) => {
      const page = await livePage({ ...options, optimistic });
      const counts = new Set();
      watch(page.list.rows, (rows) => counts.add(rows.filter(({ title }) => title === "Mine").length), {
        flush: "sync",
      });
      page.api.hold(/POST/);
      const created = page.run(() => page.tickets.action.create({ body: { title: "Mine" } }));
      const request = await page.api.next();
      request.apply();
      await page.push({ type: "upsert", row: page.api.rows.at(-1) }, upsert(9, stamp(1)));
      page.api.rows.push(ticket(9, stamp(1)));
      await page.advance(1000);
      request.answer();
      await created;
      await page.settle();
      expect(Math.max(...counts)).toBe(1);
      expect(page.ids()).toEqual([1, 2, 3, 4, 9]);
    },
  );

  it("holds other people's new rows back for ten seconds at most", async () => {
    const page = await livePage(options);
    page.api.hold(/POST/);
    page.run(() => page.tickets.action.create({ body: { title: "Mine" } })).catch(() => {});
    await page.api.next();
    await page.push(upsert(9), patch(1, { note: "At once" }));
    expect([page.row(9), page.row(1).note]).toEqual([undefined, "At once"]);
    await page.advance(10_000);
    expect(page.row(9)).toEqual(ticket(9));
  });

  it.each(["before", "after"])("shows my edit and another user's, made %s mine", async (when) => {
    const page = await livePage(options);
    page.api.hold();
    const saved = page.run(() => page.tickets.action.update({ params: { id: 1 }, body: { title: "Mine" } }));
    const request = await page.api.next();
    if (when === "after") request.apply();
    const row = page.api.rows[0];
    Object.assign(row, { note: "Theirs" }, stamp(row.version + 1));
    await page.push({ type: "upsert", row });
    expect(page.row(1)).toMatchObject({ title: "Mine", note: "Theirs" });
    request.answer();
    await saved;
    expect(page.row(1)).toMatchObject({ title: "Mine", note: "Theirs" });
  });

  it("ends with the other user's value where it replaced mine before my reply came", async () => {
    const page = await livePage(options, { query: { status: "none" } });
    const item = onScreen(page.api.scope, () => useResourceItem(page.tickets, 1));
    await settled(item);
    page.api.hold(/PATCH/);
    const saved = page.run(() => page.tickets.action.update({ params: { id: 1 }, body: { title: "Mine" } }));
    const request = await page.api.next();
    request.apply();
    await page.push({ type: "upsert", row: Object.assign(page.api.rows[0], { title: "Theirs" }, stamp(3)) });
    request.answer();
    await saved;
    await page.settle();
    await settled(item);
    expect(item.row.value.title).toBe("Theirs");
  });

  it("does not let my write's reply bring back a row that was deleted meanwhile", async () => {
    const page = await livePage(options);
    page.api.hold();
    const saved = page.run(() => page.tickets.action.update({ params: { id: 1 }, body: { title: "Mine" } }));
    const request = await page.api.next();
    request.apply();
    await page.push(remove(1));
    request.answer();
    await saved;
    expect(page.cachedIds()).toEqual([2, 3]);
  });

  it("keeps the other user's edit when mine fails", async () => {
    const page = await livePage(options);
    page.api.hold();
    const saved = page.run(() => page.tickets.action.update({ params: { id: 1 }, body: { title: "Mine" } }));
    const request = await page.api.next();
    await page.push(patch(1, { note: "Theirs", ...stamp(2) }));
    request.refuse();
    await expect(saved).rejects.toThrow("422");
    expect(page.row(1)).toMatchObject({ title: "Ticket 1", note: "Theirs" });
  });
});

describe("the connection", () => {
  it("catches up after a gap, in lists, open rows and the model", async () => {
    const page = await livePage({ staleTime: Infinity });
    const item = onScreen(page.api.scope, () => useResourceItem(page.tickets, 3));
    await settled(item);
    page.feed.setStatus("connecting");
    page.api.rows.splice(0, 3, ticket(2, { title: "Edited" }), ticket(4));
    page.feed.setStatus("open");
    await settled(item);
    await page.settle();
    expect(page.list.rows.value).toEqual(page.api.rows);
    expect(page.cachedIds()).toEqual([2, 4]);
    expect(item.row.value).toBeNull();
  });

  it("finds an open row gone after a gap, though a list had overruled an earlier 404", async () => {
    const page = await livePage();
    const item = onScreen(page.api.scope, () => useResourceItem(page.tickets, 1));
    await settled(item);
    page.api.hold(/tickets\/1/);
    void item.refresh();
    const read = await page.api.next();
    await page.list.refresh();
    page.feed.setStatus("connecting");
    page.api.rows.shift();
    read.answer();
    await settled(item);
    page.api.hold(false);
    page.feed.setStatus("open");
    await settled(item);
    expect(item.row.value).toBeNull();
  });

  it("tries again when the refetch after a gap fails", async () => {
    const page = await livePage({ request: { retry: 0 } });
    page.feed.setStatus("connecting");
    page.api.rows.pop();
    page.api.hold();
    page.feed.setStatus("open");
    (await page.api.next()).refuse(503);
    page.api.hold(false);
    await page.settle();
    expect(page.ids()).toEqual([1, 2, 3]);
    await page.advance(5000);
    await page.settle();
    expect([page.ids(), page.cachedIds()]).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it("refetches nothing when an open connection says so again", async () => {
    const page = await livePage();
    page.feed.setStatus("open");
    await page.settle();
    expect(page.api.takeLog()).toEqual([]);
  });

  it("lets a slow refetch finish while events go on asking for one", async () => {
    const page = await livePage({ matches: undefined });
    page.api.rows.push(ticket(4));
    page.api.hold();
    await page.push(upsert(4));
    await page.advance(100);
    const read = await page.api.next();
    for (let second = 0; second < 5; second++) {
      await page.push({ type: "invalidate" });
      await page.advance(1000);
    }
    read.answer();
    await settled(page.list);
    expect(page.ids()).toEqual([1, 2, 3, 4]);
    expect(page.api.takeLog()).toHaveLength(1);
  });

  it("ends at logout, commits no late event, and begins anew with the next user's first reply", async () => {
    const page = await livePage();
    const status = page.run(() => useRealtimeStatus(page.tickets));
    const [first] = page.feed.runs;
    first.push([upsert(7), { type: "invalidate" }]);
    page.run(resetAllStores);
    first.push(upsert(8));
    first.setStatus("open");
    await page.settle();
    expect([first.signal.aborted, status.value, page.cachedIds(), page.api.takeLog()]).toEqual([
      true,
      "closed",
      [],
      [],
    ]);

    await page.list.refresh();
    first.push(upsert(8));
    await page.push(upsert(9));
    expect([page.feed.runs.length, status.value, page.ids()]).toEqual([2, "connecting", [1, 2, 3, 9]]);
  });

  it("answers the read that begins it anew, with a source that is open at once", async () => {
    const source = ({ setStatus }) => setStatus("open");
    const api = await restApi([ticket(1)]);
    const tickets = createResource({ name: "tickets", url: "/t", shape: ticketShape, extensions: [realtime(source)] });
    const list = onScreen(api.scope, () => useResourceList(tickets));
    await settled(list);
    api.scope.run(resetAllStores);
    await list.refresh();
    expect([list.status.value, list.rows.value]).toEqual(["success", [ticket(1)]]);
  });

  it("follows enabled", async () => {
    const enabled = ref(true);
    const page = await livePage({}, { live: { enabled } });
    enabled.value = false;
    expect(page.feed.runs.map(({ signal }) => signal.aborted)).toEqual([true]);
    enabled.value = true;
    expect(page.feed.runs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
  });

  it("begins anew after invalidateStores, since the tenant may have changed", async () => {
    const page = await livePage();
    page.run(invalidateStores);
    page.feed.runs[0].push(upsert(8));
    await page.settle();
    expect(page.feed.runs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    expect(page.ids()).toEqual([1, 2, 3]);
  });

  it("is shared by the stores of a scope, and ends with the last of them", async () => {
    const advance = fakeClock();
    const feed = manualSource();
    const [a, b] = ["a", "b"].map((name) =>
      createResource({ name, url: `/${name}`, shape: ticketShape, extensions: [realtime(feed.source)] }),
    );
    const scope = testScope();
    const ids = () => scope.run(() => [a, b].map((store) => store.model.rows.value.map(({ id }) => id)));
    scope.run(() => useRealtimeStatus(a));
    feed.setStatus("open");
    expect(scope.run(() => useRealtimeStatus(b)).value).toBe("open");
    feed.push([upsert(1), { ...upsert(2), store: "b" }]);
    await advance(17);
    expect(ids()).toEqual([[1], [1, 2]]);

    scope.run(() => resetStore(a));
    expect(feed.runs.map(({ signal }) => signal.aborted)).toEqual([false]);
    testScope().run(() => useRealtimeStatus(a));
    scope.dispose();
    expect(feed.runs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
  });

  it("is closed, and says why, when its source throws", async () => {
    const source = () => Promise.reject(new Error("No licence."));
    const store = createResource({ name: "a", url: "/a", shape: ticketShape, extensions: [realtime(source)] });
    const status = testScope().run(() => useRealtimeStatus(store));
    await expect.poll(() => status.value).toBe("closed");
    expect(takeLogs()).toEqual(["No licence."]);
  });
});

describe("a plain store", () => {
  async function plainPage() {
    const advance = fakeClock();
    const api = await restApi([ticket(1), ticket(2)]);
    const feed = manualSource();
    const store = createStore({
      name: "board",
      model: ({ many }) => ({ list: many(ticketShape) }),
      action: ({ api }) => ({
        load: api.get({ url: "/t" }, { model: "list", mode: ModelManyMode.SET }),
        add: api.post({ url: "/t", optimistic: true }, { model: "list", mode: ModelManyMode.ADD }),
      }),
      extensions: [realtime(feed.source, { model: "list" })],
    });
    const query = onScreen(api.scope, () => useStoreQuery(store, "load"));
    await settled(query);
    const titles = () => api.scope.run(() => store.model.list.value.map(({ title }) => title));
    return { api, feed, store, query, advance, titles };
  }

  it("takes events over an older read, and catches up when the connection opens", async () => {
    const { api, feed, query, advance, titles } = await plainPage();
    api.rows.push(ticket(3));
    api.hold();
    feed.setStatus("open");
    const read = await api.next();
    feed.push([patch(1, { title: "New" }), remove(2), upsert(4)]);
    await advance(17);
    read.answer();
    await settled(query);
    expect(titles()).toEqual(["New", "Ticket 3", "Ticket 4"]);
  });

  it("shows an optimistic create once, though its echo comes first", async () => {
    const { api, feed, store, advance, titles } = await plainPage();
    api.hold();
    const added = api.scope.run(() => store.action.add({ body: { title: "Mine" } }));
    const request = await api.next();
    feed.push(upsert(3, { title: "Mine" }));
    await advance(100);
    expect(titles()).toEqual(["Ticket 1", "Ticket 2", "Mine"]);
    request.answer();
    await added;
    await advance(100);
    expect(titles()).toEqual(["Ticket 1", "Ticket 2", "Mine"]);
  });

  it("lets a deleted row return where events are all that it has", async () => {
    const advance = fakeClock();
    const feed = manualSource();
    const model = ({ many }) => ({ here: many(ticketShape) });
    const store = createStore({ name: "presence", model, extensions: [realtime(feed.source, { model: "here" })] });
    const scope = testScope();
    scope.run(() => useRealtimeStatus(store));
    for (const event of [upsert(1), remove(1), upsert(1)]) {
      feed.push(event);
      await advance(17);
    }
    expect(scope.run(() => store.model.here.value)).toEqual([ticket(1)]);
  });

  it.each([
    [{}, 'board.realtime: there is no model "rows". Use one of: current.'],
    [{ model: "current" }, 'board.realtime: the model "current" is no list.'],
  ])("says what is wrong with the options %j", (options, message) => {
    const model = ({ one }) => ({ current: one(ticketShape) });
    const store = createStore({ name: "board", model, extensions: [realtime(() => {}, options)] });
    expect(() => testScope().run(() => useRealtimeStatus(store))).toThrow("Add extensions: [realtime(source)]");
    expect(takeLogs()).toEqual([expect.stringContaining(message)]);
  });
});

it("stores pushed rows with persist, and erases them at logout", async () => {
  onTestFinished(() => localStorage.clear());
  const page = await livePage({}, { more: [persist()] });
  await page.push(patch(1, { title: "Pushed" }), remove(2));
  await page.settle();
  const titles = testScope().run(() => page.tickets.model.rows.value.map(({ title }) => title));
  expect(titles).toEqual(["Pushed", "Ticket 3"]);

  page.feed.runs[0].push(upsert(4));
  page.run(resetAllStores);
  await page.settle();
  expect(localStorage.length).toBe(0);
});

it("keeps what is typed in a form, shows the other fields as they change, and sends the typed one alone", async () => {
  const page = await livePage();
  const { form } = onScreen(page.api.scope, () => {
    const { row } = useResourceItem(page.tickets, 1);
    return { form: useStoreForm(page.tickets, "update", { initial: row, params: { id: 1 } }) };
  });
  await page.settle();
  form.values.title = "Typed";
  await page.push(upsert(1, { title: "Theirs", status: "done" }));
  expect(form.values).toMatchObject({ title: "Typed", status: "done" });
  await form.submit();
  expect(page.api.requests.find(({ method }) => method === "PATCH").body).toEqual({ title: "Typed" });
});
