import {
  ActionApiError,
  createResource,
  createStore,
  offline,
  persist,
  shape,
  ShapeError,
  useResourceList,
  useStoreForm,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { watch } from "vue";
import { takeLogs } from "../support/console";
import { memoryStorage, setOnline, setUp, taskShape } from "../support/offline";
import { fakeClock, onScreen } from "../support/screen";

const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 5 });

describe("a write", () => {
  it("is stored before it is sent, and resolves to the server's row when there is a network", async () => {
    const { server, storage, openTab } = await setUp();
    let stored;
    server.intercept = () => void (stored = storage.entries());
    const tab = openTab();
    expect(await tab.add("Pack")).toEqual({ id: 1, title: "Pack" });
    expect(stored).toMatchObject([{ method: "POST", url: `${server.url}/tasks`, body: { title: "Pack" } }]);
    expect(storage.entries()).toEqual([]);
    expect(tab.writes.value).toEqual([]);
  });

  it("shows at once, and resolves to the row as shown when there is none", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    await tab.load();
    setOnline(false);
    const due = new Date("2030-01-02T03:04:05Z");
    const adding = tab.add("Pack", { due });
    expect(tab.titles()).toEqual(["Pack"]);
    expect(await adding).toEqual({ id: tab.rows()[0].id, title: "Pack", due });
    expect(tab.online.value).toBe(false);
    expect(tab.writes.value).toEqual([
      {
        id: expect.any(String),
        store: "tasks",
        action: "create",
        params: {},
        body: { title: "Pack", due: due.toISOString() },
        status: "queued",
      },
    ]);
    await tab.flush();
    expect(server.writes()).toEqual([]);

    setOnline(true);
    await eventually(tab.rows).toEqual([{ id: 1, title: "Pack", due }]);
    expect(tab.online.value).toBe(true);
  });

  it("rejects, and is not kept, when the server refuses it while its caller waits", async () => {
    const { server, storage, openTab } = await setUp();
    const tab = openTab();
    await tab.load();
    server.next([422, { title: ["Taken"] }]);
    const error = await tab.add("Pack").catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ActionApiError);
    expect(error).toMatchObject({ status: 422, data: { title: ["Taken"] } });
    expect([tab.titles(), tab.writes.value, storage.entries()]).toEqual([[], [], []]);
  });

  it("rejects when a success reports a failure, or the row for its PUT is none", async () => {
    const { server, openTab } = await setUp({
      tasks: { routes: { update: { method: "PUT" }, get: { url: "/projects?id=:id" } } },
    });
    const tab = openTab();
    server.next([200, { success: false }]);
    await expect(tab.add("Pack")).rejects.toMatchObject({ data: { success: false } });
    await expect(tab.edit(1, { title: "Pack" })).rejects.toThrow(/expected the row to update/);
    expect(tab.writes.value).toEqual([]);
  });

  it("is checked before it is queued, also when it names a temporary id", async () => {
    const { openTab } = await setUp();
    const tab = openTab();
    setOnline(false);
    const project = await tab.addProject("Trip");
    await expect(tab.add("")).rejects.toThrow(ShapeError);
    await expect(tab.add("", { projectId: project.id })).rejects.toThrow(ShapeError);
    await expect(tab.add("Pack", {}, { transformer: {} })).rejects.toThrow(/tasks\.create: a queued call takes no/);
    expect(tab.writes.value).toHaveLength(1);
  });

  it("leaves the queue when its caller cancels it", async () => {
    const { server, storage, openTab } = await setUp();
    const tab = openTab();
    await tab.load();
    server.next("hang");
    const controller = new AbortController();
    const adding = tab.add("Pack", {}, { signal: controller.signal });
    await eventually(server.writes).toHaveLength(1);
    controller.abort();
    await expect(adding).rejects.toMatchObject({ name: "AbortError" });
    await tab.flush();
    expect([tab.titles(), storage.entries(), server.writes().length]).toEqual([[], [], 1]);
  });

  it("makes cached lists stale before its call resolves", async () => {
    const { server, openTab } = await setUp({ tasks: { staleTime: 60_000 } });
    const tab = openTab();
    await tab.load();
    server.tables.tasks.push({ id: 50, title: "Somebody else's" });
    await tab.add("Pack");
    await tab.load();
    expect(tab.titles()).toEqual(["Somebody else's", "Pack"]);
  });

  it("succeeds in a form when it is queued", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    const onSuccess = vi.fn();
    const form = onScreen(tab.scope, () => useStoreForm(tab.tasks, "create", { onSuccess }));
    setOnline(false);
    form.values.title = "Pack";
    await form.submit();
    expect(form.status.value).toBe("success");
    expect(onSuccess).toHaveBeenCalledWith(expect.objectContaining({ title: "Pack" }));
    setOnline(true);
    await tab.flush();
    expect(server.tables.tasks).toEqual([{ id: 1, title: "Pack" }]);
  });
});

it("takes a form for a row that names a queued one, and a form that edits it", async () => {
  const { server, openTab } = await setUp();
  const tab = openTab();
  setOnline(false);
  const project = await tab.addProject("Trip");
  const adding = onScreen(tab.scope, () => useStoreForm(tab.tasks, "create"));
  Object.assign(adding.values, { title: "Pack", projectId: project.id });
  const task = await adding.submit();
  expect(adding.errors.value).toEqual({});

  const editing = onScreen(tab.scope, () =>
    useStoreForm(tab.tasks, "update", { params: { id: task.id }, initial: task }),
  );
  editing.values.title = "Pack bags";
  await editing.submit();
  expect(editing.status.value).toBe("success");
  setOnline(true);
  await tab.flush();
  expect(server.tables.tasks).toEqual([{ id: 2, title: "Pack bags", projectId: 1 }]);
});

describe("after a reload", () => {
  async function queueFamily(options = {}) {
    const world = await setUp(options);
    const first = world.openTab();
    await first.load();
    setOnline(false);
    const project = await first.addProject("Trip");
    const task = await first.add("Pack", { projectId: project.id });
    await first.edit(task.id, { title: "Pack bags" });
    first.close();
    return { ...world, project, task };
  }

  it("a parent, its child and an edit show, and then go in order with real ids", async () => {
    const { server, openTab, project, task } = await queueFamily();
    const tab = openTab();
    await tab.load();
    expect(tab.rows()).toEqual([{ id: task.id, projectId: project.id, title: "Pack bags" }]);
    const seen = [];
    watch(tab.titles, (titles) => seen.push(titles.join()));

    setOnline(true);
    await tab.flush();
    expect(server.applied).toEqual(["POST /projects", "POST /tasks", "PATCH /tasks/2"]);
    expect(tab.rows()).toEqual([{ id: 2, projectId: 1, title: "Pack bags" }]);
    expect(server.tables.tasks).toEqual(tab.rows());
    expect(new Set(seen)).toEqual(new Set(["Pack bags"]));
  });

  it("a write that names a temporary id before the queue has opened gets the real one", async () => {
    const { server, openTab, task } = await queueFamily();
    const tab = openTab();
    await tab.remove(task.id);
    setOnline(true);
    await tab.flush();
    expect(server.applied.at(-1)).toBe("DELETE /tasks/2");
  });

  it("a temporary id that is a text stands for a text, though another page has sent its create", async () => {
    const textShape = shape((z) => ({ id: z.string(), title: z.string(), after: z.string().optional() }));
    const { server, openTab } = await setUp({ tasks: { shape: textShape } });
    const first = openTab();
    setOnline(false);
    const { id } = await first.add("Pack");
    first.close();
    server.next([201, { id: "12", title: "Pack" }], [201, { id: "13", title: "Go" }]);
    setOnline(true);
    const tab = openTab();
    await tab.flush();
    await tab.add("Go", { after: id });
    expect(server.writes()[1].body).toEqual({ title: "Go", after: "12" });
  });

  it("a page without their stores sends them", async () => {
    const { server, storage, openTab } = await queueFamily();
    setOnline(true);
    const tab = openTab();
    await tab.flush();
    expect(Object.keys(tab.scope.serialize().state)).toEqual([]);
    expect(server.applied).toEqual(["POST /projects", "POST /tasks", "PATCH /tasks/2"]);
    expect(server.tables.tasks).toEqual([{ id: 2, projectId: 1, title: "Pack bags" }]);
    expect(storage.entries()).toEqual([]);
  });

  it("a create that is answered with a Location alone is not sent again, and its store finds the id", async () => {
    const { server, openTab } = await queueFamily({ keys: false });
    server.intercept = (request) => {
      server.intercept = undefined;
      server.process(request);
      request.json(undefined, 201, { location: "/projects/1" });
      return true;
    };
    setOnline(true);
    const tab = openTab();
    await tab.flush();
    expect(server.applied).toEqual(["POST /projects"]);
    await tab.load();
    await tab.flush();
    expect(server.applied).toEqual(["POST /projects", "POST /tasks", "PATCH /tasks/2"]);
    expect(tab.rows()).toEqual([{ id: 2, projectId: 1, title: "Pack bags" }]);
  });

  it("they show over what persist has kept, which holds confirmed rows alone", async () => {
    const copy = memoryStorage();
    const { server, openTab } = await setUp({ tasks: { extensions: [persist({ storage: copy })] } });
    const first = openTab();
    await first.load();
    await first.add("Book");
    setOnline(false);
    await first.add("Pack");
    await first.edit(1, { title: "Book hotel" });
    first.close();
    await eventually(() => copy.items.get("shapestore:tasks")).toContain("Book");
    expect(copy.items.get("shapestore:tasks")).not.toMatch(/Pack|hotel/);

    const reads = server.requests.length;
    const tab = openTab();
    await eventually(tab.titles).toEqual(["Book hotel", "Pack"]);
    expect(server.requests).toHaveLength(reads);
    setOnline(true);
    await tab.flush();
    await eventually(() => copy.items.get("shapestore:tasks")).toMatch(/hotel.*Pack/);
  });

  it("a file is sent with its name, type and bytes", async () => {
    const { server, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    await first.add("Scan", { file: new File(["ticket ✓"], "ticket.txt", { type: "text/plain" }) });
    first.close();
    setOnline(true);
    await openTab().flush();
    expect(server.writes()[0].text).toMatch(/filename="ticket.txt"\r\nContent-Type: text\/plain\r\n\r\nticket ✓\r\n/);
  });

  it.each([
    [true, [], 2],
    [false, ["unsure"], 1],
  ])("a request that was on its way is not lost (keys: %s)", async (keys, statuses, requests) => {
    const { server, openTab } = await setUp({ keys });
    const first = openTab();
    server.intercept = (request) => !!server.process(request);
    first.add("Pack").catch(() => {});
    await eventually(server.writes).toHaveLength(1);
    first.close();
    server.intercept = undefined;

    const tab = openTab();
    await tab.flush();
    expect(tab.statuses()).toEqual(statuses);
    expect(server.writes()).toHaveLength(requests);
    expect(server.applied).toEqual(["POST /tasks"]);
  });
});

describe("a lost reply", () => {
  it("is followed by the same request under the same key", async () => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    await tab.load();
    server.next("lose");
    await tab.add("Pack");
    expect(tab.statuses()).toEqual(["queued"]);
    // The list has the row already, under an id that nothing has bound yet.
    await tab.load();
    expect(tab.titles()).toEqual(["Pack"]);
    await tab.flush();
    const [first, second] = server.writes().map(({ headers, text }) => [headers["idempotency-key"], text]);
    expect(first[0]).toMatch(/^[\da-f-]{36}$/);
    expect(second).toEqual(first);
    expect([tab.rows(), server.tables.tasks]).toEqual(Array(2).fill([{ id: 1, title: "Pack" }]));
  });

  it.each(["lose", "cut", 500, 502, 504])("leaves a POST without a key unsure (%s)", async (step) => {
    const { server, openTab } = await setUp({ keys: false });
    const tab = openTab();
    await tab.load();
    server.next(step);
    await tab.add("Pack");
    await tab.flush();
    expect([tab.statuses(), tab.titles(), server.writes().length]).toEqual([["unsure"], ["Pack"], 1]);
    await tab.load();
    expect(tab.rows()).toEqual(server.tables.tasks);

    await (step === "lose" ? tab.discard : tab.retry)(tab.writes.value[0].id);
    expect([tab.statuses(), tab.rows()]).toEqual([[], [{ id: 1, title: "Pack" }]]);
  });

  it("is tried again while the key is still in progress, but not for ever", async () => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    server.next("lose", 409);
    await tab.add("Pack");
    await tab.flush();
    expect(tab.statuses()).toEqual(["queued"]);
    await tab.flush();
    expect([tab.statuses(), server.applied]).toEqual([[], ["POST /tasks"]]);

    server.next("cut", ...Array(11).fill(409));
    await tab.add("Book");
    for (let count = 0; count < 11; count++) await tab.flush();
    expect(tab.statuses()).toEqual(["unsure"]);
  });

  it.each([
    ["express-idempotency", "A previous request is still in progress for this key.", {}],
    ["a problem document", { title: "This Idempotency-Key is being processed" }, {}],
    ["Retry-After", {}, { "retry-after": "1" }],
  ])("is tried again when a first 409 says that its key is in use: %s", async (_, body, headers) => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    await tab.load();
    server.next([409, body, headers]);
    await tab.add("Pack");
    expect([tab.statuses(), tab.titles()]).toEqual([["queued"], ["Pack"]]);
    await tab.flush();
    expect([tab.statuses(), server.applied]).toEqual([[], ["POST /tasks"]]);
    expect(new Set(server.writes().map(({ headers }) => headers["idempotency-key"])).size).toBe(1);
  });

  it("fails on a first 409 that is about the row", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    server.next([409, { request: "7f3", message: "The task is in progress." }]);
    await expect(tab.add("Pack")).rejects.toMatchObject({ status: 409 });
    expect([tab.statuses(), tab.titles()]).toEqual([[], []]);
  });

  it("makes the 404 of a repeated DELETE a success, and no other 404 or 409", async () => {
    const { server, openTab } = await setUp({ keys: false });
    const tab = openTab();
    await tab.load();
    await tab.add("Pack");
    server.next("lose");
    await tab.remove(1);
    await tab.flush();
    expect([tab.statuses(), tab.rows(), server.writes().length]).toEqual([[], [], 3]);
    await expect(tab.remove(1)).rejects.toMatchObject({ status: 404 });
    server.next(409);
    await expect(tab.add("Pack")).rejects.toMatchObject({ status: 409 });
  });
});

describe("a server that is not ready", () => {
  it.each([503, 429, 401])("keeps a POST queued on %s, even without keys", async (status) => {
    const { server, openTab } = await setUp({ keys: false });
    fakeClock();
    const tab = openTab();
    server.next(status);
    await tab.add("Pack");
    expect(tab.writes.value).toMatchObject([{ status: "queued", error: { status } }]);
    await tab.flush();
    expect([tab.statuses(), server.applied]).toEqual([[], ["POST /tasks"]]);
  });

  it("is tried again after longer and longer waits, or when it says, and no later write goes first", async () => {
    const { server, openTab } = await setUp();
    const advance = fakeClock();
    const tab = openTab();
    server.next("cut", 503, [429, {}, { "retry-after": "120" }]);
    async function triesAfter(ms) {
      await advance(ms);
      // A further write waits for the queue to rest, and hurries nothing.
      await tab.add("Later");
      return server.writes().length;
    }
    await tab.add("First");
    expect(await triesAfter(499)).toBe(1);
    expect(await triesAfter(501)).toBe(2);
    expect(await triesAfter(499)).toBe(2);
    expect(await triesAfter(1501)).toBe(3);
    expect(await triesAfter(115_000)).toBe(3);
    await advance(5000);
    vi.useRealTimers();
    await eventually(tab.statuses).toEqual([]);
    expect(server.tables.tasks.map(({ title }) => title)).toEqual(["First", ...Array(5).fill("Later")]);
  });

  it("lets the others pass a write that it answers with 500 every time", async () => {
    const { server, openTab } = await setUp();
    fakeClock();
    const tab = openTab();
    server.intercept = (request) => request.body.title === "Poison" && !request.json({}, 500);
    await tab.add("Poison");
    await tab.add("Other");
    for (let count = 0; count < 9; count++) await tab.flush();
    expect(tab.statuses()).toEqual(["queued", "queued"]);
    await tab.flush();
    expect([tab.statuses(), server.tables.tasks]).toEqual([["unsure"], [{ id: 1, title: "Other" }]]);
  });

  it("does not take a login page for a success, on a page without the store", async () => {
    const { server, openTab } = await setUp();
    const first = openTab();
    setOnline(false);
    await first.add("Pack");
    first.close();
    server.intercept = ({ res }) => !!res.writeHead(200, { "content-type": "text/html" }).end("<h1>Sign in</h1>");
    setOnline(true);
    const tab = openTab();
    await tab.flush();
    expect(tab.statuses()).toEqual(["queued"]);
  });
});

describe("a refusal on replay", () => {
  async function refuseParent() {
    const world = await setUp();
    const tab = world.openTab();
    await tab.load();
    setOnline(false);
    const project = await tab.addProject("Trip");
    await tab.add("Child", { projectId: project.id });
    await tab.add("Other");
    world.server.next([422, { name: ["Taken"] }]);
    setOnline(true);
    await tab.flush();
    return { ...world, tab };
  }

  it("is kept with its body and error and rolled back; what depends on it waits, and the rest goes on", async () => {
    const { server, tab, openTab } = await refuseParent();
    const expected = [
      { status: "failed", body: { name: "Trip" }, error: { status: 422, data: { name: ["Taken"] } } },
      { status: "queued", body: { title: "Child" } },
    ];
    expect(tab.writes.value).toMatchObject(expected);
    expect(tab.run(() => tab.projects.view.list.value)).toEqual([]);
    expect(server.tables.tasks).toEqual([{ id: 1, title: "Other" }]);
    tab.close();

    const next = openTab();
    await next.flush();
    expect(next.writes.value).toMatchObject(expected);
    await next.retry(next.writes.value[0].id);
    expect(server.tables.tasks[1]).toEqual({ id: 3, title: "Child", projectId: 2 });
    const keys = server.writes().map(({ headers }) => headers["idempotency-key"]);
    expect(new Set(keys).size).toBe(4);
  });

  it("fails what depends on it once it is discarded, and sends no temporary id", async () => {
    const { server, tab } = await refuseParent();
    await tab.discard(tab.writes.value[0].id);
    await tab.flush();
    expect(tab.writes.value).toMatchObject([{ status: "failed", body: { title: "Child" } }]);
    expect(tab.writes.value[0].error.message).toMatch(/tasks\.create: a row that it names was never created/);
    expect([tab.titles(), server.writes().length]).toEqual([["Other"], 2]);
  });

  it("holds back the edits of a row whose id the app made", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    setOnline(false);
    await tab.add("Pack", { id: 77 });
    await tab.edit(77, { title: "Pack bags" });
    server.next(422);
    setOnline(true);
    await tab.flush();
    expect(tab.statuses()).toEqual(["failed", "queued"]);
    await tab.retry(tab.writes.value[0].id);
    expect(server.tables.tasks).toEqual([{ id: 77, title: "Pack bags" }]);
  });
});

describe("two tabs", () => {
  it("queue each other's writes, send each once, and go on when the sending one closes", async () => {
    const { server, openTab } = await setUp();
    const [one, two] = [openTab(), openTab()];
    await Promise.all([one.load(), two.load()]);
    setOnline(false);
    const task = await one.add("One");
    await two.add("Two");
    await two.edit(task.id, { title: "One, edited" });
    await eventually(() => [one.titles(), two.titles()]).toEqual(Array(2).fill(["One, edited", "Two"]));
    const seen = [];
    watch(two.titles, (titles) => seen.push(titles.join()));

    // The first tab hears of the network first.
    server.intercept = (request) => request.body.title === "Two" && !!server.process(request);
    setOnline(true);
    await eventually(server.writes).toHaveLength(2);
    server.intercept = undefined;
    one.close();
    await eventually(two.statuses).toEqual([]);
    expect(server.applied).toEqual(["POST /tasks", "POST /tasks", "PATCH /tasks/1"]);
    expect(two.rows()).toEqual(server.tables.tasks);
    expect(new Set(seen)).toEqual(new Set(["One, edited,Two"]));
  });

  it("give a caller the server's answer when the other tab has sent its write", async () => {
    const { server, openTab } = await setUp();
    const [one, two] = [openTab(), openTab()];
    server.next("hang", 422);
    const first = one.add("One");
    await eventually(server.writes).toHaveLength(1);
    const others = Promise.allSettled([two.add("Refused"), two.add("Two")]);
    await eventually(one.statuses).toHaveLength(3);
    server.writes()[0].json(...server.process(server.writes()[0]));
    await first;
    expect(await others).toMatchObject([{ reason: { status: 422 } }, { value: { id: 2, title: "Two" } }]);
  });
});

describe("beside reads", () => {
  it("a list that was read before the replay takes nothing back", async () => {
    const slowLists = [];
    const { server, openTab } = await setUp({
      tasks: { routes: { list: { hooks: { post: () => slowLists.shift() } } } },
    });
    const tab = openTab();
    await tab.add("Edit me");
    await tab.add("Remove me");
    await tab.load();
    setOnline(false);
    await tab.edit(1, { title: "Edited" });
    await tab.remove(2);
    await tab.add("New");
    const seen = [];
    watch(tab.titles, (titles) => seen.push(titles.join()));

    let land;
    slowLists.push(new Promise((resolve) => (land = resolve)));
    const reading = tab.load();
    await eventually(() => slowLists).toEqual([]);
    setOnline(true);
    await tab.flush();
    land();
    await reading;
    expect(new Set(seen)).toEqual(new Set(["Edited,New"]));
    expect(tab.rows()).toEqual(server.tables.tasks);
  });

  it("many writes share one refetch of the list on screen", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    const list = onScreen(tab.scope, () => useResourceList(tab.tasks));
    await eventually(() => list.status.value).toBe("success");
    setOnline(false);
    for (const title of "abcde") await tab.add(title);
    setOnline(true);
    await eventually(() => server.requests.map(({ method }) => method).join()).toBe("GET,POST,POST,POST,POST,POST,GET");
  });
});

describe("on other APIs", () => {
  it("an envelope is on the body and off the reply, without the store too", async () => {
    const { server, openTab } = await setUp({ tasks: { wrap: "task", unwrap: { item: "data" } } });
    const first = openTab();
    setOnline(false);
    await first.edit((await first.add("Pack")).id, { title: "Pack bags" });
    first.close();
    server.next([201, { id: 900, data: { id: 5, title: "Pack" } }], [200, { data: { id: 5, title: "Pack bags" } }]);
    setOnline(true);
    await openTab().flush();
    expect(server.writes().map(({ path, body }) => [path, body])).toEqual([
      ["/tasks", { task: { title: "Pack" } }],
      ["/tasks/5", { task: { title: "Pack bags" } }],
    ]);
  });

  it("an update by PUT waits for its store, says so, and is made on the row as it is then", async () => {
    const { server, openTab } = await setUp({ tasks: { routes: { update: { method: "PUT" } } } });
    const first = openTab();
    await first.add("Pack");
    setOnline(false);
    await first.edit(1, { title: "Pack bags" });
    await first.add("Later");
    first.close();
    server.tables.tasks[0].projectId = 9;

    setOnline(true);
    const tab = openTab();
    await tab.flush();
    expect(tab.statuses()).toEqual(["queued", "queued"]);
    expect(tab.writes.value[0].error.message).toMatch(/tasks\.update: its store is not loaded/);
    await tab.load();
    await eventually(tab.statuses).toEqual([]);
    expect(server.writes()[1]).toMatchObject({ method: "PUT", body: { id: 1, title: "Pack bags", projectId: 9 } });
  });

  it("writes follow a row that an earlier one renames", async () => {
    const slugShape = shape((z) => ({ id: z.string(), title: z.string() }));
    const { server, openTab } = await setUp({ tasks: { shape: slugShape } });
    const tab = openTab();
    await tab.load();
    await tab.add("Pack", { id: "old" });
    setOnline(false);
    await tab.edit("old", { id: "new one" });
    await tab.edit("old", { title: "Pack bags" });
    server.next([200, { id: "new one", title: "Pack" }], [200, { id: "new one", title: "Pack bags" }]);
    setOnline(true);
    await tab.flush();
    expect(server.writes().map(({ path }) => path)).toEqual(["/tasks", "/tasks/old", "/tasks/new%20one"]);
    expect(tab.rows()).toEqual([{ id: "new one", title: "Pack bags" }]);
  });

  it("a temporary id in a nested URL becomes the real one", async () => {
    const { server, openTab } = await setUp({ tasks: { url: "/projects/:project/tasks", perParent: true } });
    const tab = openTab();
    setOnline(false);
    const project = await tab.addProject("Trip");
    await tab.add("Pack", {}, { params: { project: project.id } });
    server.next([201, { id: 4, name: "Trip" }], [201, { id: 1, title: "Pack" }]);
    setOnline(true);
    await tab.flush();
    expect(server.writes()[1].path).toBe("/projects/4/tasks");
    expect(tab.scope.serialize().state.tasks.rows).toEqual({ 4: [{ id: 1, title: "Pack" }] });
  });

  it("a store without the queue waits for a queued row's id, and the other way round", async () => {
    const { server, openTab } = await setUp();
    const tab = openTab();
    const direct = createResource({
      name: "direct",
      url: "/tasks",
      shape: taskShape,
      optimistic: true,
      view: ({ from }) => ({ all: from("rows") }),
    });
    setOnline(false);
    const project = await tab.addProject("Trip");
    const creating = tab.run(() => direct.action.create({ body: { title: "Pack", projectId: project.id } }));
    const [shown] = tab.run(() => direct.view.all.value);
    const editing = tab.edit(shown.id, { title: "Pack bags" });
    const adding = tab.add("Later");
    setOnline(true);
    await Promise.all([creating, editing, adding]);
    expect(server.applied).toEqual(["POST /projects", "POST /tasks", "PATCH /tasks/2", "POST /tasks"]);
    expect(server.tables.tasks[0]).toEqual({ id: 2, projectId: 1, title: "Pack bags" });
  });
});

it("refuses a store that is no resource, and options of the wrong kind", async () => {
  const { openTab } = await setUp();
  const plain = createStore({
    name: "plain",
    action: ({ handler }) => ({ go: handler(() => 1) }),
    extensions: [offline()],
  });
  await openTab().run(() => plain.action.go());
  expect(takeLogs().join()).toMatch(/plain: this store is no resource/);
  expect(() => offline({ user: "ann" })).toThrow(/offline: user is no function/);
  expect(() => offline({ idempotencyHeader: true })).toThrow(/offline: idempotencyHeader is no header's name/);
});
