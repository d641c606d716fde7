import { configureStores, resetAllStores, resetStore, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { defineComponent, h, nextTick, ref } from "vue";
import { z } from "zod";
import { createForm, editForm, NOT_SAVED, refuse, REQUIRED, resourceOf } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen, show } from "../support/screen";

const fields = { title: z.string().min(3), count: z.number().max(9).nullable() };
const row = { title: "Old", count: 1 };

describe("a submit", () => {
  it("tells a save from a failure, from an invalid form and from nothing to send", async () => {
    const onSuccess = vi.fn();
    const shown = await editForm(fields, row, { onSuccess });
    const { form } = shown;
    const statuses = [form.status.value];
    const note = () => statuses.push(form.status.value);
    await form.submit().then(note);
    form.values.title = "";
    await form.submit().then(note);
    form.values.title = "New";
    await refuse(shown, {}, 500).then(note);
    expect(onSuccess).not.toHaveBeenCalled();
    const saving = form.submit();
    note();
    await saving.then(note);
    form.reset();
    note();
    expect(statuses).toEqual(["idle", "unchanged", "invalid", "error", "pending", "success", "idle"]);
    expect(onSuccess.mock.calls).toEqual([[{ id: 1, title: "New", count: 1 }]]);
  });

  it("lets onSuccess empty the form, and does not take its error for a failed save", async () => {
    function onSuccess() {
      form.reset();
      throw new Error("Navigation failed");
    }
    const { api, form } = await createForm(fields, { onSuccess });
    form.values.title = "New";
    await expect(form.submit()).rejects.toThrow("Navigation failed");
    expect([form.values.title, form.errors.value, api.rows.length]).toEqual(["", {}, 1]);
  });

  it("can be cancelled, which keeps what was typed and shows no error", async () => {
    const { api, form } = await editForm(fields, row, {}, { optimistic: true });
    api.hold();
    form.values.title = "Typed";
    const saving = form.submit();
    await api.next();
    form.abort();
    await saving;
    expect([form.status.value, form.errors.value, form.values.title]).toEqual(["idle", {}, "Typed"]);
    api.hold(false);
    expect(await form.submit()).toMatchObject({ title: "Typed" });
  });
});

describe.each([
  ["resetAllStores", () => resetAllStores()],
  ["resetStore", resetStore],
])("%s", (_, reset) => {
  it("empties a mounted create form, and its errors", async () => {
    const shown = await createForm(fields);
    const { api, things, form } = shown;
    form.values.title = "Private";
    await refuse(shown, { title: ["Private is taken."] });
    api.scope.run(() => reset(things));
    expect([form.values, form.errors.value, form.error.value]).toEqual([{ title: "", count: null }, {}, null]);
  });

  it("empties a mounted edit form, also during a save", async () => {
    const { api, things, form } = await editForm(fields, row);
    api.hold();
    form.values.title = "Private";
    const saving = form.submit();
    await api.next();
    api.scope.run(() => reset(things));
    await saving;
    await nextTick();
    expect([form.values, form.status.value, form.dirty.value]).toEqual([{}, "idle", false]);
  });

  it("empties a form whose row comes as a prop", async () => {
    const api = await restApi([{ id: 1, ...row }]);
    const things = resourceOf(fields);
    await api.scope.run(() => things.action.list());
    let form;
    const editor = defineComponent({
      props: { row: Object },
      setup(props) {
        form = useStoreForm(things, "update", { initial: () => props.row, params: { id: 1 } });
        return () => null;
      },
    });
    show(api.scope, () => h(editor, { row: things.view.list.value[0] }));
    form.values.title = "Private";
    api.scope.run(() => reset(things));
    await nextTick();
    expect(form.values).toEqual({});
  });
});

describe("messages", () => {
  it.each([
    [z.string().min(3), "a", "Use at least 3 characters."],
    [z.number().max(9), 10, "Enter at most 9."],
    [z.array(z.string()).min(2), ["a"], "Choose at least 2."],
    [z.number().positive(), 0, "This is not valid."],
    [z.int(), 1.5, "This is not valid."],
    [z.string().regex(/^\d+$/), "a", "This is not valid."],
    [z.enum(["a"]), "b", "This is not valid."],
    [z.string().refine(() => false), "a", "This is not valid."],
    [z.email(), "a", "Invalid email address"],
  ])("speak to visitors, and not of types or patterns", async (field, value, message) => {
    const { form } = await createForm({ value: field });
    form.values.value = value;
    await form.submit();
    expect(form.errors.value).toEqual({ value: message });
  });

  it("stay in the language that the app gave to Zod", async () => {
    z.config(z.locales.de());
    onTestFinished(() => void z.config(z.locales.en()));
    const { form } = await createForm(fields);
    form.values.title = "a";
    expect(form.errors.value.title).toBe(fields.title.safeParse("a").error.issues[0].message);
    expect(form.errors.value.title).toMatch(/^Zu klein/);
  });

  it("come from the form, else from the app, and follow a change of language", async () => {
    const api = await restApi([]);
    const language = ref("de");
    const required = () => (language.value === "de" ? "Pflichtfeld" : "Obligatoire");
    api.scope.run(() => configureStores({ form: { messages: { required, notSaved: "Der App" } } }));
    const messages = { notSaved: "Nicht gespeichert", invalid: (issue) => `Höchstens ${issue.maximum}` };
    const form = onScreen(api.scope, () => useStoreForm(resourceOf(fields), "create", { messages }));
    form.values.count = 10;
    await form.submit();
    expect(form.errors.value).toEqual({ title: "Pflichtfeld", count: "Höchstens 9" });
    language.value = "fr";
    expect(form.errors.value.title).toBe("Obligatoire");
    Object.assign(form.values, { title: "Neu", count: 1 });
    expect(await refuse({ api, form }, {}, 500)).toEqual({ $form: "Nicht gespeichert" });
  });

  it("can be replaced for a field that has not loaded", async () => {
    const api = await restApi([{ id: 1, ...row }]);
    const things = resourceOf(fields);
    const messages = { stillLoading: "Lädt noch", loadedSince: "Inzwischen geladen" };
    const initial = () => things.view.current.value;
    const form = onScreen(api.scope, () => useStoreForm(things, "update", { initial, params: { id: 1 }, messages }));
    api.hold();
    const loading = api.scope.run(() => things.action.get({ params: { id: 1 } }));
    form.values.title = "Typed";
    await form.submit();
    expect(form.errors.value).toEqual({ title: "Lädt noch" });
    (await api.next()).answer();
    await loading;
    await nextTick();
    expect([form.errors.value, api.takeLog()]).toEqual([{ title: "Inzwischen geladen" }, ["GET /things/1"]]);
  });

  it.each([
    ["a one-way transform", z.string().transform((text) => text.length), /one-way/],
    ["a check that throws", z.string().refine(() => JSON.parse("{")), /JSON/],
  ])("keep %s out of errors, and leave it in error", async (_, field, cause) => {
    const { api, form } = await createForm({ value: field });
    await form.submit();
    expect([form.errors.value, api.requests]).toEqual([{ $form: NOT_SAVED }, []]);
    expect(form.error.value.message).toMatch(cause);
  });
});

describe("for a component library", () => {
  it("schema checks a state as a submit would, and gives what it stands for", async () => {
    const { form } = await editForm(fields, row);
    const { version, validate } = form.schema["~standard"];
    expect([version, validate({ ...form.values, count: "" })]).toEqual([1, { value: { id: 1, ...row, count: null } }]);
    expect(validate({ ...form.values, title: "" })).toEqual({ issues: [{ path: ["title"], message: REQUIRED }] });
  });

  it("issues has the server's errors, which schema lets through for another try", async () => {
    const shown = await createForm(fields, { initial: row });
    const { form } = shown;
    await refuse(shown, { title: ["Taken."], non_field_errors: ["Closed."] });
    expect(form.issues.value).toEqual([
      { name: "title", message: "Taken." },
      { name: "$form", message: "Closed." },
    ]);
    expect(form.schema["~standard"].validate(form.values).issues).toBeUndefined();
  });
});
