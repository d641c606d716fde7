import { useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { nextTick, ref } from "vue";
import { z } from "zod";
import { createForm, editForm, REQUIRED, resourceOf } from "../support/forms";
import { restApi } from "../support/rest";
import { show } from "../support/screen";

describe("a number input", () => {
  async function showInputs(field) {
    const api = await restApi([]);
    const things = resourceOf({ lines: z.array(z.object({ amount: field })) });
    let form;
    const { element } = show(api.scope, {
      template: `<div><input v-for="line in values.lines" v-model="line.amount" type="number" /></div>`,
      setup() {
        form = useStoreForm(things, "create", { initial: { lines: [{}, {}] } });
        return { values: form.values };
      },
    });
    async function type(index, text) {
      const input = element.querySelectorAll("input")[index];
      for (let length = 1; length <= text.length; length++) {
        input.value = text.slice(0, length);
        input.dispatchEvent(new window.Event("input", { bubbles: true }));
        await nextTick();
      }
      input.dispatchEvent(new window.Event("change", { bubbles: true }));
      await nextTick();
      expect(input.value).toBe(text);
    }
    const submit = async () => (await form.submit(), api.requests[0].body.lines.map(({ amount }) => amount));
    return { type, submit };
  }

  it.each([
    [z.string(), "9876543210.123456789", "9876543210.123456788"],
    [z.string().nullable(), "0.00000025", "12.50"],
    [z.bigint(), "9007199254740993", "9007199254740992"],
    [z.bigint(), "1000000000000000000000001", "7"],
  ])("gives a decimal text or a bigint the digits that were typed (%#)", async (field, first, second) => {
    const { type, submit } = await showInputs(field);
    await type(0, first);
    await type(1, second);
    expect(await submit()).toEqual([first, second]);
  });

  it("gives a number field a number", async () => {
    const { type, submit } = await showInputs(z.number());
    await type(0, "12.5");
    await type(1, "3");
    expect(await submit()).toEqual([12.5, 3]);
  });
});

it("reads an emptied field of any type as null, unless it had a text", async () => {
  const { form, sent } = await editForm({ count: z.unknown(), note: z.any() }, { count: 5, note: "Old" });
  Object.assign(form.values, { count: "", note: "" });
  await form.submit();
  expect(sent()).toEqual({ count: null, note: "" });
});

it("sends null for an emptied field of any type that held a date as text", async () => {
  const { form, sent } = await editForm({ due: z.unknown() }, { due: "2027-01-02T03:04:05.000Z" });
  form.values.due = "";
  await form.submit();
  expect(sent()).toEqual({ due: null });
});

it("spells a number in a text field without an exponent", async () => {
  const { form, sent } = await createForm({ small: z.string(), large: z.string(), whole: z.bigint() });
  Object.assign(form.values, { small: -2.5e-7, large: 1.5e21, whole: 1e21 });
  await form.submit();
  expect(sent()).toEqual({ small: "-0.00000025", large: "1500000000000000000000", whole: "1000000000000000000000" });
});

describe.each([
  ["America/Denver", 19],
  ["Asia/Tokyo", 0],
])("a date picker in %s", (zone, hour) => {
  const fields = { day: z.date().meta({ format: "date" }), at: z.date() };
  const row = { day: "2027-01-01T23:30:00.000Z", at: "2027-01-01T00:00:00.000Z" };
  function picked() {
    vi.stubEnv("TZ", zone);
    onTestFinished(() => void vi.unstubAllEnvs());
    return new Date(2027, 2, 3, hour, 30);
  }

  it("saves the local day, and leaves an instant as it is", async () => {
    const date = picked();
    const { form, sent } = await editForm(fields, row);
    Object.assign(form.values, { day: date, at: date });
    await form.submit();
    expect(sent()).toEqual({ day: "2027-03-03", at: date.toISOString() });
  });

  it("does not move a day that the server gave, one at midnight UTC, or that of a plain call", async () => {
    const date = picked();
    const { api, things, form, sent } = await editForm(fields, row, { action: "replace" });
    await form.submit();
    expect(sent().day).toBe("2027-01-01");
    form.values.day = new Date("2027-03-03");
    await form.submit();
    expect(sent().day).toBe("2027-03-03");
    await api.scope.run(() => things.action.update({ params: { id: 1 }, body: { day: date } }));
    expect(sent().day).toBe(date.toISOString().slice(0, 10));
  });
});

describe("a field's error", () => {
  const line = z.object({ title: z.string().min(1, "Give a title."), count: z.number() });
  const lines = [{ title: "", count: 1 }, { title: "B" }];

  it.each([
    ["min", z.array(line).min(1)],
    ["refine", z.array(line).refine((all) => all.every(({ count }) => count.toFixed()))],
    ["a wrapper's refine", z.array(line).nullable().refine(Boolean)],
  ])("shows beside a missing value, under a list with %s", async (_, field) => {
    const { form } = await createForm({ lines: field }, { initial: { lines } });
    await form.submit();
    expect(form.errors.value).toEqual({ "lines.0.title": "Give a title.", "lines.1.count": REQUIRED });
  });

  it("shows beside those of the list and of the whole body", async () => {
    const field = z.array(line).min(2, "Add a line.");
    const create = z.object({ lines: field }).refine(() => false, "Closed.");
    const { form } = await createForm({ lines: field }, { initial: { lines: [lines[0]] } }, { input: { create } });
    await form.submit();
    expect(form.errors.value).toEqual({ "lines.0.title": "Give a title.", lines: "Add a line.", $form: "Closed." });
  });
});

describe("a keystroke", () => {
  it("checks its own row and no other, and leaves errors the same object", async () => {
    const check = vi.fn(() => true);
    const lines = Array.from({ length: 50 }, (_, index) => ({ title: `Line ${index}` }));
    const { form } = await editForm(
      { lines: z.array(z.object({ title: z.string().refine(check) })).min(1) },
      { lines },
    );
    form.values.lines[0].title = "First";
    const errors = form.errors.value;
    check.mockClear();
    form.values.lines[7].title = "Typed";
    expect(form.errors.value).toBe(errors);
    expect(check.mock.calls).toEqual([["Typed"]]);
  });

  it("is not needed for a row to follow a rule that has changed", async () => {
    const most = ref(5);
    const row = z.object({ count: z.number().refine((count) => count <= most.value) });
    const { form } = await createForm({ lines: z.array(row) }, { initial: { lines: [{ count: 4 }] } });
    expect(form.valid.value).toBe(true);
    most.value = 3;
    expect(form.valid.value).toBe(false);
  });
});
