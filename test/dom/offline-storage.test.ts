import { readFileSync } from "node:fs";
import { createStorage } from "unstorage";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { takeLogs } from "../support/console";
import { setOnline, setUp } from "../support/offline";

const SAMPLE = readFileSync(new URL("../fixtures/stored/queue-format-1.json", import.meta.url), "utf8");

/** Puts the sample into a storage: a project, its task with a file, an edit, a failed write, and another user's. */
function fill(storage, url) {
  for (const [key, record] of Object.entries(JSON.parse(SAMPLE.replaceAll("https://api.example.com", url)))) {
    storage.setItem(key, JSON.stringify(record));
  }
}

describe("the stored queue", () => {
  it("opens in format 1, and is sent", async () => {
    const { server, storage, openTab } = await setUp();
    fill(storage, server.url);
    setOnline(false);
    const tab = openTab();
    await tab.load();
    await tab.flush();
    expect(tab.rows()).toMatchObject([{ title: "Pack bags", file: { name: "ticket.txt" } }]);
    expect(tab.statuses()).toEqual(["failed", "queued", "queued", "queued"]);

    server.next([201, { id: 7, name: "Trip" }], [201, { id: 8, title: "Pack" }], [200, { id: 8, title: "Pack bags" }]);
    setOnline(true);
    await tab.flush();
    const [, task, edit] = server.writes();
    expect(task.text).toMatch(/name="projectId"\r\n\r\n7\r\n[^]*ticket\.txt[^]*Seat 12/);
    expect(edit).toMatchObject({ method: "PATCH", path: "/tasks/8", body: { title: "Pack bags" } });
    expect(storage.entries().map(({ user, status }) => `${user} ${status}`)).toEqual(["ann failed", "bob queued"]);
  });

  it.each([
    ["is cut short", '{"format":1,"id":"a'],
    ["is of a later format", '{"format":2,"id":"a"}'],
    ["lacks fields", '{"format":1,"id":"a","status":"queued"}'],
  ])("keeps and reports an entry that %s, and sends the others", async (_, text) => {
    const { server, storage, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    for (const title of ["One", "Two"]) await first.add(title);
    first.close();
    storage.items.set("shapestore-queue:0", text);

    setOnline(true);
    const tab = openTab();
    await tab.add("Three");
    await tab.retry(tab.writes.value[0].id);
    expect(takeLogs()).toEqual([expect.stringMatching(/offline: entry 0 cannot be read/)]);
    expect(tab.writes.value).toMatchObject([
      { status: "failed", error: { message: expect.stringMatching(/cannot be read/) } },
    ]);
    expect(storage.items.get("shapestore-queue:0")).toBe(text);
    expect(server.tables.tasks.map(({ title }) => title)).toEqual(["Two", "Three"]);
    await tab.discard(tab.writes.value[0].id);
    expect([...storage.items.keys()]).toEqual(["shapestore-queue:head"]);
  });

  it("finds its entries when the head is damaged", async () => {
    const { server, storage, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    await first.add("One");
    first.close();
    storage.items.set("shapestore-queue:head", "{");
    setOnline(true);
    await openTab().add("Two");
    expect(server.tables.tasks.map(({ title }) => title)).toEqual(["One", "Two"]);
  });

  it("keeps and reports a write whose store is gone, when the API no longer takes it", async () => {
    const { server, storage, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    await first.add("One");
    first.close();
    storage.items.set("shapestore-queue:0", JSON.stringify({ ...storage.entries()[0], store: "gone" }));
    server.next(404);
    setOnline(true);
    const tab = openTab();
    await tab.flush();
    expect(tab.writes.value).toMatchObject([{ store: "gone", status: "failed", body: { title: "One" } }]);
  });

  it("holds no token or cookie, whoever gave it, also when an error quotes it", async () => {
    const request = {
      headers: { "x-api-key": "secret-of-resource", "x-tenant": "acme" },
      query: { token: "secret-in-query" },
    };
    const { server, storage, openTab } = await setUp({
      tasks: { request },
      action: { query: { key: "secret-config" } },
    });
    const tab = openTab();
    setOnline(false);
    await tab.add("One", {}, { headers: { "x-csrf-token": "secret-of-call" }, query: { author: "Le Guin" } });
    server.intercept = (sent) => !sent.json({ headers: sent.headers, url: sent.url }, 400);
    setOnline(true);
    await tab.flush();

    expect(server.writes()[0].headers).toMatchObject({
      "x-api-key": "secret-of-resource",
      "x-csrf-token": "secret-of-call",
    });
    expect(server.writes()[0].url).toBe("/tasks?key=secret-config&token=secret-in-query&author=Le%20Guin");
    expect(storage.entries()).toMatchObject([
      { status: "failed", headers: { "x-tenant": "acme" }, query: { author: "Le Guin" } },
    ]);
    expect([...storage.items.values()].join()).not.toMatch(/secret-|token-of/);
  });

  it.each([
    ["a URL", { url: "/login?with=made%2Fup%2Btoken%3D%3D" }],
    ["HTML", "<p>made&#x2F;up&plus;token==</p>"],
    ["a field's name", { "made/up+token==": ["Expired."] }],
    ["a number", { account: 90817263 }],
  ])("holds no credential that an error quotes in %s", async (_, body) => {
    const headers = { authorization: "Bearer made/up+token==", "x-api-key": "90817263" };
    const { server, storage, openTab } = await setUp({ action: { headers } });
    server.next([503, body]);
    await openTab().add("One");
    expect(storage.entries()).toMatchObject([{ status: "queued", error: { status: 503, data: "[hidden]" } }]);
    expect(JSON.stringify(storage.entries()[0].error)).not.toMatch(/made|90817263/);
  });

  it("keeps an error that quotes a parameter which only sounds like a credential", async () => {
    const { server, storage, openTab } = await setUp();
    const tab = openTab();
    setOnline(false);
    await tab.add("One", {}, { query: { author: 12345678 } });
    server.next([422, { authorId: 12345678 }]);
    setOnline(true);
    await tab.flush();
    expect(storage.entries()).toMatchObject([{ status: "failed", error: { data: { authorId: 12345678 } } }]);
  });

  it("works in an unstorage instance", async () => {
    const { server, openTab } = await setUp({ queue: { storage: createStorage() } });
    const first = openTab();
    setOnline(false);
    await first.add("One");
    first.close();
    setOnline(true);
    await openTab().flush();
    expect(server.tables.tasks).toEqual([{ id: 1, title: "One" }]);
  });

  it("refuses the write after its 10,000th, and loses none", async () => {
    const { storage, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    await first.addProject("Trip");
    first.close();
    const [entry] = storage.entries();
    for (let slot = 1; slot < 9999; slot++) {
      storage.setItem(`shapestore-queue:${slot}`, JSON.stringify({ ...entry, id: `copy-${slot}`, creates: [] }));
    }
    storage.setItem("shapestore-queue:head", JSON.stringify({ format: 1, revision: "a", end: 9999, ids: [] }));

    const tab = openTab();
    await tab.run(() => tab.tasks.action.list());
    await tab.add("Last");
    await expect(tab.add("Too many")).rejects.toThrow(/tasks\.create: the offline queue is full, with 10000 writes/);
    expect([tab.titles(), tab.writes.value.length, storage.entries().length]).toEqual([["Last"], 10_000, 10_000]);
  });
});

describe.each([
  ["full", (world) => void (world.storage.full = new Error("Quota exceeded"))],
  [
    "forbidden",
    (world) =>
      void vi.spyOn(world.storage, "getItem").mockImplementation(() => {
        throw new Error("Access denied");
      }),
  ],
  [
    "on an insecure page",
    () => {
      vi.stubGlobal("isSecureContext", false);
      onTestFinished(() => void vi.unstubAllGlobals());
    },
  ],
])("with a storage that is %s", (_, breakStorage) => {
  it("a write is sent if it can be, and else fails, and never counts as queued", async () => {
    const world = await setUp();
    breakStorage(world);
    const { server, openTab } = world;
    const tab = openTab();
    await tab.load();
    let listed;
    server.intercept = () => void (listed = tab.writes.value);
    expect(await tab.add("Sent")).toEqual({ id: 1, title: "Sent" });
    expect(listed).toEqual([]);

    server.next(503);
    await expect(tab.add("Refused")).rejects.toMatchObject({ status: 503 });
    setOnline(false);
    await expect(tab.add("Offline")).rejects.toThrow(/tasks\.create: it can be neither sent nor stored: \w/);
    expect([tab.titles(), tab.writes.value]).toEqual([["Sent"], []]);
  });
});

it("drains a storage that has filled up, before the write that did not fit", async () => {
  const { server, storage, openTab } = await setUp();
  const tab = openTab();
  server.next(503);
  await tab.add("One");
  storage.full = new Error("Quota exceeded");
  await tab.add("Two");
  expect(server.tables.tasks.map(({ title }) => title)).toEqual(["One", "Two"]);
  expect(storage.entries()).toEqual([]);
});
