import { configureStores, errorMessage, resetStore } from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { watch } from "vue";
import { z } from "zod";
import { createForm, editForm, NOT_SAVED, refuse, REQUIRED } from "../support/forms";
import { editInvoice, invoice, line } from "../support/invoices";
import { settled } from "../support/screen";

/** Submits a new title, and holds the request. */
async function holdSave({ api, form }, title = "One") {
  api.hold(/^P/);
  form.values.title = title;
  const saving = form.submit();
  const held = await api.next();
  api.hold(false);
  return { saving, held };
}

describe.each([
  ["a PATCH", {}],
  ["a PUT", { action: "replace" }],
  ["an optimistic PATCH", { resource: { optimistic: true } }],
])("a submit during a save of %s", (_, options) => {
  it("saves its values next, and is pending until then", async () => {
    const statuses = [];
    const shown = await editInvoice({ ...options, onSuccess: () => statuses.push(form.status.value) });
    const { api, form, bodies } = shown;
    const { saving, held } = await holdSave(shown);
    watch(form.status, (status) => statuses.push(`became ${status}`), { flush: "sync" });
    form.values.title = "Two";
    const second = form.submit();
    form.values.title = "Three";
    expect(form.submit()).toBe(second);
    form.values.note = "Not submitted";
    held.answer();
    expect([(await saving).id, (await second).title]).toEqual([1, "Three"]);
    expect([bodies().map(({ title }) => title), statuses]).toEqual([
      ["One", "Three"],
      ["pending", "became success", "success"],
    ]);
    expect([api.rows[0], form.values.note]).toEqual([invoice(1, { title: "Three" }), "Not submitted"]);
  });

  it("sends a new line with the id that the first save gave it", async () => {
    const shown = await editInvoice(options);
    const { api, form } = shown;
    form.rowsOf("lines").add({ title: "New", count: 1 });
    const { held } = await holdSave(shown);
    form.values.lines[2].count = 2;
    const second = form.submit();
    held.answer();
    await second;
    expect([api.rows[0].lines.slice(2), form.dirty.value]).toEqual([[line(101, { title: "New", count: 2 })], false]);
  });

  it("takes back the first change, if that is what it says", async () => {
    const shown = await editInvoice(options);
    const { held } = await holdSave(shown);
    shown.form.values.title = "Invoice 1";
    const second = shown.form.submit();
    held.answer();
    await second;
    expect(shown.api.rows[0]).toEqual(invoice(1));
  });

  it("shares the first promise when nothing has changed", async () => {
    const shown = await editInvoice(options);
    const { saving, held } = await holdSave(shown);
    expect(shown.form.submit()).toBe(saving);
    held.answer();
    await saving;
    expect(shown.bodies()).toHaveLength(1);
  });

  it.each([
    ["fails", ({ held }) => held.refuse(500), "error"],
    ["is cancelled", (_, form) => form.abort(), "idle"],
  ])("is not sent when the first %s", async (_, end, status) => {
    const shown = await editInvoice(options);
    const { form, bodies } = shown;
    const first = await holdSave(shown);
    form.values.title = "Two";
    const second = form.submit();
    end(first, form);
    expect([await second, form.status.value, form.values.title, bodies().length]).toEqual([
      undefined,
      status,
      "Two",
      1,
    ]);
  });

  it("does not say saved when its values are invalid", async () => {
    const shown = await editInvoice(options);
    const { form } = shown;
    const { held } = await holdSave(shown);
    form.values.title = "";
    const second = form.submit();
    held.answer();
    expect([await second, form.status.value, form.errors.value]).toEqual([undefined, "invalid", { title: REQUIRED }]);
  });

  it("goes to its own row when the form has gone on to the next", async () => {
    const shown = await editInvoice(options);
    const { api, id, item, form } = shown;
    const { held } = await holdSave(shown);
    form.values.note = "For the first";
    const second = form.submit();
    id.value = 2;
    await settled(item);
    held.answer();
    await second;
    expect(api.rows).toEqual([invoice(1, { title: "One", note: "For the first" }), invoice(2)]);
    expect([form.values.title, form.dirty.value]).toEqual(["Invoice 2", false]);
  });

  it.each([
    ["the form's", ({ form }) => form.reset()],
    ["the store's", ({ api, invoices }) => api.scope.run(() => resetStore(invoices))],
  ])("is dropped by %s reset", async (_, reset) => {
    const shown = await editInvoice(options);
    const { saving, held } = await holdSave(shown);
    shown.form.values.title = "Two";
    const second = shown.form.submit();
    reset(shown);
    held.answer();
    await Promise.all([saving, second]);
    expect(shown.bodies()).toHaveLength(1);
    expect(shown.form.submitting.value).toBe(false);
  });
});

describe("opening another row during a save", () => {
  async function openSecond(options) {
    const shown = await editInvoice(options);
    const first = await holdSave(shown);
    shown.id.value = 2;
    await settled(shown.item);
    shown.form.values.note = "Typed";
    return { ...shown, ...first };
  }

  it("shows that row with my typing, whatever onSuccess resets", async () => {
    const { form, saving, held } = await openSecond({ onSuccess: () => form.reset() });
    held.answer();
    await saving;
    expect([form.values.title, form.values.note, form.status.value]).toEqual(["Invoice 2", "Typed", "idle"]);
  });

  it("can save it at once", async () => {
    const { api, form } = await openSecond();
    await form.submit();
    expect(api.rows[1].note).toBe("Typed");
  });

  it("tells that the first save has failed, and blames no field of the second row", async () => {
    const { form, saving, held } = await openSecond();
    held.refuse(422, { title: ["Taken."] });
    await saving;
    expect(form.errors.value).toEqual({ $form: "Your changes to the previous item could not be saved." });
  });
});

it("tells of a failed save though I have typed on since the submit", async () => {
  const shown = await editInvoice();
  const { saving, held } = await holdSave(shown);
  shown.form.values.title = "Typed on";
  held.refuse(500);
  await saving;
  expect(shown.form.errors.value).toEqual({ $form: NOT_SAVED });
});

describe("a reset", () => {
  const fields = { title: z.string(), note: z.string() };

  it.each([
    ["at once", (reset) => reset()],
    ["after a wait", (reset) => new Promise(setImmediate).then(() => reset())],
  ])("that onSuccess calls %s keeps what was typed since the submit", async (_, call) => {
    const shown = await createForm(fields, { onSuccess: () => call(shown.form.reset) });
    const { form } = shown;
    form.values.note = "Saved";
    const { saving, held } = await holdSave(shown);
    form.values.title = "Next";
    held.answer();
    await saving;
    expect([form.values, form.dirty.value]).toEqual([{ title: "Next", note: "" }, true]);
    form.reset();
    expect(form.values).toEqual({ title: "", note: "" });
  });

  it("during a create begins a new row, which the reply leaves alone and a submit saves", async () => {
    const shown = await createForm(fields, { onSuccess: () => shown.form.reset() });
    const { api, form } = shown;
    const { saving, held } = await holdSave(shown);
    form.reset();
    form.values.title = "Another";
    held.answer();
    await saving;
    expect(form.values.title).toBe("Another");
    await form.submit();
    expect(api.rows.map(({ title }) => title)).toEqual(["One", "Another"]);
  });
});

describe("a PATCH", () => {
  const fields = { title: z.string(), kind: z.string(), note: z.string().nullable() };
  const row = { title: "Old", kind: "sale", note: null };

  it("sends the fields of alwaysSend with a change, and nothing without one", async () => {
    const { api, form, sent } = await editForm(fields, row, { alwaysSend: ["kind"] });
    await form.submit();
    expect([form.status.value, api.takeLog()]).toEqual(["unchanged", []]);
    form.values.title = "New";
    await form.submit();
    expect(sent()).toEqual({ title: "New", kind: "sale" });
  });

  it("refuses a name in alwaysSend that is no field", async () => {
    vi.spyOn(console, "warn").mockImplementation(() => {});
    await expect(editForm(fields, row, { alwaysSend: ["knid"] })).rejects.toThrow(
      /things.update: alwaysSend names "knid"/,
    );
  });

  it("shows the refusal of a required field that it did not send for the whole form too", async () => {
    const update = z.object({ title: z.string().optional(), kind: z.string() });
    const shown = await editForm(fields, row, {}, { input: { update } });
    shown.form.values.title = "New";
    expect(await refuse(shown, { kind: ["Required."] })).toEqual({ kind: "Required.", $form: "kind: Required." });
  });

  it("sends what the route's body adds", async () => {
    const { form, sent } = await editForm(fields, row, {}, { routes: { update: { body: { kind: "web" } } } });
    form.values.title = "New";
    await form.submit();
    expect(sent()).toEqual({ title: "New", kind: "web" });
  });

  it("checks the fields that it sends, and no others", async () => {
    const update = z.object({ title: z.string().min(2), note: z.string(), owner: z.number() }).partial();
    const owner = z.object({ id: z.number() });
    const { form, sent } = await editForm(
      { ...fields, owner },
      { ...row, owner: { id: 1 } },
      {},
      { input: { update } },
    );
    form.values.title = "N";
    expect(Object.keys(form.errors.value)).toEqual(["title"]);
    form.values.title = "New";
    await form.submit();
    expect(sent()).toEqual({ title: "New" });
  });

  it("holds a rule between two fields when one is changed, and not when neither is", async () => {
    const range = { from: z.number(), to: z.number(), title: z.string() };
    const update = z.object(range).refine(({ from, to }) => from < to, { path: ["to"], message: "Too early." });
    const { api, item, form } = await editForm(range, { from: 1, to: 2, title: "" }, {}, { input: { update } });
    form.values.from = 3;
    await form.submit();
    expect(form.errors.value).toEqual({ to: "Too early." });
    api.rows[0].from = 3;
    await item.refresh();
    form.values.title = "New";
    await form.submit();
    expect(form.status.value).toBe("success");
  });
});

describe("errorMessage", () => {
  async function messageFor(status, body, config = {}) {
    const { api, things } = await createForm({ title: z.string() });
    api.scope.run(() => configureStores({ form: config }));
    api.hold();
    const failing = api.scope.run(() => things.action.delete({ params: { id: 1 } })).catch((error) => error);
    (await api.next()).refuse(status, body);
    const error = await failing;
    return api.scope.run(() => errorMessage(error));
  }

  it.each([
    [409, { detail: "A paid invoice cannot be deleted." }, "A paid invoice cannot be deleted."],
    [422, { errors: { total: ["Must be positive."] } }, "total: Must be positive."],
    [400, { message: "TypeError: x is undefined" }, NOT_SAVED],
    [500, { message: "Disk full." }, NOT_SAVED],
  ])("gives a visitor's sentence for a %i", async (status, body, sentence) => {
    expect(await messageFor(status, body)).toBe(sentence);
  });

  it("speaks as the app has configured its forms", async () => {
    expect(await messageFor(500, {}, { messages: { notSaved: "Nein" } })).toBe("Nein");
    expect(await messageFor(400, { why: "Zu" }, { mapErrors: ({ why }) => ({ $form: why }) })).toBe("Zu");
  });

  it.each([null, undefined, "text", new Error("secret")])("gives the plain sentence for %s", async (thrown) => {
    const { api } = await createForm({});
    expect(api.scope.run(() => errorMessage(thrown))).toBe(NOT_SAVED);
  });
});
