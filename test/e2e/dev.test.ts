import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ROOT, type RunningApp, startDev } from "../support/app";
import { newVisitor, openPage } from "../support/browser";

let dir: string;
let app: RunningApp;

beforeAll(async () => {
  await mkdir(join(ROOT, ".tmp/dev"), { recursive: true });
  dir = await mkdtemp(join(ROOT, ".tmp/dev/app-"));
  await cp(join(ROOT, "test/fixtures/dev"), dir, { recursive: true });
  app = await startDev(dir);
  // The first render compiles the app, which may take longer than a page load is given.
  await fetch(app.url);
});
afterAll(async () => {
  await app?.close();
  await rm(dir, { recursive: true, force: true, maxRetries: 3 });
});

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 60_000 });
const tasks = (page: Page) => eventually(() => page.locator("li").allTextContents());

async function add(page: Page, ...titles: string[]) {
  for (const title of titles) {
    await page.getByLabel("Title").fill(title);
    await page.getByText("Add").click();
  }
}

interface Devtools {
  /** Asks every plugin, as the devtools do, and returns the payload that they filled in. */
  ask(hook: string, payload: object): Record<string, unknown>;
  timeline: { layerId: string; event: { title: string; subtitle: string; groupId: unknown; data: object } }[];
  inspectors: { id: string; label: string; nodeActions: { action(node: string): void }[] }[];
  refreshes: number;
}
declare const devtools: Devtools;

/** Runs in the page: the devtools' side of the plugin protocol. */
function installDevtools() {
  type Handler = (payload: object) => void;
  const handlers: [hook: string | symbol, Handler][] = [];
  let app: unknown;
  const state: Devtools = {
    timeline: [],
    inspectors: [],
    refreshes: 0,
    ask(hook, given) {
      const payload = { app, inspectorId: state.inspectors[0]!.id, ...given };
      for (const [name, handler] of handlers) if (name === hook) handler(payload);
      return JSON.parse(JSON.stringify({ ...payload, app: undefined }));
    },
  };
  const api = {
    on: new Proxy({}, { get: (_, hook) => (handler: Handler) => handlers.push([hook, handler]) }),
    now: Date.now,
    addInspector: (inspector: never) => state.inspectors.push(inspector),
    addTimelineLayer() {},
    addTimelineEvent: (event: never) => state.timeline.push(event),
    sendInspectorTree() {},
    sendInspectorState: () => state.refreshes++,
  };
  Object.assign(window, {
    devtools: state,
    __VUE_DEVTOOLS_GLOBAL_HOOK__: {
      on() {},
      once() {},
      off() {},
      cleanupBuffer: () => false,
      emit(event: string, plugin: { app: unknown; label: string }, setup: (given: typeof api) => void) {
        if (event !== "devtools-plugin:setup" || plugin.label !== "Shapestore") return;
        app = plugin.app;
        setup(api);
      },
    },
  });
}

describe("devtools", () => {
  async function open() {
    const visitor = await newVisitor();
    await visitor.addInitScript(installDevtools);
    const { page } = await openPage(app.url, visitor);
    await add(page, "Write");
    await tasks(page).toEqual(["1 Write"]);
    return page;
  }
  const inspect = (page: Page, nodeId: string) =>
    page.evaluate((nodeId) => devtools.ask("getInspectorState", { nodeId }).state, nodeId);

  it("shows the stores, and each one's state, views and actions", async () => {
    const page = await open();
    expect(await page.evaluate(() => devtools.ask("getInspectorTree", {}).rootNodes)).toMatchObject([
      { children: [{ label: "settings" }, { label: "tasks" }] },
    ]);
    const list = [{ id: 1, title: "Write" }];
    expect(await inspect(page, "tasks")).toMatchObject({
      state: [{ key: "tasks", value: { list }, editable: true }],
      getters: [
        { key: "summary", value: "1 tasks" },
        { key: "tasks", value: list },
      ],
      actions: [{ key: "add", value: { status: "success", error: null } }],
    });
    expect(await page.evaluate(() => devtools.refreshes)).toBeGreaterThan(0);
  });

  it("shows the state of every store at the root", async () => {
    expect(await inspect(await open(), "$all")).toMatchObject({ state: [{ key: "settings" }, { key: "tasks" }] });
  });

  it("puts an action, and the commit within it, on the timeline", async () => {
    const page = await open();
    const events = await page.evaluate(() => devtools.timeline.slice(-3).map(({ event }) => event));
    expect(events).toMatchObject([
      { title: "tasks.add", subtitle: "start", data: { call: { payload: "Write" } } },
      { subtitle: "tasks", data: { data: { name: "list:add", payload: { id: 1, title: "Write" } } } },
      { title: "tasks.add", subtitle: "success", groupId: events[0]!.groupId },
    ]);
  });

  it("commits an edit from the inspector, which can be undone", async () => {
    const page = await open();
    await page.evaluate(() =>
      devtools.ask("editInspectorState", {
        nodeId: "tasks",
        path: ["tasks", "list", "0", "title"],
        state: { value: "Edited" },
        set(target: never, path: string[], value: unknown) {
          const parent: Record<string, unknown> = path.slice(0, -1).reduce((item, key) => item[key], target);
          parent[path.at(-1)!] = value;
        },
      }),
    );
    await tasks(page).toEqual(["1 Edited"]);
    await page.getByText("Undo").click();
    await tasks(page).toEqual(["1 Write"]);
  });

  it("resets a store from the inspector, history and all", async () => {
    const page = await open();
    await page.evaluate(() => devtools.inspectors[0]!.nodeActions[0]!.action("tasks"));
    await tasks(page).toEqual([]);
    expect(await page.getByText("Undo").isDisabled()).toBe(true);
  });
});

describe("the devtools' inspector of resources", () => {
  const inspectorId = "shapestore:resources";
  const flatten = (nodes) => nodes.flatMap((node) => [node, ...flatten(node.children ?? [])]);

  async function open() {
    const visitor = await newVisitor();
    await visitor.addInitScript(installDevtools);
    const { page, requests } = await openPage(app.url, visitor);
    const nodes = async (filter = "") =>
      flatten(
        await page.evaluate((payload) => devtools.ask("getInspectorTree", payload).rootNodes, { inspectorId, filter }),
      );
    const idOf = async (label) => (await nodes()).find((node) => node.label === label).id;
    const tree = async (filter?) =>
      (await nodes(filter)).map(({ label, tags = [] }) => [label, ...tags.map((tag) => tag.label)].join(", "));
    async function details(label) {
      const state = await page.evaluate((payload) => devtools.ask("getInspectorState", payload).state, {
        inspectorId,
        nodeId: await idOf(label),
      });
      return Object.fromEntries(state.details.map(({ key, value }) => [key, value]));
    }
    const press = async (button, label) =>
      page.evaluate(
        ([button, id]) => devtools.inspectors[1].nodeActions.find(({ tooltip }) => tooltip === button).action(id),
        [button, await idOf(label)],
      );
    await page.getByLabel("Notes").check();
    await eventually(() => tree()).toContain(`${LIST}, fresh, 1 holding`);
    requests.length = 0;
    return { page, visitor, requests, tree, details, press };
  }
  const LIST = '{"pinned":true}';

  it("shows lists and rows, who holds them, and the connection", async () => {
    const { tree, details } = await open();
    expect(await tree()).toEqual([
      "notes, open",
      "Lists",
      `${LIST}, fresh, 1 holding`,
      "Rows",
      "1, fresh",
      "2, fresh",
      "Offline queue, online",
    ]);
    expect(await details(LIST)).toMatchObject({ heldBy: ["NoteList.vue"], ids: [1, 2], query: { pinned: true } });
    expect(await details("2")).toMatchObject({ row: { text: "Bread" }, heldBy: ["NoteList.vue"], inLists: [LIST] });
    expect(await tree("BREAD")).not.toContain("1, fresh");
  });

  it("refetches a row or a list, and invalidates one that is off screen with no request", async () => {
    const { page, requests, tree, press } = await open();
    await press("Refetch", "1");
    await page.getByText("Read again").waitFor();
    await press("Refetch", LIST);
    await page.getByText("Milk").waitFor();
    await page.getByLabel("Notes").uncheck();
    await press("Invalidate", LIST);
    expect(await tree()).toEqual(expect.arrayContaining([`${LIST}, stale`, "2, stale"]));
    expect(requests).toEqual(["GET /api/notes/1", "GET /api/notes?pinned=true"]);
  });

  it("shows a pending write, and the queue", async () => {
    const { page, visitor, tree, details } = await open();
    await visitor.setOffline(true);
    await page.getByText("Milk").click();
    await eventually(() => tree()).toEqual(
      expect.arrayContaining([
        "notes, open, 1 pending",
        "1, fresh, 1 pending",
        "Offline queue, offline, 1 waiting",
        "notes.update, queued",
      ]),
    );
    expect(await details("notes.update")).toMatchObject({ params: { id: 1 }, body: { text: "Edited" } });
  });
});

it("keeps the rows that still fit when a store file is edited, with no page reload", async () => {
  const file = join(dir, "app/stores/tasks.ts");
  const edit = async (from: string, to: string) => writeFile(file, (await readFile(file, "utf8")).replace(from, to));
  const { page } = await openPage(app.url);
  let loads = 0;
  page.on("load", () => loads++);
  await add(page, "Write", "Go");

  await edit("} tasks`", "} to do`");
  await eventually(() => page.locator("h2").textContent()).toBe("2 to do");
  await tasks(page).toEqual(["1 Write", "2 Go"]);

  await edit("title: f.string()", "title: f.string(), done: f.boolean()");
  await tasks(page).toEqual(["1 Write false", "2 Go false"]);

  await edit("title: f.string()", "title: f.string().min(3)");
  await tasks(page).toEqual(["1 Write false"]);

  await add(page, "Test");
  await tasks(page).toEqual(["1 Write false", "2 Test"]);
  expect(loads).toBe(0);
});
