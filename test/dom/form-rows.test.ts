import { expect, it } from "vitest";
import { nextTick } from "vue";
import { z } from "zod";
import { createForm, editForm, refuse, REQUIRED } from "../support/forms";

const line = z.object({ title: z.string(), count: z.number().min(1, "Too few."), note: z.string().nullable() });
const fields = { lines: z.array(line), tags: z.array(z.string()) };
const lineOf = (title, more = {}) => ({ title, count: 1, note: null, ...more });
const initial = { lines: [lineOf("A"), lineOf("A"), lineOf("C")], tags: ["x", "y"] };

async function refusedAt(path) {
  const shown = await createForm(fields, { initial });
  expect(await refuse(shown, { errors: { [path]: ["Sold out."] } })).toEqual({ [path]: "Sold out." });
  return shown.form;
}

it.each([
  ["remove", (form) => form.rowsOf("lines").remove(0)],
  ["splice", (form) => form.values.lines.splice(0, 1)],
  ["filter", (form) => (form.values.lines = form.values.lines.filter((_, index) => index))],
])("drops the server's error with its row on %s, though the next row is equal", async (_, remove) => {
  const form = await refusedAt("lines.0.count");
  remove(form);
  expect(form.errors.value).toEqual({});
});

it.each([
  ["is moved", (form) => form.rowsOf("lines").move(1, 2), 2],
  ["loses the row above", (form) => form.values.lines.shift(), 0],
  ["gets a row above", (form) => form.values.lines.unshift(lineOf("New")), 2],
])("keeps the server's error at a row that %s, until that field is edited", async (_, change, index) => {
  const form = await refusedAt("lines.1.count");
  change(form);
  form.values.lines[index].title = "Other field";
  expect(form.errors.value).toEqual({ [`lines.${index}.count`]: "Sold out." });
  form.values.lines[index].count = 2;
  expect(form.errors.value).toEqual({});
});

it("keeps the server's error at a plain value that moves", async () => {
  const form = await refusedAt("tags.1");
  form.values.tags.shift();
  expect(form.errors.value).toEqual({ "tags.0": "Sold out." });
});

it("finds the row of an error when the rows were moved during the save", async () => {
  const { api, form } = await createForm(fields, { initial });
  api.hold();
  const saving = form.submit();
  const held = await api.next();
  form.values.lines.reverse();
  held.refuse(422, { lines: [{ count: ["Sold out."] }, {}, {}] });
  await saving;
  expect(form.errors.value).toEqual({ "lines.2.count": "Sold out." });
});

it("follows a row in a list that is in a row", async () => {
  const days = [{ lines: [lineOf("A")] }, { lines: [lineOf("B"), lineOf("C")] }];
  const shown = await createForm({ days: z.array(z.object({ lines: z.array(line) })) }, { initial: { days } });
  const { form } = shown;
  await refuse(shown, { errors: { "days.1.lines.1.title": ["No."] } });
  form.rowsOf("days.1.lines").remove(0);
  form.rowsOf("days").move(1, 0);
  expect(form.errors.value).toEqual({ "days.0.lines.0.title": "No." });
});

it("does not take a move for an edit of a row's fields", async () => {
  const { form } = await createForm(fields, { initial: { lines: [lineOf("A"), lineOf("B", { count: 0 })] } });
  form.values.lines.reverse();
  expect([form.errors.value, form.dirty.value]).toEqual([{}, true]);
  form.values.lines[0].count = -1;
  expect(form.errors.value).toEqual({ "lines.0.count": "Too few." });
});

it("reads an emptied text by what its own row had", async () => {
  const { form, sent } = await editForm(fields, { lines: [lineOf("A"), lineOf("B", { note: "Note" })], tags: [] });
  form.rowsOf("lines").move(0, 1);
  for (const row of form.values.lines) row.note = "";
  await form.submit();
  expect(sent()).toEqual({ lines: [lineOf("B", { note: "" }), lineOf("A")] });
});

it("adds a row that starts as a new form does, and shows its errors on submit", async () => {
  const { form } = await createForm({ lines: z.array(line).optional() }, { blank: true });
  form.rowsOf("lines").add({ title: "New" });
  expect([form.values.lines, form.errors.value]).toEqual([[{ title: "New", note: null }], {}]);
  await form.submit();
  expect(form.errors.value).toEqual({ "lines.0.count": REQUIRED });
});

it("keeps each row's key through a move, a save and a refresh", async () => {
  const { api, item, form } = await editForm(fields, initial);
  const { key, move } = form.rowsOf("lines");
  const [first, second, third] = form.values.lines.map(key);
  expect(new Set([first, second, third]).size).toBe(3);
  move(2, 0);
  form.values.lines[0].count = "4";
  await form.submit();
  api.rows[0].lines[1].title = "Theirs";
  await item.refresh();
  await nextTick();
  expect(form.values.lines).toEqual([lineOf("C", { count: 4 }), lineOf("Theirs"), lineOf("A")]);
  expect(form.values.lines.map(key)).toEqual([third, first, second]);
});
