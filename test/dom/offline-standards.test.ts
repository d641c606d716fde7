import { readFileSync } from "node:fs";
import { createResource, createStore, multipartAs, offline } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { testScope } from "../support/books";
import { setOnline, setUp, taskShape } from "../support/offline";
import { fakeClock } from "../support/screen";
import { serve } from "../support/server";

const HOUR = 3_600_000;
const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 5 });
const titlesOn = (server) => server.tables.tasks.map(({ title }) => title);
const later = (ms) => vi.setSystemTime(Date.now() + ms);

describe("an idempotency key", () => {
  async function lostCreate(queue = {}) {
    const world = await setUp({ queue });
    fakeClock();
    const first = world.openTab();
    world.server.next("lose");
    await first.add("Pack");
    first.close();
    return world;
  }

  it.each([
    ["the default", {}, 24 * HOUR],
    ["keyLifetime", { keyLifetime: HOUR }, HOUR],
  ])("is not repeated once it is older than %s, and the rest goes on", async (_, options, age) => {
    const { server, openTab } = await lostCreate(options);
    later(age);
    const tab = openTab();
    await tab.add("Book");
    expect(tab.writes.value).toMatchObject([
      { status: "unsure", error: { message: expect.stringMatching(/too old/) } },
    ]);
    expect(server.writes().map(({ body }) => body.title)).toEqual(["Pack", "Book"]);
    await tab.retry(tab.writes.value[0].id);
    expect(tab.statuses()).toEqual([]);
  });

  it.each([
    [{}, 23 * HOUR],
    [{ keyLifetime: Infinity }, 10_000 * HOUR],
  ])("is repeated while the server remembers it (%o)", async (options, age) => {
    const { server, openTab } = await lostCreate(options);
    later(age);
    const tab = openTab();
    await tab.flush();
    expect([tab.statuses(), titlesOn(server)]).toEqual([[], ["Pack"]]);
  });

  it("is as old as its first attempt, whatever came after", async () => {
    const { server, openTab } = await lostCreate();
    later(20 * HOUR);
    server.intercept = ({ res }) => !!res.destroy();
    const tab = openTab();
    await tab.flush();
    later(5 * HOUR);
    await tab.flush();
    expect(tab.statuses()).toEqual(["unsure"]);
  });

  it("ages from the attempt that a closed tab cut off", async () => {
    const { server, openTab } = await setUp();
    fakeClock();
    const first = openTab();
    server.next("hang");
    first.add("Pack").catch(() => {});
    await server.request(0);
    first.close();
    later(72 * HOUR);
    const tab = openTab();
    await tab.flush();
    expect([tab.statuses(), server.writes().length]).toEqual([["unsure"], 1]);
  });

  it("does not age while no attempt can have been applied", async () => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    server.next(503);
    await tab.add("Pack");
    later(72 * HOUR);
    server.next("lose");
    await tab.flush();
    await tab.flush();
    expect([tab.statuses(), titlesOn(server)]).toEqual([[], ["Pack"]]);
  });

  it.each([
    ["stops an old PATCH", (tab) => tab.edit(1, { title: "Edited" }), ["unsure"]],
    ["lets an old DELETE go again", (tab) => tab.remove(1), []],
  ])("%s", async (_, write, statuses) => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    await tab.add("Pack");
    server.next("lose");
    await write(tab);
    later(72 * HOUR);
    await tab.flush();
    expect(tab.statuses()).toEqual(statuses);
  });

  it("takes a time for its lifetime", () => {
    for (const keyLifetime of [0, NaN, "1h"]) expect(() => offline({ keyLifetime })).toThrow("keyLifetime is no time");
  });
});

describe("a repeated upload", () => {
  it.each([
    ["by default", {}],
    ["with multipartAs", { request: { multipart: multipartAs("brackets", { methodField: "_method" }) } }],
  ])("has the same bytes and type after a reload, %s", async (_, tasks) => {
    const { server, openTab } = await setUp({ tasks });
    const first = openTab();
    server.next("cut", [201, { id: 1, title: "Pack" }]);
    const file = new File(["Seat 12 ☕"], 'my "ticket".txt', { type: "text/plain" });
    await first.add("Pack\nbags", { file });
    first.close();
    const tab = openTab();
    await tab.load();
    await tab.flush();

    const [one, two] = server.writes().map(({ headers, text }) => ({ type: headers["content-type"], text }));
    expect(two).toEqual(one);
    const form = new FormData();
    form.append("title", "Pack\nbags");
    form.append("file", file);
    const native = new Response(form);
    const boundaryOf = (type) => type.split("boundary=")[1];
    const expected = (await native.text()).replaceAll(
      boundaryOf(native.headers.get("content-type")),
      boundaryOf(one.type),
    );
    expect(one.text.trimEnd()).toBe(expected.trimEnd());
  });
});

describe("an error that the server replays for a key", () => {
  it.each([
    ["502", ({ json }) => json({}, 502)],
    ["504", ({ json }) => json({}, 504)],
    ["503 that is marked as a replay", ({ json }) => json({}, 503, { "idempotent-replayed": "true" })],
    ["broken JSON", ({ res }) => void res.writeHead(201, { "content-type": "application/json" }).end("{")],
  ])("holds up the others for ten tries, and no longer: %s", async (_, answer) => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    server.intercept = (request) => request.body.title === "Poison" && !answer(request);
    await tab.add("Poison");
    await tab.add("Other");
    for (let count = 0; count < 9; count++) await tab.flush();
    expect(tab.statuses()).toEqual(["queued", "queued"]);
    await tab.flush();
    expect([tab.statuses(), titlesOn(server)]).toEqual([["unsure"], ["Other"]]);
  });

  it.each([503, "cut"])("is not what an outage is taken for (%s)", async (step) => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    server.next(...Array(20).fill(step));
    await tab.add("Pack");
    for (let count = 0; count < 15; count++) await tab.flush();
    expect(tab.statuses()).toEqual(["queued"]);
  });
});

describe("Retry-After", () => {
  it.each([
    ["format 2", (entry) => entry],
    ["format 1", ({ askedToWait: _, sentAt: __, ...entry }) => ({ ...entry, format: 1 })],
  ])("holds across a reload, a second tab and a return of the network, in %s", async (_, asStored) => {
    const { server, storage, openTab } = await setUp();
    const advance = fakeClock();
    const first = openTab();
    server.next([429, {}, { "retry-after": "120" }]);
    await first.add("First");
    first.close();
    storage.setItem("shapestore-queue:0", JSON.stringify(asStored(storage.entries()[0])));

    const [tab, other] = [openTab(), openTab()];
    setOnline(true);
    await advance(60_000);
    // A further write waits for the queue to rest.
    await tab.add("Second");
    await other.add("Third");
    expect(server.writes()).toHaveLength(1);
    await advance(60_000);
    vi.useRealTimers();
    await eventually(() => titlesOn(server)).toEqual(["First", "Second", "Third"]);
  });
});

describe("a redirect", () => {
  const HTML = { "content-type": "text/html" };
  const redirecting = (status, location, answer) => (request) =>
    request.url === location ? answer(request) : request.json(undefined, status, { location });
  const page = (text) => (request) => void request.res.writeHead(200, HTML).end(text);
  const SIGN_INS = [
    ["a sign-in page", 302, "/login?next=/tasks/1", page("<h1>Hello</h1>")],
    ["one by a 303", 303, "/users/sign_in/", page("<h1>Hello</h1>")],
    ["a page with a password field", 307, "/", page('<input name="p" type="password">')],
    ["a sign-in route that answers JSON", 302, "/api/login", ({ json }) => json({ methods: [] })],
    ["a sign-in route that knows no DELETE", 302, "/login", ({ json }) => json({}, 404)],
  ];

  async function plainStore(handle) {
    const server = await serve(handle);
    const { run } = testScope({ action: { endpoint: server.url } });
    const tasks = createResource({ name: "tasks", url: "/tasks", shape: taskShape });
    const account = createStore({ name: "account", action: ({ api }) => ({ out: api.post({ url: "/logout" }) }) });
    run(() => tasks.model.rows.add({ id: 1, title: "Pack" }));
    return {
      remove: () => run(() => tasks.action.delete({ params: { id: 1 } })),
      signOut: () => run(() => account.action.out()),
      count: () => run(() => tasks.model.rows.value.length),
    };
  }

  it.each(SIGN_INS)("to %s fails a DELETE as a 401", async (_, ...how) => {
    const { remove, count } = await plainStore(redirecting(...how));
    await expect(remove()).rejects.toMatchObject({
      status: 401,
      message: expect.stringContaining("tasks.delete: DELETE /tasks/1 was redirected to a sign-in page"),
    });
    expect(count()).toBe(1);
  });

  it("to any other page fails a DELETE too, which may not have been applied", async () => {
    const { remove, count } = await plainStore(redirecting(302, "/welcome", page("<div id=app></div>")));
    await expect(remove()).rejects.toThrow("was redirected to a page");
    expect(count()).toBe(1);
  });

  it("to data is a success, and so is that of a sign-out to the sign-in page", async () => {
    const moved = await plainStore(redirecting(308, "/v2/tasks/1", ({ json }) => json(undefined, 204)));
    await moved.remove();
    expect(moved.count()).toBe(0);
    const { signOut } = await plainStore(redirecting(302, "/login", page("Sign in")));
    expect(await signOut()).toBe("Sign in");
  });

  it.each(SIGN_INS.filter(([, status]) => status !== 303))("to %s leaves a write queued", async (_, ...how) => {
    const { server, openTab } = await setUp({ keys: false });
    fakeClock();
    const tab = openTab();
    await tab.add("Pack");
    server.intercept = (request) => !redirecting(...how)(request);
    await tab.remove(1);
    for (let count = 0; count < 12; count++) await tab.flush();
    expect(tab.writes.value).toMatchObject([{ status: "queued", error: { status: 401 } }]);
    server.intercept = undefined;
    await tab.flush();
    expect([tab.statuses(), titlesOn(server)]).toEqual([[], []]);
  });
});

describe("a full storage, with two tabs", () => {
  /** Messages between tabs may be late, so nothing may rest on them. */
  function muteTabs() {
    const muted = vi.spyOn(BroadcastChannel.prototype, "postMessage").mockImplementation(() => {});
    onTestFinished(() => muted.mockRestore());
  }

  async function twoEdits() {
    const world = await setUp({ keys: false });
    fakeClock();
    muteTabs();
    const one = world.openTab();
    await one.add("Pack");
    setOnline(false);
    const two = world.openTab();
    await one.edit(1, { title: "First" });
    await two.edit(1, { title: "Second" });
    await one.flush();
    world.storage.full = new Error("Quota exceeded");
    // With no event, so that the test says who sends.
    Object.defineProperty(navigator, "onLine", { value: true, configurable: true });
    return {
      ...world,
      one,
      two,
      sent: () =>
        world.server
          .writes()
          .slice(1)
          .map(({ body }) => body.title),
    };
  }

  it("sends no write again that the other tab has sent", async () => {
    const { one, two, sent } = await twoEdits();
    await one.flush();
    await one.edit(1, { title: "Third" });
    await two.flush();
    await two.edit(1, { title: "Fourth" });
    expect(sent()).toEqual(["First", "Second", "Third", "Fourth"]);
  });

  it("lets no write pass one whose refusal could not be stored", async () => {
    const { server, one, two, sent } = await twoEdits();
    server.next(422);
    await one.flush();
    await expect(one.edit(1, { title: "Third" })).rejects.toThrow("neither sent nor stored");
    await two.flush();
    expect([sent(), titlesOn(server)]).toEqual([["First", "First", "Second"], ["Second"]]);
  });

  it("goes on once that write is discarded", async () => {
    const { server, one, sent } = await twoEdits();
    server.next(422);
    await one.flush();
    await one.discard(one.writes.value[0].id);
    await one.flush();
    expect(sent()).toEqual(["First", "Second"]);
  });

  it("refuses a write that would overtake the other tab's", async () => {
    const { server, two, sent } = await twoEdits();
    server.next(503);
    await expect(two.edit(1, { title: "Third" })).rejects.toThrow("neither sent nor stored");
    expect(sent()).toEqual(["First"]);
  });
});

describe("a damaged queue", () => {
  async function stored(queue = {}) {
    const world = await setUp({ queue });
    const first = world.openTab();
    setOnline(false);
    const project = await first.addProject("Trip");
    await first.add("Pack", { projectId: project.id });
    await first.add("Book");
    first.close();
    return world;
  }
  const head = (fields) => JSON.stringify({ format: 1, revision: "a", end: 3, ids: [], ...fields });

  it.each([
    ["is missing", undefined],
    ["ends too early", head({ end: 1 })],
    ["ends nowhere", head({ end: 1e12 })],
    ["has broken ids", head({ ids: [7] })],
  ])("is recovered whole when its head %s", async (_, text) => {
    const { server, storage, openTab } = await stored();
    if (text) storage.setItem("shapestore-queue:head", text);
    else storage.removeItem("shapestore-queue:head");
    const tab = openTab();
    await tab.add("New");
    expect(tab.statuses()).toHaveLength(4);
    setOnline(true);
    await tab.flush();
    expect(titlesOn(server)).toEqual(["Pack", "Book", "New"]);
  });

  it("is found in any slot of Web Storage", async () => {
    onTestFinished(() => localStorage.clear());
    const { server, openTab } = await stored({ storage: "local" });
    localStorage.setItem("shapestore-queue:54321", localStorage.getItem("shapestore-queue:2"));
    for (const key of ["head", 2]) localStorage.removeItem(`shapestore-queue:${key}`);
    setOnline(true);
    await openTab().flush();
    expect(titlesOn(server)).toEqual(["Pack", "Book"]);
  });

  it("lists a write as failed whose create is gone, without a network too, and sends the rest", async () => {
    const { server, storage, openTab } = await stored();
    storage.removeItem("shapestore-queue:0");
    const tab = openTab();
    await tab.flush();
    expect(tab.statuses()).toEqual(["failed", "queued"]);
    expect(tab.writes.value[0].error.message).toContain("a row that it names was never created");
    setOnline(true);
    await tab.flush();
    expect(titlesOn(server)).toEqual(["Book"]);
  });
});

describe("a queue that was stored in format 2", () => {
  /** A project that may have arrived and was then told to wait for two minutes, and its task. Keys last an hour. */
  async function openSample(age) {
    const world = await setUp();
    const text = readFileSync(new URL("../fixtures/stored/queue-format-2.json", import.meta.url), "utf8");
    const records = JSON.parse(text.replaceAll("https://api.example.com", world.server.url));
    for (const [key, record] of Object.entries(records)) world.storage.setItem(key, JSON.stringify(record));
    fakeClock();
    vi.setSystemTime(records["shapestore-queue:0"].sentAt + age);
    const tab = world.openTab();
    await tab.add("Later");
    return { ...world, tab };
  }

  it("opens, and is sent", async () => {
    const { server } = await openSample(HOUR / 2);
    expect(server.tables.tasks).toMatchObject([{ title: "Pack", projectId: 1 }, { title: "Later" }]);
  });

  it.each([
    ["its wait", 1000, ["queued", "queued", "queued"]],
    ["the age of its key", HOUR, ["unsure", "queued"]],
  ])("keeps %s", async (_, age, statuses) => {
    expect((await openSample(age)).tab.statuses()).toEqual(statuses);
  });
});
