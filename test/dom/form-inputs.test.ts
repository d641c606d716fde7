import { createStore, dateText, ModelManyMode, shape, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { nextTick } from "vue";
import { z } from "zod";
import { createForm, editForm, REQUIRED } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen } from "../support/screen";

const EMPTIES = ["", undefined, NaN, null];
const CANNOT_CLEAR = "This field cannot be emptied.";
const cents = z.codec(z.int(), z.number(), { decode: (value) => value / 100, encode: (value) => value * 100 });

describe.each([
  ["a number", z.number(), 5],
  ["a coerced number", z.coerce.number(), 5],
  ["a codec", cents, 500],
  ["a choice", z.enum(["a", "b"]), "a"],
  ["a date", z.date(), "2027-01-01T00:00:00.000Z"],
  ["an email address", z.email(), "a@example.com"],
  ["a text that may not be empty", z.string().min(1), "a"],
])("%s that is emptied", (_, field, value) => {
  it.each(EMPTIES)("with %s is sent as null where the field is nullable", async (empty) => {
    const { form, sent } = await editForm({ value: field.nullable() }, { value });
    form.values.value = empty;
    await form.submit();
    expect([sent(), form.values.value, form.dirty.value]).toEqual([{ value: null }, null, false]);
  });

  it.each(EMPTIES)("with %s is required where the field is", async (empty) => {
    const { api, form } = await editForm({ value: field }, { value });
    form.values.value = empty;
    await form.submit();
    expect([form.errors.value, form.status.value, api.takeLog()]).toEqual([{ value: REQUIRED }, "invalid", []]);
  });

  it("is an error in a PATCH where the field is only optional", async () => {
    const { api, form } = await editForm({ value: field.optional() }, { value });
    form.values.value = "";
    await form.submit();
    expect([form.errors.value, api.takeLog()]).toEqual([{ value: CANNOT_CLEAR }, []]);
  });

  it.each([
    ["replace", {}],
    ["update", { routes: { update: { method: "PUT" } } }],
  ])("is left out of the PUT of %s where the field is only optional", async (action, options) => {
    const fields = { value: field.optional().meta({ alias: "the_value" }), other: z.number() };
    const { api, item, form } = await editForm(fields, { the_value: value, other: 1 }, { action }, options);
    form.values.value = "";
    await form.submit();
    await nextTick();
    expect([api.rows, item.row.value]).toEqual([[{ id: 1, other: 1 }], { id: 1, other: 1 }]);
    expect([form.status.value, form.values.value, form.dirty.value]).toEqual(["success", undefined, false]);
  });

  it("is left out of a create where the field is only optional", async () => {
    const { form, sent } = await createForm({ value: field.optional() });
    form.values.value = "";
    await form.submit();
    expect(sent()).toEqual({});
  });
});

describe("an emptied input", () => {
  it.each([z.string(), z.number(), z.date()])("leaves the form clean when its field was null", async (field) => {
    const { api, item, form } = await editForm({ value: field.nullable() }, { value: null });
    form.values.value = "1";
    form.values.value = "";
    expect([form.dirty.value, form.valid.value, form.errors.value]).toEqual([false, true, {}]);
    api.rows[0].value = field.type === "number" ? 3 : "2027-01-01";
    await item.refresh();
    expect(form.values.value).toEqual(item.row.value.value);
  });

  it("stays a text in a field that allows an empty one", async () => {
    const fields = { a: z.string(), b: z.string().nullable(), c: z.string().optional() };
    const { form, sent } = await editForm(fields, { a: "a", b: "b", c: "c" });
    Object.assign(form.values, { a: "", b: "", c: "" });
    await form.submit();
    expect(sent()).toEqual({ a: "", b: "", c: "" });
  });

  it("gets the schema's own message", async () => {
    const fields = { title: z.string().min(1, "Give a title."), price: z.number("Give a price.") };
    const { form } = await editForm(fields, { title: "A", price: 1 });
    Object.assign(form.values, { title: "", price: "" });
    expect(form.errors.value).toEqual({ title: "Give a title.", price: "Give a price." });
  });

  it("is read the same way in objects, rows and members of a union", async () => {
    const inner = { count: z.number().nullable(), note: z.string().nullable() };
    const fields = {
      box: z.object(inner),
      lines: z.array(z.object({ ...inner, size: z.number().optional() })),
      pay: z.discriminatedUnion("by", [
        z.object({ by: z.literal("cash") }),
        z.object({ by: z.literal("card"), ...inner }),
      ]),
    };
    const full = { count: 1, note: null };
    const { form, sent } = await editForm(fields, {
      box: full,
      lines: [{ ...full, size: 2 }],
      pay: { by: "card", ...full },
    });
    const { box, lines, pay } = form.values;
    for (const part of [box, lines[0], pay]) Object.assign(part, { count: "", note: "" });
    lines[0].size = "";
    await form.submit();
    const empty = { count: null, note: null };
    expect(sent()).toEqual({ box: empty, lines: [empty], pay: { by: "card", ...empty } });
  });

  it("is an error in an optional field of an object, which a PATCH may merge", async () => {
    const { form } = await editForm({ box: z.object({ size: z.number().optional() }) }, { box: { size: 1 } });
    form.values.box.size = "";
    expect(form.errors.value).toEqual({ "box.size": CANNOT_CLEAR });
  });

  it("goes by the model's shape in an action without input", async () => {
    const api = await restApi([{ id: 1, price: 1, stock: 1 }]);
    const store = createStore({
      name: "plain",
      model: ({ many }) => ({ list: many(shape({ id: z.number(), price: z.number(), stock: z.number().nullable() })) }),
      action: ({ api }) => ({ update: api.patch({ url: "/things/:id" }, { model: "list", mode: ModelManyMode.ADD }) }),
    });
    const form = onScreen(api.scope, () => useStoreForm(store, "update", { initial: api.rows[0], params: { id: 1 } }));
    Object.assign(form.values, { price: undefined, stock: "" });
    await form.submit();
    expect([form.errors.value, api.requests]).toEqual([{ price: CANNOT_CLEAR }, []]);
    form.values.price = 1;
    await form.submit();
    expect(api.requests[0].body).toEqual({ stock: null });
  });
});

it("reads the text of a select or a radio as its field's type, and a number input as a text field's", async () => {
  const fields = {
    a: z.number(),
    b: z.boolean(),
    c: z.literal([1, 2]),
    d: z.bigint(),
    e: z.string(),
    f: z.array(z.int()),
  };
  const { form, sent } = await createForm(fields);
  Object.assign(form.values, { a: "-1.5", b: "false", c: "2", d: "9007199254740993", e: 12.5, f: ["3"] });
  await form.submit();
  expect(sent()).toEqual({ a: -1.5, b: false, c: 2, d: "9007199254740993", e: "12.5", f: [3] });
});

it.each([" ", "1,5", "abc"])("refuses %j in a number field", async (text) => {
  const { form } = await createForm({ count: z.number() });
  form.values.count = text;
  expect(form.errors.value).toEqual({ count: "This is not valid." });
});

describe("a new form", () => {
  const fields = {
    title: z.string().min(1),
    authorId: z.number(),
    level: z.enum(["low", "high"]),
    due: z.date(),
    stay: z.object({ from: z.date(), nights: z.number().default(1) }),
    urgent: z.boolean(),
    tags: z.array(z.string()),
  };

  it("never sends a date that nobody chose", async () => {
    const { api, form } = await createForm(fields, { initial: { title: "A" } });
    await form.submit();
    expect([form.errors.value, api.requests]).toEqual([{ due: REQUIRED, "stay.from": REQUIRED }, []]);
  });

  it("never sends a range of dates that nobody chose", async () => {
    const { form } = await createForm({ range: z.tuple([z.date(), z.date()]) });
    await form.submit();
    expect(form.errors.value).toEqual({ "range.0": REQUIRED, "range.1": REQUIRED });
  });

  it("never sends the date of a shape's defaults either", async () => {
    const { form } = await createForm(fields, { initial: { ...shape(fields).defaults(), title: "A" } });
    await form.submit();
    expect(form.errors.value).toEqual({ due: REQUIRED, "stay.from": REQUIRED });
  });

  it("starts empty under blank, and asks for a select that was left alone", async () => {
    const { form } = await createForm(fields, { blank: true });
    expect([form.values, form.errors.value]).toEqual([{ title: "", stay: { nights: 1 }, urgent: false, tags: [] }, {}]);
    await form.submit();
    expect(Object.keys(form.errors.value)).toEqual(["title", "authorId", "level", "due", "stay.from"]);
    expect(new Set(Object.values(form.errors.value))).toEqual(new Set([REQUIRED]));
  });
});

describe.each([
  ["America/Los_Angeles", "2027-02-28T16:00", "2027-03-04T18:30:00.000Z"],
  ["Asia/Kolkata", "2027-03-01T05:30", "2027-03-04T05:00:00.000Z"],
])("a date field in %s", (zone, localMidnight, instant) => {
  async function showDates() {
    vi.stubEnv("TZ", zone);
    onTestFinished(() => void vi.unstubAllEnvs());
    const fields = { day: z.date().meta({ format: "date" }).nullable(), at: z.date() };
    return editForm(fields, { day: "2027-03-01", at: "2027-03-01T00:00:30.500Z" });
  }

  it("shows its day in a date input, and its local time in a datetime input", async () => {
    const { form } = await showDates();
    expect([dateText(form.values).day, dateText(form.values, "datetime-local").at]).toEqual([
      "2027-03-01",
      localMidnight,
    ]);
    expect(form.dirty.value).toBe(false);
  });

  it("saves the day and the local time that were entered", async () => {
    const { form, sent } = await showDates();
    dateText(form.values).day = "2027-03-04";
    dateText(form.values, "datetime-local").at = "2027-03-04T10:30";
    await form.submit();
    expect([sent(), form.values.at]).toEqual([{ day: "2027-03-04", at: instant }, new Date(instant)]);
  });

  it("is clean when its day is entered again, and refuses a day that does not exist", async () => {
    const { form } = await showDates();
    form.values.day = "2027-03-01";
    expect(form.dirty.value).toBe(false);
    form.values.day = "2027-02-30";
    expect(form.errors.value).toEqual({ day: "This is not valid." });
  });
});
