import { createResource, errorMessage, locking, realtime, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { invoice, invoiceShape, line } from "../support/invoices";
import { editLocked, KINDS, lockedInvoices, lockingApi } from "../support/locking";
import { onScreen } from "../support/screen";

const params = { id: 1 };
const failureOf = (call) =>
  call.then(
    () => expect.fail("It was saved."),
    (error) => error,
  );
const WRITES = {
  "a PATCH": {},
  "an optimistic PATCH": { optimistic: true },
  "a PUT": { action: "replace" },
  "an update by PUT": { routes: { update: { method: "PUT" } } },
};

describe.each(Object.keys(KINDS))("locking by %s", (kind) => {
  describe.each(Object.keys(WRITES))("a form for %s", (write) => {
    it("merges my edit with theirs, which the page had not heard of", async () => {
      const { api, item, form } = await editLocked(kind, WRITES[write]);
      form.values.lines[0].count = 2;
      form.rowsOf("lines").add({ title: "Mine", count: 1 });
      api.theyEdit((row) => Object.assign(row, { note: "Theirs", lines: [...row.lines, line(3)] }));
      await form.submit();
      const lines = [line(1, { count: 2 }), line(2), line(3), line(101, { title: "Mine" })];
      const saved = invoice(1, { note: "Theirs", lines, revision: 3 });
      expect([api.rows[0], item.row.value]).toEqual([saved, saved]);
      expect([form.status.value, form.dirty.value, form.values.lines, form.values.note]).toEqual([
        "success",
        false,
        lines,
        "Theirs",
      ]);
    });

    it.each([
      ["mine", 2],
      ["theirs", 5],
    ])("saves nothing until a conflict is resolved for %s", async (side, count) => {
      const { api, form } = await editLocked(kind, WRITES[write]);
      form.values.lines[0].count = 2;
      form.values.title = "Mine";
      api.theyEdit((row) => (row.lines[0].count = 5));
      for (const _ of [1, 2]) {
        await form.submit();
        expect([form.status.value, api.rows[0].revision, form.values.title]).toEqual(["invalid", 2, "Mine"]);
        expect(form.conflicts.value).toEqual([{ path: "lines.0.count", base: 1, mine: 2, theirs: 5 }]);
        expect(Object.keys(form.errors.value)).toEqual(["lines.0.count", "$form"]);
      }
      form.resolve(side);
      expect(form.errors.value).toEqual({});
      await form.submit();
      expect(api.rows[0]).toEqual(invoice(1, { title: "Mine", lines: [line(1, { count }), line(2)], revision: 3 }));
    });

    it("does not send the version that a refresh has brought over a conflict", async () => {
      const { api, item, form } = await editLocked(kind, WRITES[write]);
      form.values.title = "Mine";
      api.theyEdit((row) => (row.title = "Theirs"));
      await item.refresh();
      api.takeMethods();
      await form.submit();
      expect([form.status.value, api.takeMethods()]).toEqual(["invalid", []]);
    });
  });

  it("rejects a plain call with its conflicts, and shows their row", async () => {
    const { api, item, update } = await editLocked(kind, { optimistic: true });
    api.theyEdit((row) => (row.address.city = "Lisbon"));
    const error = await failureOf(update({ address: { city: "Faro", zip: "4000" } }));
    expect(error.conflicts).toEqual([{ path: "address.city", base: "Porto", mine: "Faro", theirs: "Lisbon" }]);
    expect(error.message).toContain('invoices.update: someone else has changed "address.city"');
    expect(api.scope.run(() => errorMessage(error))).toContain("Someone else");
    expect([api.rows[0].address.city, item.row.value.address.city]).toEqual(["Lisbon", "Lisbon"]);
  });

  describe.each([
    ["", {}],
    [", optimistic", { optimistic: true }],
    [", answered with nothing", { server: { reply: () => undefined } }],
    [", without merging", { merge: false }],
  ])("successive writes%s", (_, options) => {
    it("never conflict with each other", async () => {
      const { api, update, call } = await editLocked(kind, options);
      const lines = (title) => [line(1), { title, count: 1 }];
      await Promise.all([
        update({ title: "One ", lines: lines("New") }),
        update({ title: "Two ", lines: lines("Newer") }),
      ]);
      await update({ title: "Three" });
      expect(api.rows[0]).toEqual(
        invoice(1, { title: "Three", lines: [line(1), line(101, { title: "Newer" })], revision: 4 }),
      );
      await Promise.all([update({ title: "Four" }), call("delete")]);
      expect(api.rows).toHaveLength(1);
    });
  });

  it("does not let a second write replace what the first was merged with", async () => {
    const { api, update } = await editLocked(kind);
    api.theyEdit((row) => (row.note = "Theirs"));
    const [, error] = await Promise.all([update({ title: "Mine" }), failureOf(update({ note: "Mine" }))]);
    expect([error.conflicts.map(({ path }) => path), api.rows[0].note]).toEqual([["note"], "Theirs"]);
  });

  it("sends a second write though the optimistic first has failed", async () => {
    const { api, update } = await editLocked(kind, { optimistic: true });
    api.onWrite((request) => request.json({}, 422));
    await Promise.all([failureOf(update({ title: "One" })), update({ title: "Two" })]);
    expect(api.rows[0].title).toBe("Two");
  });

  it("refuses a delete after any change, and takes it once that has been seen", async () => {
    const { api, call } = await editLocked(kind);
    api.theyEdit((row) => (row.note = "Paid"));
    const { conflicts } = await failureOf(call("delete"));
    expect([conflicts[0], api.rows.length]).toEqual([{ path: "note", base: "", mine: undefined, theirs: "Paid" }, 2]);
    await call("delete");
    expect(api.rows).toHaveLength(1);
  });

  it("merges nothing under merge: false, and tells the visitor", async () => {
    const { api, form } = await editLocked(kind, { merge: false });
    form.values.title = "Mine";
    api.theyEdit((row) => (row.note = "Theirs"));
    await form.submit();
    expect([form.status.value, form.values.note, api.rows[0].title]).toEqual(["error", "Theirs", "Invoice 1"]);
    expect(form.errors.value.$form).toContain("Someone else");
    await form.submit();
    expect(api.rows[0]).toMatchObject({ title: "Mine", note: "Theirs" });
  });

  it("reports a refusal as it is when the row has not changed", async () => {
    const { api, form } = await editLocked(kind);
    api.onWrite((request) => request.json({ title: ["Taken."] }, 409));
    form.values.title = "Mine";
    await form.submit();
    expect([form.errors.value, form.error.value.conflicts]).toEqual([{ title: "Taken." }, undefined]);
  });

  it("takes no save of mine whose reply was lost for a conflict", async () => {
    const { api, form } = await editLocked(kind);
    api.onWrite((request, work) => (work(), request.res.destroy()));
    form.values.title = "One";
    form.rowsOf("lines").add({ title: "New", count: 1 });
    await form.submit();
    form.values.title = "One more";
    await form.submit();
    expect([form.status.value, api.rows[0].title, api.rows[0].lines.length]).toEqual(["success", "One more", 3]);
  });

  it("compares with the form's own row where the store has none", async () => {
    const api = await lockingApi(kind);
    const form = onScreen(api.scope, () =>
      useStoreForm(lockedInvoices(kind), "update", { initial: invoice(1), params }),
    );
    form.values.title = "Mine";
    api.theyEdit((row) => (row.title = "Theirs"));
    await form.submit();
    expect(form.conflicts.value).toEqual([{ path: "title", base: "Invoice 1", mine: "Mine", theirs: "Theirs" }]);
    form.resolve("mine");
    await form.submit();
    expect(api.rows[0].title).toBe("Mine");
  });

  it("writes to a row that was never loaded, and to one that is still being created", async () => {
    const api = await lockingApi(kind);
    const invoices = lockedInvoices(kind, { optimistic: true });
    await api.scope.run(async () => {
      await invoices.action.update({ params, body: { title: "Mine" } });
      const creating = invoices.action.create({ body: invoice(undefined) });
      const { id } = invoices.model.rows.value.at(-1);
      await Promise.all([creating, invoices.action.update({ params: { id }, body: { title: "New" } })]);
    });
    expect(api.rows.map(({ title }) => title)).toEqual(["Mine", "Invoice 2", "New"]);
  });

  it("fails with 404 when they have deleted the row", async () => {
    const { api, update } = await editLocked(kind);
    api.rows.shift();
    expect((await failureOf(update({ title: "Mine" }))).status).toBe(404);
  });
});

it.each([
  ["etag", ["PATCH", "PATCH"]],
  ["version", ["PATCH", "PATCH"]],
  ["function", ["PATCH", "PATCH"]],
  ["reload", ["GET", "PATCH", "GET", "PATCH"]],
])("by %s, takes these requests for two writes that meet nobody", async (kind, methods) => {
  const { api, update } = await editLocked(kind);
  await update({ title: "One" });
  await update({ title: "Two" });
  expect(api.takeMethods()).toEqual(methods);
});

it("gives up after three merges on a row that keeps changing", async () => {
  const { api, update } = await editLocked("version");
  for (let count = 0; count < 9; count++) api.onWrite(() => api.theyEdit((row) => (row.note += "x")));
  const { conflicts } = await failureOf(update({ title: "Mine" }));
  expect([conflicts, api.takeMethods().filter((method) => method === "PATCH").length]).toEqual([[], 4]);
});

it("names what was typed during a merged save, where they have changed that too", async () => {
  const { api, form } = await editLocked("version");
  form.values.lines[0].count = 2;
  api.theyEdit((row) => (row.lines[1].count = 5));
  const saving = form.submit();
  form.values.lines[1].count = 3;
  const second = form.submit();
  await Promise.all([saving, second]);
  expect([form.status.value, form.conflicts.value[0].path]).toEqual(["invalid", "lines.1.count"]);
  expect(api.rows[0].lines.map(({ count }) => count)).toEqual([2, 5]);
});

describe("an ETag", () => {
  it("is loaded for a row from a list, and that row is compared", async () => {
    const api = await lockingApi("etag");
    const invoices = lockedInvoices("etag");
    await api.scope.run(() => invoices.action.list());
    api.theyEdit((row) => (row.title = "Theirs"));
    const error = await failureOf(api.scope.run(() => invoices.action.update({ params, body: { title: "Mine" } })));
    expect([error.conflicts.length, api.takeMethods()]).toEqual([1, ["GET", "GET"]]);
  });

  const weak = (row) => `W/"r${row.revision}"`;
  it.each([
    ["as it is", (tag, row) => tag === weak(row), ["PATCH", "PATCH"]],
    ["without its mark", (tag, row) => `W/${tag}` === weak(row), ["PATCH", "GET", "PATCH", "PATCH"]],
  ])("that is weak works on a server that takes it %s", async (_, matches, methods) => {
    const { api, update } = await editLocked("etag", { server: { tagOf: weak, matches } });
    await update({ title: "One" });
    await update({ title: "Two" });
    expect([api.rows[0].title, api.takeMethods()]).toEqual(["Two", methods]);
  });

  it("that is weak is named in the error of a server that takes it in neither way", async () => {
    const { update } = await editLocked("etag", { server: { tagOf: weak, matches: () => false } });
    expect(await failureOf(update({ title: "Mine" }))).toMatchObject({
      status: 412,
      message: expect.stringContaining("weak"),
    });
  });

  it("that is missing keeps the write back", async () => {
    const { api, update } = await editLocked("etag", { server: { tagOf: () => undefined } });
    expect((await failureOf(update({ title: "Mine" }))).message).toContain("Access-Control-Expose-Headers: ETag");
    expect(api.takeMethods()).toEqual(["GET"]);
  });
});

describe("a version", () => {
  it("that an event has brought with one field does not vouch for the others", async () => {
    let push;
    const source = (context) => void (push = context.push);
    const { api, item, update } = await editLocked("version", { extensions: [realtime(source)] });
    api.theyEdit((row) => (row.note = "Theirs"));
    api.theyEdit((row) => (row.title = "Announced"));
    await expect.poll(() => push).toBeDefined();
    push({ type: "patch", row: { id: 1, title: "Announced", revision: 3 } });
    await expect.poll(() => item.row.value.title).toBe("Announced");
    await update({ note: "Mine" }).catch(() => {});
    expect(api.rows[0].note).toBe("Theirs");
  });

  it("goes inside the envelope, under its name in the API", async () => {
    const api = await lockingApi("none", {});
    const shape = z.object({
      id: z.number(),
      title: z.string(),
      rev: z.number().meta({ alias: "revision", readonly: true }),
    });
    const invoices = lockedInvoices("version", { shape, version: "rev", wrap: "invoice" });
    await api.scope.run(() => invoices.action.update({ params, body: { title: "Mine" } }));
    expect(api.requests.at(-1).body).toEqual({ invoice: { title: "Mine", revision: 1 } });
  });

  it("of an old copy of the row is not replaced by the store's newer one", async () => {
    const { api, item, call } = await editLocked("version");
    const old = item.row.value;
    api.theyEdit((row) => (row.note = "Theirs"));
    await item.refresh();
    const { conflicts } = await failureOf(call("replace", { body: { ...old, title: "Mine" } }));
    expect([conflicts.map(({ path }) => path), api.rows[0].note]).toEqual([["title", "note"], "Theirs"]);
  });

  it("that a light list has brought does not vouch for the fields which it lacks", async () => {
    const { api, invoices, update } = await editLocked("version");
    api.theyEdit((row) => (row.note = "Theirs"));
    const light = { response: (rows) => rows.map(({ note: _, ...row }) => row) };
    const lenient = { transformer: light, validate: false };
    await api.scope.run(() => invoices.action.list(lenient));
    expect((await failureOf(update({ note: "Mine" }))).conflicts).toHaveLength(1);
  });

  it("must be named, or nothing is written", async () => {
    const api = await lockingApi("version");
    const invoices = lockedInvoices("version", { version: undefined });
    const error = await failureOf(api.scope.run(() => invoices.action.update({ params, body: { title: "Mine" } })));
    expect([error.message, api.requests]).toEqual([expect.stringContaining("needs the option version"), []]);
  });
});

it("holds for rows that two fields tell apart", async () => {
  const api = await lockingApi("version");
  api.rows[0].kind = "invoices";
  const rows = createResource({
    name: "rows",
    url: "/rows",
    routes: { get: { url: "/:kind/:id" }, update: { url: "/:kind/:id" } },
    shape: z.object({ ...invoiceShape.shape, kind: z.string().meta({ readonly: true }), revision: z.number() }),
    identifier: ["kind", "id"],
    version: "revision",
    extensions: [locking("version")],
  });
  const key = { kind: "invoices", id: 1 };
  const update = (body) => api.scope.run(() => rows.action.update({ params: key, body }));
  await api.scope.run(() => rows.action.get({ params: key }));
  api.theyEdit((row) => (row.note = "Theirs"));
  const [, , error] = await Promise.all([
    update({ title: "One" }),
    update({ title: "Two" }),
    failureOf(update({ note: "Mine" })),
  ]);
  expect([api.rows[0].title, error.conflicts[0].path]).toEqual(["Two", "note"]);
});

it("refuses a kind that is none", () => {
  expect(() => locking("etags")).toThrow(/locking: its kind is "etags"/);
});
