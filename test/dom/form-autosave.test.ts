import { resetAllStores, useAutosave, useLeaveGuard, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createApp, nextTick, ref, watch } from "vue";
import { createMemoryHistory, createRouter } from "vue-router";
import { z } from "zod";
import { resourceOf } from "../support/forms";
import { editInvoice, invoice } from "../support/invoices";
import { restApi } from "../support/rest";
import { fakeClock, onScreen, settled } from "../support/screen";

describe("useAutosave", () => {
  async function autosaving(options = {}) {
    const shown = await editInvoice({ use: (form) => useAutosave(form, { debounce: 800, ...options }) });
    const { form } = shown;
    const advance = fakeClock();
    let saves = 0;
    watch(form.submitting, (isOn) => (saves += +isOn), { flush: "sync" });
    const wait = (ms) => nextTick().then(() => advance(ms));
    return { ...shown, wait, saves: () => saves, done: () => settled({ loading: form.submitting }) };
  }

  it("saves once after a pause in typing, and nothing that is invalid", async () => {
    const { form, wait, done, saves, bodies } = await autosaving();
    form.values.title = "";
    await wait(5000);
    for (const title of ["O", "On", "One"]) {
      form.values.title = title;
      await wait(799);
    }
    expect(saves()).toBe(0);
    await wait(1);
    await done();
    await wait(60_000);
    expect([bodies(), saves(), form.status.value]).toEqual([[{ title: "One" }], 1, "success"]);
  });

  it("sends one request at a time, and then what was typed meanwhile", async () => {
    const { api, form, wait, done, bodies } = await autosaving();
    api.hold();
    form.values.title = "One";
    await wait(800);
    const held = await api.next();
    api.hold(false);
    form.values.title = "One two";
    await wait(5000);
    expect(bodies()).toHaveLength(1);
    held.answer();
    await done();
    await wait(800);
    await done();
    expect(bodies()).toEqual([{ title: "One" }, { title: "One two" }]);
  });

  it("leaves the text under the cursor as it is until the focus moves", async () => {
    const { api, form, wait, done, saves } = await autosaving();
    form.values.title = "One ";
    await wait(800);
    await done();
    await wait(60_000);
    expect([api.rows[0].title, form.values.title, form.dirty.value, saves()]).toEqual(["One", "One ", false, 1]);
    form.values.title += "two ";
    await wait(800);
    await done();
    document.dispatchEvent(new window.Event("focusout"));
    expect([form.values.title, form.conflicts.value, form.dirty.value]).toEqual(["One two", [], false]);
  });

  it.each([408, 429, 500, 503, "no answer"])("tries again after %s, later each time", async (failure) => {
    const { api, form, wait, done, saves } = await autosaving();
    api.hold();
    form.values.title = "One";
    await wait(800);
    for (const longest of [1000, 2000, 4000]) {
      const held = await api.next();
      if (failure === "no answer") held.request.res.destroy();
      else held.refuse(failure);
      await done();
      const before = saves();
      await wait(longest / 2 - 1);
      expect(saves()).toBe(before);
      await wait(longest / 2 + 1);
    }
    (await api.next()).answer();
    await done();
    expect([api.rows[0].title, form.errors.value]).toEqual(["One", {}]);
  });

  it("waits for as long as Retry-After says, though I type on", async () => {
    const { api, form, wait, done, saves } = await autosaving();
    api.hold();
    form.values.title = "One";
    await wait(800);
    (await api.next()).request.json({}, 429, { "retry-after": "20" });
    await done();
    form.values.title = "Two";
    await wait(19_999);
    expect(saves()).toBe(1);
    await wait(1);
    expect((await api.next()).request.body).toEqual({ title: "Two" });
  });

  it("waits for an edit after a refusal", async () => {
    const { api, form, wait, done, saves } = await autosaving();
    api.hold();
    form.values.title = "Taken";
    await wait(800);
    (await api.next()).refuse(422, { title: ["Taken."] });
    await done();
    await wait(600_000);
    expect([saves(), form.errors.value]).toEqual([1, { title: "Taken." }]);
    form.values.title = "Free";
    await wait(800);
    expect(saves()).toBe(2);
  });

  it("waits for resolve after a conflict", async () => {
    const { api, form, wait, done, saves, theyEdit } = await autosaving();
    form.values.title = "Mine";
    await theyEdit((row) => (row.title = "Theirs"));
    await wait(60_000);
    expect(saves()).toBe(0);
    form.resolve("mine");
    await wait(800);
    await done();
    expect(api.rows[0].title).toBe("Mine");
  });

  function hide() {
    Object.defineProperty(document, "visibilityState", { value: "hidden", configurable: true });
    onTestFinished(() => void delete document.visibilityState);
    document.dispatchEvent(new window.Event("visibilitychange"));
  }

  it.each([
    ["the page is hidden", hide],
    ["the page is closed", () => window.dispatchEvent(new window.Event("pagehide"))],
    ["its component goes", ({ unmount }) => unmount()],
    ["another row is opened", ({ id }) => (id.value = 2)],
  ])("saves what is waiting when %s", async (_, leave) => {
    const shown = await autosaving();
    const { api, form } = shown;
    api.hold(/PATCH/);
    form.values.title = "Waiting";
    leave(shown);
    (await api.next()).answer();
    expect(api.rows).toEqual([invoice(1, { title: "Waiting" }), invoice(2)]);
  });

  it.each([
    ["the form's", ({ form }) => form.reset()],
    ["the stores'", ({ api }) => api.scope.run(resetAllStores)],
  ])("drops what is waiting at %s reset", async (_, reset) => {
    const shown = await autosaving();
    shown.form.values.title = "Private";
    await shown.wait(400);
    reset(shown);
    await shown.wait(60_000);
    shown.unmount();
    expect(shown.saves()).toBe(0);
  });

  it("saves nothing until it is enabled", async () => {
    const enabled = ref(false);
    const { form, wait, saves } = await autosaving({ enabled });
    form.values.title = "One";
    await wait(5000);
    hide();
    expect(saves()).toBe(0);
    enabled.value = true;
    await wait(800);
    expect(saves()).toBe(1);
  });

  it("refuses a form that creates, and what is no form", async () => {
    const { scope } = await restApi();
    const form = onScreen(scope, () => useStoreForm(resourceOf({ title: z.string() }), "create"));
    expect(() => useAutosave(form)).toThrow(/things.create: useAutosave takes a PATCH or PUT form/);
    expect(() => useAutosave(form.values)).toThrow(/useAutosave: this is no form/);
  });
});

describe("useLeaveGuard", () => {
  async function guarded({ confirm = vi.fn(async () => false), onSuccess } = {}) {
    const api = await restApi([{ id: 1, title: "Old" }]);
    const things = resourceOf({ title: z.string() });
    const routes = [{ path: "/:rest(.*)", component: { render: () => null } }];
    vi.stubGlobal("history", window.history);
    const router = createRouter({ history: createMemoryHistory(), routes });
    await router.push("/edit?id=1");
    let forms;
    const app = createApp({
      setup() {
        const options = { initial: api.rows[0], params: { id: 1 }, onSuccess: () => onSuccess?.(router) };
        forms = [useStoreForm(things, "update", options), useStoreForm(things, "create")];
        useLeaveGuard(forms, { confirm });
        return () => null;
      },
    });
    app.use(api.scope).use(router).mount(document.createElement("div"));
    let isMounted = true;
    const unmount = () => void (isMounted && ((isMounted = false), app.unmount()));
    onTestFinished(unmount);
    const go = async (to) => (await router.push(to), router.currentRoute.value.fullPath);
    return { api, form: forms[0], other: forms[1], router, confirm, go, unmount };
  }
  const asksBeforeUnload = () => !window.dispatchEvent(new window.Event("beforeunload", { cancelable: true }));

  it("asks while any form is dirty, and goes by the answer", async () => {
    const { other, confirm, go } = await guarded();
    expect([await go("/clean"), asksBeforeUnload()]).toEqual(["/clean", false]);
    other.values.title = "Typed";
    expect([await go("/away"), asksBeforeUnload()]).toEqual(["/clean", true]);
    confirm.mockResolvedValue(true);
    expect([await go("/away"), confirm.mock.calls.length]).toEqual(["/away", 2]);
  });

  it("asks during a save, and not after it", async () => {
    const { api, form, go } = await guarded();
    api.hold();
    form.values.title = "Typed";
    const saving = form.submit();
    form.values.title = "Old";
    expect(await go("/away")).toBe("/edit?id=1");
    form.values.title = "Typed";
    (await api.next()).answer();
    await saving;
    expect(await go("/away")).toBe("/away");
  });

  it.each([
    ["returns", (router) => router.push("/away")],
    ["does not wait for", (router) => void router.push("/away")],
  ])("lets through the navigation that onSuccess %s", async (_, onSuccess) => {
    const { form, router, confirm } = await guarded({ onSuccess });
    form.values.title = "Typed";
    const saving = form.submit();
    form.values.title = "Typed on";
    await saving;
    await expect.poll(() => router.currentRoute.value.path).toBe("/away");
    expect(confirm).not.toHaveBeenCalled();
  });

  it("asks about a query that names another row, and about no other query or hash", async () => {
    const { form, go } = await guarded();
    form.values.title = "Typed";
    expect(await go("/edit?id=1&tab=lines#top")).toBe("/edit?id=1&tab=lines#top");
    expect(await go("/edit?id=2")).toBe("/edit?id=1&tab=lines#top");
  });

  it("asks once for a navigation that a middleware redirects", async () => {
    const { form, router, confirm, go } = await guarded({ confirm: vi.fn(() => true) });
    router.beforeEach(({ path }) => (path === "/private" ? "/sign-in" : undefined));
    form.values.title = "Typed";
    expect([await go("/private"), confirm.mock.calls.length]).toEqual(["/sign-in", 1]);
  });

  it("ends with its component", async () => {
    const { form, go, unmount } = await guarded();
    form.values.title = "Typed";
    unmount();
    expect([await go("/away"), asksBeforeUnload()]).toEqual(["/away", false]);
  });
});
