import { describe, expect, it } from "vitest";
import { z } from "zod";
import { editForm } from "../support/forms";
import { editInvoice, invoice, line } from "../support/invoices";
import { settled } from "../support/screen";

describe.each([
  ["a PATCH", {}],
  ["a PUT", { action: "replace" }],
  ["an update by PUT", { resource: { routes: { update: { method: "PUT" } } } }],
  ["an optimistic PATCH", { resource: { optimistic: true } }],
])("in %s", (_, options) => {
  it("saves my edit of a line beside the line that someone has added", async () => {
    const { api, form, theyEdit } = await editInvoice(options);
    form.values.lines[0].count = 2;
    form.values.address.city = "Faro";
    await theyEdit((row) => {
      row.lines.push(line(3));
      row.lines[0].title = "Theirs";
      row.address.zip = "8000";
    });
    await form.submit();
    const lines = [line(1, { count: 2, title: "Theirs" }), line(2), line(3)];
    expect(api.rows[0]).toEqual(invoice(1, { lines, address: { city: "Faro", zip: "8000" } }));
    expect([form.conflicts.value, form.dirty.value]).toEqual([[], false]);
  });

  it("names a value that both have changed, keeps mine, and saves it", async () => {
    const { api, form, theyEdit } = await editInvoice(options);
    form.values.lines[0].count = "2";
    await theyEdit((row) => (row.lines[0].count = 5));
    expect(form.conflicts.value).toEqual([{ path: "lines.0.count", base: 1, mine: 2, theirs: 5 }]);
    expect([form.values.lines[0].count, form.errors.value]).toEqual(["2", {}]);
    await form.submit();
    expect([api.rows[0].lines[0].count, form.conflicts.value]).toEqual([2, []]);
  });

  it("adds a line once, though I type in it before the reply gives its id", async () => {
    const { api, form } = await editInvoice(options);
    const { add, key } = form.rowsOf("lines");
    add({ title: "New", count: 1 });
    add({ title: "Newer", count: 1 });
    const keys = form.values.lines.map(key);
    const saving = form.submit();
    form.values.lines[2].title = "Typed on";
    await saving;
    await form.submit();
    expect(api.rows[0].lines.slice(2)).toEqual([line(101, { title: "Typed on" }), line(102, { title: "Newer" })]);
    expect([form.values.lines.map(key), form.conflicts.value]).toEqual([keys, []]);
  });
});

it("loads the id of a new line where the reply has no row", async () => {
  const item = (row, { method }) => (method === "GET" ? row : undefined);
  const { api, form } = await editInvoice({ server: { item } });
  form.rowsOf("lines").add({ title: "New", count: 1 });
  await form.submit();
  form.values.lines[2].count = 2;
  await form.submit();
  expect(api.rows[0].lines[2]).toEqual(line(101, { title: "New", count: 2 }));
  expect(api.takeLog()).toEqual(["PATCH /invoices/1", "GET /invoices/1", "PATCH /invoices/1"]);
});

it("follows a server that gives every line a new id with each save", async () => {
  const save = (row) => ({ ...row, lines: row.lines.map((item) => ({ ...item, id: item.id + 10 })) });
  const { form } = await editInvoice({ server: { save } });
  form.values.lines[0].count = 2;
  const saving = form.submit();
  form.values.lines[1].count = 3;
  await saving;
  expect(form.values.lines).toEqual([line(1, { id: 11, count: 2 }), line(2, { id: 12, count: 3 })]);
});

it("takes a save whose reply was lost for my own, and not for someone else's", async () => {
  const { api, form, theyEdit } = await editInvoice();
  form.values.title = "One";
  form.rowsOf("lines").add({ title: "New", count: 1 });
  api.hold(/PATCH/);
  const saving = form.submit();
  const held = await api.next();
  held.apply();
  held.refuse(504);
  await saving;
  form.values.title = "One more";
  form.values.lines[2].count = 2;
  await theyEdit(() => {});
  expect([form.conflicts.value, form.values.lines.slice(2)]).toEqual([[], [line(101, { title: "New", count: 2 })]]);
});

it("takes back a change whose reply was lost", async () => {
  const { api, form } = await editInvoice();
  form.values.title = "One";
  api.hold(/PATCH/);
  const saving = form.submit();
  const held = await api.next();
  api.hold(false);
  held.apply();
  held.refuse(504);
  await saving;
  form.values.title = "Invoice 1";
  await form.submit();
  expect([api.rows[0].title, form.status.value]).toEqual(["Invoice 1", "success"]);
});

describe("a conflict", () => {
  async function inConflict() {
    const shown = await editInvoice();
    Object.assign(shown.form.values, { title: "Mine", note: "My note" });
    shown.form.values.lines[1].count = 2;
    await shown.theyEdit((row) => {
      row.title = "Theirs";
      row.lines[1].count = 5;
    });
    return shown;
  }
  const pathsOf = (form) => form.conflicts.value.map(({ path }) => path);

  it("is resolved alone, or with those under a path, or with all", async () => {
    const { form } = await inConflict();
    form.resolve("theirs", "lines");
    expect([pathsOf(form), form.values.lines[1].count]).toEqual([["title"], 5]);
    form.resolve("theirs", "note");
    form.resolve("mine");
    expect([pathsOf(form), form.values.title, form.values.note]).toEqual([[], "Mine", "My note"]);
  });

  it("lasts through refreshes and typing, with the value that the edit began on", async () => {
    const { form, theyEdit } = await inConflict();
    form.values.title = "Invoice 1";
    await theyEdit((row) => (row.title = "Theirs again"));
    expect(form.conflicts.value[0]).toEqual({
      path: "title",
      base: "Invoice 1",
      mine: "Invoice 1",
      theirs: "Theirs again",
    });
  });

  it("ends when I type their value, or they take theirs back", async () => {
    const { form, theyEdit } = await inConflict();
    form.values.title = "Theirs";
    await theyEdit((row) => (row.lines[1].count = 1));
    expect([pathsOf(form), form.values.lines[1].count]).toEqual([[], 2]);
  });

  it("comes again when they change the value after I have kept mine", async () => {
    const { form, theyEdit } = await inConflict();
    form.resolve("mine");
    await theyEdit((row) => (row.title = "Third"));
    expect(form.conflicts.value).toEqual([{ path: "title", base: "Theirs", mine: "Mine", theirs: "Third" }]);
  });

  it("follows its line, and goes with a reset", async () => {
    const { form } = await inConflict();
    form.rowsOf("lines").move(1, 0);
    expect(pathsOf(form)).toEqual(["title", "lines.0.count"]);
    form.reset();
    expect([pathsOf(form), form.values.title]).toEqual([[], "Theirs"]);
  });

  it("refuses a side that is none", async () => {
    const { form } = await inConflict();
    expect(() => form.resolve("title")).toThrow(/invoices.update: resolve takes "mine" or "theirs"/);
  });
});

it.each([
  ["mine", [line(1, { count: 2 })]],
  ["theirs", [line(2, { count: 5 })]],
])("names a line that one has edited and the other removed, and can keep %s", async (side, lines) => {
  const { form, theyEdit } = await editInvoice();
  form.values.lines = [line(1, { count: 2 })];
  await theyEdit((row) => (row.lines = [line(2, { count: 5 })]));
  expect(form.conflicts.value).toEqual([
    { path: "lines.0", base: line(1), mine: line(1, { count: 2 }), theirs: undefined },
    { path: "lines.1", base: line(2), mine: undefined, theirs: line(2, { count: 5 }) },
  ]);
  form.resolve(side);
  expect([form.values.lines, form.conflicts.value]).toEqual([lines, []]);
});

it("takes a list without identifiers as one value", async () => {
  const { form, theyEdit } = await editInvoice();
  form.values.tags.push("mine");
  await theyEdit((row) => row.tags.push("theirs"));
  expect(form.conflicts.value).toEqual([{ path: "tags", base: ["a"], mine: ["a", "mine"], theirs: ["a", "theirs"] }]);
});

it("keeps a row's key and half-typed text when lines come in above it", async () => {
  const { form, theyEdit } = await editInvoice();
  const { key } = form.rowsOf("lines");
  const second = key(form.values.lines[1]);
  form.values.lines[1].count = "";
  await theyEdit((row) => row.lines.unshift(line(3)));
  expect([key(form.values.lines[2]), form.values.lines[2].count]).toEqual([second, ""]);
});

describe("by the shape", () => {
  async function merged(field, base, mine, theirs) {
    const { api, item, form } = await editForm({ value: field }, { value: base });
    form.values.value = mine;
    api.rows[0].value = theirs;
    await item.refresh();
    await settled(item);
    return [form.values.value, form.conflicts.value.map(({ path }) => path)];
  }

  it("matches items by the field that is marked as their identifier", async () => {
    const field = z.array(z.object({ sku: z.string().meta({ identifier: true }), count: z.number() }));
    const [a, b] = [
      { sku: "a", count: 1 },
      { sku: "b", count: 1 },
    ];
    expect(await merged(field, [a], [{ ...a, count: 2 }], [b, a])).toEqual([[b, { ...a, count: 2 }], []]);
  });

  it("never mixes two owners, nor two members of a union", async () => {
    const owner = z.object({ id: z.number(), name: z.string() });
    const mine = { id: 2, name: "Ann" };
    expect(await merged(owner, { id: 1, name: "Ann" }, mine, { id: 1, name: "Anna" })).toEqual([mine, ["value"]]);
    const pay = z.discriminatedUnion("by", [
      z.object({ by: z.literal("card"), fee: z.number() }),
      z.object({ by: z.literal("cash"), fee: z.number() }),
    ]);
    const cash = { by: "cash", fee: 1 };
    expect(await merged(pay, { by: "card", fee: 1 }, cash, { by: "card", fee: 2 })).toEqual([cash, ["value"]]);
  });

  it("sees no edit in a field that the server sets", async () => {
    const field = z.array(z.object({ id: z.number(), seen: z.number().meta({ readonly: true }) }));
    expect(await merged(field, [{ id: 1, seen: 1 }], [], [{ id: 1, seen: 2 }])).toEqual([[], []]);
  });

  it("merges a record by key", async () => {
    const field = z.record(z.string(), z.number());
    expect(await merged(field, { a: 1, b: 1 }, { a: 2 }, { a: 1, b: 1, c: 3 })).toEqual([{ a: 2, c: 3 }, []]);
  });

  it("leaves alone an object that the app has put in", async () => {
    const mine = Object.freeze({ a: 2, b: 1 });
    const field = z.object({ a: z.number(), b: z.number() });
    expect(await merged(field, { a: 1, b: 1 }, mine, { a: 1, b: 3 })).toEqual([{ a: 2, b: 3 }, []]);
  });
});
