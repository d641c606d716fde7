import {
  createResource,
  createStore,
  fromEventStream,
  offline,
  persist,
  realtime,
  resetAllStores,
  shape,
  useOfflineQueue,
  useRealtimeStatus,
  useResourceList,
  useStoreForm,
  useStoreSession,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { computed, h, ref, Suspense } from "vue";
import { takeLogs } from "../support/console";
import { memoryStorage, setOnline } from "../support/offline";
import { fakeClock, onScreen, settled, show } from "../support/screen";
import { serve } from "../support/server";
import { eventually, gate, noteShape, setUpBrowser, watchCall } from "../support/session";

/** A tab whose session has run out under a create. */
async function expiredTab(options = {}) {
  const setup = await setUpBrowser();
  const tab = await setup.openTab(options);
  setup.browser.cookie = null;
  const call = watchCall(tab.add("draft"));
  await eventually(() => tab.expired.value).toBe(true);
  setup.takeLog();
  return { ...setup, tab, call };
}

describe("an expired session", () => {
  it("keeps calls waiting for as long as the dialog is open, and repeats each once", async () => {
    const { browser, tab, call, takeLog, notesOf } = await expiredTab();
    const advance = fakeClock();
    const later = watchCall(tab.add("later"));
    await advance(600_000);
    expect([call.outcome, later.outcome, takeLog()]).toEqual(["waiting", "waiting", []]);
    vi.useRealTimers();

    browser.cookie = "ann";
    await tab.resume();
    expect(tab.expired.value).toBe(false);
    await eventually(() => [call.outcome, later.outcome]).toEqual(["done", "done"]);
    expect(notesOf.ann.map(({ text }) => text).sort()).toEqual(["draft", "later", "of ann"]);
  });

  it("keeps a form's draft and the rows while the user is empty, and then saves it", async () => {
    const { openTab, notesOf } = await setUpBrowser();
    const tab = await openTab();
    const initial = () => tab.list.rows.value[0];
    const form = onScreen(tab.scope, () => useStoreForm(tab.notes, "update", { initial, params: { id: 1 } }));
    form.values.text = "typed";
    tab.signIn(null);
    const saving = form.submit();
    await eventually(() => tab.expired.value).toBe(true);
    expect([form.values.text, form.submitting.value, tab.list.rows.value.length]).toEqual(["typed", true, 1]);

    tab.signIn("ann");
    await tab.resume();
    await saving;
    expect([form.status.value, notesOf.ann[0].text]).toEqual(["success", "typed"]);
  });

  it("fails the calls with a 401 on cancel, and asks again at the next call", async () => {
    const { tab, call } = await expiredTab();
    const unsent = watchCall(tab.add("later"));
    tab.cancel();
    expect(tab.expired.value).toBe(false);
    await eventually(() => [call.outcome, unsent.outcome]).toEqual(["401", "401"]);
    watchCall(tab.add("again"));
    await eventually(() => tab.expired.value).toBe(true);
  });

  it("stays expired when resume finds nobody signed in, or cannot ask", async () => {
    const { tab, call, takeLog, browser } = await expiredTab();
    await tab.resume();
    expect(tab.expired.value).toBe(true);
    tab.signIn("ann");
    browser.cookie = "bob";
    tab.reload = () => Promise.reject(new Error("No network"));
    await tab.resume();
    expect([tab.expired.value, call.outcome, takeLog()]).toEqual([true, "waiting", []]);
    expect(takeLogs()).toEqual(["[shapestore] useStoreSession: reload() failed: No network"]);
  });

  it("sends nothing as another user who signed in at the dialog, though the app did not know yet", async () => {
    const { browser, tab, call, takeLog } = await expiredTab();
    browser.cookie = "bob";
    const later = watchCall(tab.add("later"));
    await tab.resume();
    await eventually(tab.texts).toEqual(["of bob"]);
    expect([call.outcome, later.outcome, tab.expired.value]).toEqual(["AbortError", "AbortError", false]);
    expect(takeLog()).toEqual(["bob GET /notes"]);
  });

  it("ignores a cancel that the closing dialog makes after resume", async () => {
    const { browser, tab, call } = await expiredTab();
    browser.cookie = "ann";
    void tab.resume();
    tab.cancel();
    await eventually(() => call.outcome).toBe("done");
  });

  it("does not ask twice for a 401 that was on its way during the sign-in", async () => {
    const { openTab, server } = await setUpBrowser();
    const tab = await openTab();
    server.intercept = () => true;
    const call = watchCall(tab.add("slow"));
    const slow = await server.request(1);
    server.intercept = undefined;
    await tab.resume();
    slow.json({}, 401);
    await eventually(() => call.outcome).toBe("done");
    expect(tab.expired.value).toBe(false);
  });

  it("never holds back a call that signs in, and fails a wrong password at once", async () => {
    const { tab } = await expiredTab();
    const { login, enter, byLink } = tab.auth.action;
    await expect(tab.run(() => login({ body: { code: 1 } }))).rejects.toMatchObject({ status: 401 });
    await expect(tab.run(() => enter({ body: { password: "wrong" } }))).rejects.toMatchObject({ status: 401 });
    await expect(tab.run(() => byLink())).rejects.toMatchObject({ status: 401 });
    await expect(tab.run(() => enter({ waitForSession: false }))).rejects.toMatchObject({ status: 401 });
    expect(await tab.run(() => login({ body: { name: "ann", password: "right" } }))).toEqual({ id: "ann" });
  });

  it("takes a resource named sessions for data", async () => {
    const { tab } = await expiredTab();
    const talks = createResource({ name: "talks", url: "/sessions", shape: noteShape });
    const call = watchCall(tab.run(() => talks.action.create({ body: { text: "Keynote" } })));
    tab.signIn("ann");
    await tab.resume();
    await eventually(() => call.outcome).toBe("done");
  });

  it("never holds back the calls of reload, after an await either", async () => {
    const { browser, tab, call } = await expiredTab();
    browser.cookie = "ann";
    tab.reload = async () => {
      await tab.auth.action.report();
      tab.user.value = (await tab.auth.action.me()).id;
    };
    await tab.resume();
    await eventually(() => call.outcome).toBe("done");
  });

  it("lets a read go after 10 s that a reload may be waiting for", async () => {
    const { browser, tab, call } = await expiredTab();
    const advance = fakeClock();
    browser.cookie = "ann";
    tab.reload = () => Promise.resolve().then(() => tab.auth.action.report());
    const resuming = tab.resume();
    await advance(10_000);
    await resuming;
    vi.useRealTimers();
    await eventually(() => call.outcome).toBe("done");
  });

  it("opens no dialog when onUnauthorized mends it, and one when that throws", async () => {
    const { browser, openTab } = await setUpBrowser();
    const onUnauthorized = vi.fn(() => void (browser.cookie = "ann"));
    const tab = await openTab({ action: { onUnauthorized } });
    browser.cookie = null;
    await tab.add("renewed");
    expect(tab.expired.value).toBe(false);

    browser.cookie = null;
    onUnauthorized.mockImplementation(() => tab.auth.action.report());
    watchCall(tab.add("refused"));
    await eventually(() => tab.expired.value).toBe(true);
  });

  it("leaves the 401 of another origin to its caller", async () => {
    const { openTab } = await setUpBrowser();
    const tab = await openTab();
    const other = await serve(({ json }) => json({}, 401));
    const maps = createStore({ name: "maps", action: ({ api }) => ({ get: api.get({ url: `${other.url}/tiles` }) }) });
    await expect(tab.run(() => maps.action.get())).rejects.toMatchObject({ status: 401 });
    expect(tab.expired.value).toBe(false);
  });

  it("fails a call that the page awaits before it can show a dialog", async () => {
    const { browser, openScope } = await setUpBrowser();
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape });
    browser.cookie = null;
    const page = {
      async setup() {
        useStoreSession({ user: () => "ann" });
        const { error } = await useResourceList(notes);
        return () => h("p", error.value.status);
      },
    };
    const { element } = show(openScope(), { render: () => h(Suspense, () => h(page)) });
    await eventually(() => element.textContent).toBe("401");
  });

  it("lets the app ask who is signed in while it knows nobody", async () => {
    const { openTab } = await setUpBrowser();
    const tab = await openTab();
    tab.signIn(null);
    await expect(tab.run(() => tab.auth.action.me())).rejects.toMatchObject({ status: 401 });
    expect(tab.expired.value).toBe(false);
  });

  it("fails waiting calls once no component is left to show a dialog", async () => {
    const { browser, openScope } = await setUpBrowser();
    const scope = openScope();
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape });
    const layout = onScreen(scope, () => useStoreSession({ user: () => "ann" }));
    browser.cookie = null;
    const call = watchCall(scope.run(() => notes.action.list()));
    await eventually(() => layout.expired.value).toBe(true);
    layout.unmount();
    await eventually(() => call.outcome).toBe("401");
    await expect(scope.run(() => notes.action.list())).rejects.toMatchObject({ status: 401 });
  });
});

describe("another user", () => {
  it("resets every store and draft, and runs the queries on screen again", async () => {
    const { openTab, takeLog } = await setUpBrowser();
    const tab = await openTab();
    const form = onScreen(tab.scope, () => useStoreForm(tab.notes, "create"));
    form.values.text = "private";
    takeLog();
    tab.signIn(null);
    expect([tab.texts(), form.values.text]).toEqual([["of ann"], "private"]);
    tab.signIn("bob");
    expect([tab.texts(), form.values.text]).toEqual([[], ""]);
    await eventually(tab.texts).toEqual(["of bob"]);
    expect(takeLog()).toEqual(["bob GET /notes"]);
  });

  it("loads with the new token when the app sets that after its user", async () => {
    const { browser, openTab } = await setUpBrowser();
    const tab = await openTab();
    tab.user.value = "bob";
    browser.cookie = "bob";
    await eventually(tab.texts).toEqual(["of bob"]);
  });

  it("is not the same id as a number and as text", async () => {
    const { openTab } = await setUpBrowser();
    const id = ref<number | string>(0);
    const tab = await openTab({ session: { user: () => id.value } });
    id.value = "0";
    expect(tab.texts()).toEqual(["of ann"]);
    id.value = 1;
    expect(tab.texts()).toEqual([]);
  });

  it("finds nothing that the last one stored before a reload, while the same user does", async () => {
    const { browser, openScope } = await setUpBrowser();
    const cart = createStore({
      name: "cart",
      model: ({ many }) => ({ lines: many(noteShape) }),
      extensions: [persist()],
    });
    async function visit(work) {
      const scope = openScope();
      scope.run(() => useStoreSession({ user: () => browser.cookie }));
      const result = scope.run(work);
      await settled();
      scope.dispose();
      return result;
    }
    await visit(() => cart.model.lines.add({ id: 1, text: "of ann" }));
    expect(await visit(() => cart.model.lines.value)).toHaveLength(1);
    browser.cookie = null;
    await visit(() => {});
    browser.cookie = "bob";
    expect(await visit(() => cart.model.lines.value)).toEqual([]);
  });

  it("keeps what the server has rendered for the new user", async () => {
    const { browser, openTab, openScope, takeLog } = await setUpBrowser();
    (await openTab()).scope.dispose();
    browser.cookie = "bob";
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape });
    const server = openScope();
    await server.run(() => notes.action.list());
    takeLog();

    const scope = openScope();
    scope.hydrate(server.serialize());
    const page = onScreen(scope, () => {
      const list = useResourceList(notes);
      useStoreSession({ user: () => "bob" });
      return list;
    });
    await settled(page);
    expect([page.rows.value, takeLog()]).toEqual([[{ id: 2, text: "of bob" }], []]);
  });

  it("leaves the store alone that holds the session, and the call that signed in", async () => {
    const { browser, openScope } = await setUpBrowser();
    const scope = openScope();
    const notes = createResource({ name: "notes", url: "/notes", shape: noteShape });
    const account = createStore({
      name: "account",
      model: ({ one }) => ({ me: one(shape((f) => ({ id: f.string() }))) }),
      view: ({ from }) => ({ id: from("me", (me) => me.id) }),
      action: ({ api }) => ({ login: api.post({ url: "/login" }, { model: "me", mode: "set" }) }),
      extensions: [persist()],
    });
    const login = (name) => scope.run(() => account.action.login({ body: { name, password: "right" } }));
    const id = computed(() => scope.run(() => account.view.id.value));
    scope.run(() => useStoreSession({ user: () => id.value }));
    await login("ann");
    await scope.run(() => notes.action.list());

    browser.cookie = "bob";
    await login("bob");
    await settled();
    expect([id.value, scope.run(() => notes.model.rows.value)]).toEqual(["bob", []]);
    expect(localStorage.getItem("shapestore:account")).toContain("bob");

    const reloaded = openScope();
    const read = () => reloaded.run(() => account.view.id.value);
    onScreen(reloaded, () => useStoreSession({ user: read }));
    await eventually(read).toBe("bob");
  });
});

describe("a second tab", () => {
  it("sends nothing until reload has told who is signed in, and then shows that user", async () => {
    const { openTab, takeLog } = await setUpBrowser();
    const [first, second] = [await openTab(), await openTab()];
    const answer = gate();
    second.reload = vi.fn(() => answer.promise.then(() => (second.user.value = "bob")));
    takeLog();

    first.signIn("bob");
    // Before any message can have come.
    const call = watchCall(second.add("meant for ann"));
    await eventually(first.texts).toEqual(["of bob"]);
    expect([call.outcome, takeLog()]).toEqual(["waiting", ["bob GET /notes"]]);
    answer.open();
    await eventually(second.texts).toEqual(["of bob"]);
    expect([call.outcome, takeLog(), second.reload.mock.calls.length]).toEqual(["AbortError", ["bob GET /notes"], 1]);
  });

  it("holds back a request whose headers were still being read", async () => {
    const { browser, openTab, notesOf } = await setUpBrowser();
    const slow = { reading: undefined };
    const headers = async () => (await slow.reading?.promise, { "x-cookie": browser.cookie });
    const [first, second] = [await openTab(), await openTab({ action: { headers } })];
    second.reload = () => new Promise(() => {});
    slow.reading = gate();
    const call = watchCall(second.add("meant for ann"));
    first.signIn("bob");
    slow.reading.open();
    await eventually(first.texts).toEqual(["of bob"]);
    second.user.value = "bob";
    await eventually(second.texts).toEqual(["of bob"]);
    expect([call.outcome, notesOf.bob.length]).toEqual(["AbortError", 1]);
  });

  it("tries a failed reload again, and sends nothing meanwhile", async () => {
    const { openTab } = await setUpBrowser();
    const [first, second] = [await openTab(), await openTab()];
    second.reload = vi.fn(second.reload).mockRejectedValueOnce(new Error("No network"));
    first.signIn("bob");
    const call = watchCall(second.add("meant for ann"));
    await eventually(second.texts).toEqual(["of bob"]);
    expect([call.outcome, takeLogs().length]).toEqual(["AbortError", 1]);
  });

  it("does not write as the new user when its reload only empties the user", async () => {
    const { openTab, notesOf } = await setUpBrowser();
    const [first, second] = [await openTab(), await openTab()];
    second.reload = async () => void (second.user.value = null);
    first.signIn("bob");
    await eventually(() => second.expired.value).toBe(true);
    second.cancel();
    const call = watchCall(second.add("meant for ann"));
    await eventually(first.texts).toEqual(["of bob"]);
    expect([call.outcome, second.expired.value, notesOf.bob.length]).toEqual(["waiting", true, 1]);
  });

  it("goes on by itself when the same user has signed in again in the first", async () => {
    const { browser, openTab } = await setUpBrowser();
    const [first, second] = [await openTab(), await openTab()];
    browser.cookie = null;
    const call = watchCall(second.add("draft"));
    await eventually(() => second.expired.value).toBe(true);
    browser.cookie = "ann";
    await first.resume();
    await eventually(() => [call.outcome, second.expired.value]).toEqual(["done", false]);
  });

  it("tells the others of a user who signed in while it was behind", async () => {
    const { openTab, notesOf } = await setUpBrowser();
    notesOf.cy = [{ id: 9, text: "of cy" }];
    const [first, second] = [await openTab(), await openTab()];
    first.signIn("bob");
    second.signIn("cy");
    await eventually(() => [first.user.value, first.texts(), second.texts()]).toEqual(["cy", ["of cy"], ["of cy"]]);
  });

  it("hears of a sign-out, and resets nothing", async () => {
    const { openTab } = await setUpBrowser();
    const [first, second] = [await openTab(), await openTab()];
    first.signIn(null);
    await eventually(() => second.user.value).toBe(null);
    expect([second.texts(), second.expired.value]).toEqual([["of ann"], false]);
  });

  it("keeps a user of its own, where each tab has its own token", async () => {
    const { openTab, notesOf } = await setUpBrowser();
    const own = { action: { headers: { "x-cookie": "ann" } }, session: { reload() {} } };
    const [first, second] = [await openTab(), await openTab(own)];
    first.signIn("bob");
    await second.add("still mine");
    expect(notesOf.ann.at(-1).text).toBe("still mine");
    await eventually(first.texts).toEqual(["of bob"]);
  });
});

describe("the offline queue in a session", () => {
  async function queuedTab(setup, storage = memoryStorage(), more = {}) {
    const options = { storage, idempotencyHeader: "Idempotency-Key", ...more };
    const tab = await setup.openTab({ extensions: [offline(options)] });
    return Object.assign(tab, { storage, queue: tab.run(() => useOfflineQueue(options)) });
  }

  it("keeps a refused write, opens the dialog, and sends it on resume", async () => {
    const setup = await setUpBrowser();
    const tab = await queuedTab(setup);
    setup.browser.cookie = null;
    await tab.add("first");
    expect(tab.expired.value).toBe(true);
    tab.user.value = null;
    await tab.add("second");
    expect(tab.texts()).toEqual(["of ann", "first", "second"]);

    setup.browser.cookie = "ann";
    await tab.resume();
    await eventually(() => setup.notesOf.ann.map(({ text }) => text)).toEqual(["of ann", "first", "second"]);
  });

  it("does not reopen a dialog that was cancelled", async () => {
    const setup = await setUpBrowser();
    const tab = await queuedTab(setup);
    setup.browser.cookie = null;
    await tab.add("first");
    tab.cancel();
    await tab.queue.flush();
    expect([tab.expired.value, tab.queue.writes.value[0].error.status]).toEqual([false, 401]);
  });

  it.each([
    ["the session's user", false],
    ["a user of its own", true],
  ])("shows and sends each write for its owner alone, by %s", async (_, hasOwnUser) => {
    const setup = await setUpBrowser();
    const own = ref("ann");
    const tab = await queuedTab(setup, undefined, hasOwnUser ? { user: () => own.value } : {});
    const signIn = (name) => ((own.value = name), tab.signIn(name));
    setOnline(false);
    await tab.add("queued by ann");
    signIn("bob");
    expect(tab.queue.writes.value).toEqual([]);
    setOnline(true);
    await eventually(tab.texts).toEqual(["of bob"]);
    signIn("ann");
    await eventually(() => setup.notesOf.ann.length).toBe(2);
    expect(setup.notesOf.bob).toHaveLength(1);
  });

  it("refuses a write after a logout", async () => {
    const tab = await queuedTab(await setUpBrowser());
    tab.signIn(null);
    tab.run(resetAllStores);
    await expect(tab.add("anonymous")).rejects.toThrow("nobody is signed in");
  });

  it("sends the writes that were stored before the app had a session", async () => {
    const setup = await setUpBrowser();
    const storage = memoryStorage();
    const old = setup.openScope();
    const notes = createResource({
      name: "notes",
      url: "/notes",
      shape: noteShape,
      extensions: [offline({ storage })],
    });
    setOnline(false);
    await old.run(() => notes.action.create({ body: { text: "from before" } }));
    old.dispose();
    setOnline(true);
    await queuedTab(setup, storage);
    await eventually(() => setup.notesOf.ann.length).toBe(2);
  });
});

describe("a connection in a session", () => {
  const openStreams = ({ streams }) => streams.filter(({ res }) => !res.destroyed).map(({ user }) => user);
  const liveTab = (setup) => setup.openTab({ extensions: [realtime(fromEventStream("/events"), { onError() {} })] });

  it("begins anew for another user, and ends with a sign-out", async () => {
    const setup = await setUpBrowser();
    const tab = await liveTab(setup);
    await eventually(() => openStreams(setup)).toEqual(["ann"]);
    tab.signIn("bob");
    await eventually(() => openStreams(setup)).toEqual(["bob"]);
    await eventually(tab.texts).toEqual(["of bob"]);
    tab.signIn(null);
    await eventually(() => openStreams(setup)).toEqual([]);
  });

  it("opens the dialog when it is refused, and connects again on resume", async () => {
    const setup = await setUpBrowser();
    const tab = await liveTab(setup);
    const status = tab.run(() => useRealtimeStatus(tab.notes));
    await eventually(() => status.value).toBe("open");
    await settled(tab.list);
    setup.browser.cookie = null;
    setup.streams[0].res.destroy();
    await eventually(() => tab.expired.value).toBe(true);
    setup.browser.cookie = "ann";
    await tab.resume();
    await eventually(() => status.value).toBe("open");
  });
});

describe("useStoreSession", () => {
  it("gives a later caller the same session", async () => {
    const { tab } = await expiredTab();
    expect(tab.run(() => useStoreSession()).expired.value).toBe(true);
  });

  it("names a bad option", async () => {
    const { openScope } = await setUpBrowser();
    const use = (options) => () => openScope().run(() => useStoreSession(options));
    expect(use(undefined)).toThrow("this app has no session yet");
    expect(use({ user: "ann" })).toThrow("user is no function");
    expect(use({ user: () => 1, reload: true })).toThrow("reload is no function");
    expect(use({ user: () => ({ id: 1 }) })).toThrow("user() gave no id");
  });
});
