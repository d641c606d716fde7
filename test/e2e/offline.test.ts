import { once } from "node:events";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { getSharedIdempotencyService, idempotency } from "express-idempotency";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { hydrated, newVisitor, openPage } from "../support/browser";

// The Express that json-server brings.
const express = createRequire(import.meta.resolve("json-server"))("express");

const dir = join(ROOT, "test/fixtures/offline");
let app: RunningApp;
let api;
let origin: string;

function emptyServer() {
  return {
    tables: { trips: [], stops: [] },
    /** Each write that changed something. */
    applied: [] as string[],
    /** The status of each answer to a write. */
    statuses: [] as number[],
    nextId: 1,
    /** Awaited between applying a write and answering it. */
    beforeAnswer: undefined as ((request) => unknown) | undefined,
  };
}
let server = emptyServer();

async function readMultipart(request, _, next) {
  if (request.is("multipart")) {
    const headers = { "content-type": request.get("content-type") };
    const parts = await new Response(Buffer.concat(await request.toArray()), { headers }).formData();
    const ticket = parts.get("ticket") as File;
    const text = `${ticket.name}: ${await ticket.text()}`;
    request.body = { name: parts.get("name"), tripId: Number(parts.get("tripId")), ticket: text };
  }
  next();
}

async function write(request, response) {
  if (getSharedIdempotencyService().isHit(request)) return;
  const { method, params, body } = request;
  const rows = server.tables[params.table];
  if (method === "POST") rows.push({ id: server.nextId++ });
  const row = Object.assign(params.id ? rows.find(({ id }) => id === Number(params.id)) : rows.at(-1), body);
  server.applied.push(`${method} ${request.path} ${JSON.stringify(body)}`);
  await server.beforeAnswer?.(request);
  response.status(method === "POST" ? 201 : 200).json(row);
}

beforeAll(async () => {
  api = express()
    .get("/api/:table", (request, response) => response.json(server.tables[request.params.table]))
    .get("*", async (request, response) => {
      const page = await fetch(app.url + request.url, { headers: { cookie: request.get("cookie") ?? "" } });
      response.status(page.status).type(page.headers.get("content-type")!);
      response.send(Buffer.from(await page.arrayBuffer()));
    })
    .use((_, response, next) => next(void response.on("finish", () => server.statuses.push(response.statusCode))))
    .use(express.json(), readMultipart, idempotency())
    .all("/api/:table/:id?", write)
    // The middleware has set the status of its refusal.
    .use((error, _request, response, _next) => response.json({ message: error.message }))
    .listen(0, "127.0.0.1");
  await once(api, "listening");
  origin = `http://127.0.0.1:${(api.address() as AddressInfo).port}`;
  await nuxt("build", dir);
  app = await startBuilt(dir, { NUXT_SHAPESTORE_ACTION_SERVER_ENDPOINT: `${origin}/api` });
});
afterAll(async () => {
  api?.close().closeAllConnections();
  await app?.close();
});
beforeEach(() => void (server = emptyServer()));

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 40_000 });
const rows = (page: Page) => eventually(() => page.locator("[data-row]").allTextContents());
const status = (page: Page) => eventually(() => page.getByRole("status").textContent());

async function submit(page: Page, button: string, name: string) {
  await page.getByLabel("Name").fill(name);
  await page.getByRole("button", { name: button }).click();
}

/** Two tabs of one visitor. While it is offline, the app's pages still load, as a service worker would have it. */
async function openTabs() {
  const visitor = await newVisitor();
  await visitor.addCookies([{ name: "user", value: "ann", url: origin }]);
  await visitor.route(
    ({ pathname }) => !pathname.startsWith("/api/"),
    async (route) => route.fulfill({ response: await route.fetch() }),
  );
  const tabs = [await openPage(origin, visitor), await openPage(origin, visitor)];
  // Chromium logs each request that fails. These hooks run before those of `openPage`.
  onTestFinished(() => {
    for (const { problems } of tabs) {
      problems.splice(0, Infinity, ...problems.filter((text) => !/ERR_INTERNET_DISCONNECTED|status of 409/.test(text)));
    }
  });
  return { visitor, tabs };
}

const SHOWN = ["Alps", "Zermatt (seat.txt)", "Bern"];
const SAVED = ["Alps", "Zermatt (seat.txt: Seat 12)", "Bern"];
const APPLIED = [
  'POST /api/trips {"name":"Alps"}',
  'POST /api/stops {"name":"Zurich","tripId":1,"ticket":"seat.txt: Seat 12"}',
  'POST /api/stops {"tripId":1,"name":"Bern"}',
  'PATCH /api/stops/2 {"name":"Zermatt"}',
];

/** Each tab builds on rows that the other has only queued. */
async function writeOffline() {
  const { visitor, tabs } = await openTabs();
  const [one, two] = tabs.map(({ page }) => page) as [Page, Page];
  await visitor.setOffline(true);
  await status(one).toBe("Offline, 0 waiting");
  await status(two).toBe("Offline, 0 waiting");

  await submit(one, "Add trip", "Alps");
  await two
    .getByLabel("Ticket")
    .setInputFiles({ name: "seat.txt", mimeType: "text/plain", buffer: Buffer.from("Seat 12") });
  await submit(two, "Add to Alps", "Zurich");
  await status(one).toBe("Offline, 2 waiting");
  await submit(one, "Add to Alps", "Bern");
  await submit(one, "Rename Zurich", "Zermatt");
  await status(two).toBe("Offline, 4 waiting");
  return { visitor, tabs, one, two };
}

async function goTo(page: Page, path: string) {
  await page.goto(origin + path);
  await hydrated(page);
}

it("shows what two tabs wrote offline after a reload, and then sends each write once, in order", async () => {
  const { visitor, one, two } = await writeOffline();
  for (const page of [one, two]) {
    await goTo(page, "/");
    await rows(page).toEqual(SHOWN);
    await status(page).toBe("Offline, 4 waiting");
  }
  expect(await one.evaluate("indexedDB.databases()")).toEqual([{ name: "shapestore-queue", version: 1 }]);
  expect(server.applied).toEqual([]);

  await visitor.setOffline(false);
  for (const page of [one, two]) {
    await status(page).toBe("Online, 0 waiting");
    await rows(page).toEqual(SAVED);
  }
  expect(server.applied).toEqual(APPLIED);
  expect(server.statuses).toEqual([201, 201, 201, 200]);
});

it("goes on in the other tab when the sending one is closed in the middle of a request", async () => {
  const { visitor, tabs } = await writeOffline();
  const { promise: answered, resolve: answer } = Promise.withResolvers();
  server.beforeAnswer = ({ body }) => body.ticket && answered;
  await visitor.setOffline(false);
  await eventually(() => server.applied).toEqual(APPLIED.slice(0, 2));

  await eventually(() => tabs.some(({ requests }) => requests.includes("POST /api/stops"))).toBe(true);
  const sender = tabs.find(({ requests }) => requests.includes("POST /api/stops"))!;
  const { page } = tabs.find((tab) => tab !== sender)!;
  await sender.page.close();
  // The same key again, while the server is still at work on it.
  await eventually(() => server.statuses).toContain(409);
  await rows(page).toEqual(SHOWN);
  answer(undefined);

  await status(page).toBe("Online, 0 waiting");
  await rows(page).toEqual(SAVED);
  expect(server.applied).toEqual(APPLIED);
});

it("sends from a page that has no store", async () => {
  const { visitor, one, two } = await writeOffline();
  await two.close();
  await goTo(one, "/about");
  await status(one).toBe("Offline, 4 waiting");
  await visitor.setOffline(false);
  await status(one).toBe("Online, 0 waiting");
  expect(server.applied).toEqual(APPLIED);
  expect(await one.evaluate("useNuxtApp()._shapestore.stores.size")).toBe(0);
});

it("lets another tab delete or upgrade its database, and queues on after a delete", async () => {
  const { visitor, tabs } = await openTabs();
  const [one, two] = tabs.map(({ page }) => page) as [Page, Page];
  const outcomeOf = (request: string) =>
    two.evaluate(`new Promise((resolve) => {
      const request = ${request};
      request.onsuccess = request.onerror = request.onblocked = ({ type }) => resolve(type);
    })`);
  await visitor.setOffline(true);
  await status(one).toBe("Offline, 0 waiting");
  expect(await outcomeOf('indexedDB.deleteDatabase("shapestore-queue")')).toBe("success");

  await submit(one, "Add trip", "Alps");
  await status(one).toBe("Offline, 1 waiting");
  await status(two).toBe("Offline, 1 waiting");
  expect(await outcomeOf('indexedDB.open("shapestore-queue", 2)')).toBe("success");
});

it("saves a form after a new sign-in, and shows the next user the server's page without the last one's state", async () => {
  const visitor = await newVisitor();
  await visitor.addCookies([{ name: "user", value: "ann", url: origin }]);
  const { page, problems } = await openPage(`${origin}/session`, visitor);
  await page.route("**/api/trips", (route) => route.fulfill({ status: 401 }), { times: 1 });
  await submit(page, "Save", "Alps");
  await page.getByRole("button", { name: "Signed in again" }).click();
  await rows(page).toEqual(["Alps", "Recent: Alps"]);
  expect(server.applied).toHaveLength(1);
  expect(problems.splice(0)).toEqual([expect.stringContaining("status of 401")]);
  await goTo(page, "/session");
  await rows(page).toEqual(["Alps", "Recent: Alps"]);

  await visitor.addCookies([{ name: "user", value: "bob", url: origin }]);
  await goTo(page, "/session");
  await rows(page).toEqual(["Alps"]);
});

it("starts an app whose middleware gets a 401 before any dialog can show", async () => {
  const visitor = await newVisitor();
  await visitor.route("**/api/trips/1", (route) => route.fulfill({ status: 401 }));
  const { page, problems } = await openPage(`${origin}/session?early`, visitor);
  expect(problems.splice(0)).toEqual([expect.stringContaining("status of 401")]);
  expect(await page.getByRole("button").allTextContents()).toEqual(["Save"]);
});
