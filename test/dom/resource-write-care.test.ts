import { createStore, errorMessage, ModelManyMode, shape, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { createForm, editForm, refuse, resourceOf } from "../support/forms";
import { editInvoice, line } from "../support/invoices";
import { restApi } from "../support/rest";
import { onScreen } from "../support/screen";

const params = { id: 1 };

describe("nested fields that the shape lacks", () => {
  const fields = {
    title: z.string(),
    prefs: z.object({ theme: z.string() }).meta({ alias: "the_prefs" }),
    lines: z.array(z.object({ sku: z.string().meta({ identifier: true }), count: z.number() })),
    stops: z.array(z.object({ place: z.string() })),
  };
  const row = () => ({
    title: "Old",
    the_prefs: { theme: "dark", digest: "secret" },
    lines: [
      { sku: "a", count: 1, tax: 1 },
      { sku: "b", count: 1, tax: 2 },
    ],
    stops: [
      { place: "Porto", geo: 1 },
      { place: "Faro", geo: 2 },
    ],
  });

  it.each([
    ["PATCH", {}],
    ["PUT", { routes: { update: { method: "PUT" } } }],
  ])("stay through an update by %s, and never reach the page", async (method, options) => {
    const { api, item, form } = await editForm(fields, row(), {}, options);
    form.values.prefs.theme = "light";
    form.values.lines = [
      { sku: "b", count: 2 },
      { sku: "c", count: 1 },
    ];
    form.values.stops.shift();
    await form.submit();
    expect(api.rows[0]).toMatchObject({
      the_prefs: { theme: "light", digest: "secret" },
      stops: [{ place: "Faro", geo: 2 }],
    });
    expect(api.rows[0].lines).toEqual([
      { sku: "b", count: 2, tax: 2 },
      { sku: "c", count: 1 },
    ]);
    expect(api.takeLog()).toEqual(["GET /things/1", `${method} /things/1`]);
    expect(JSON.stringify([item.row.value, api.scope.serialize()])).not.toMatch(/secret|digest/);
  });

  it("cost a write to another field no request", async () => {
    const { api, form } = await editForm(fields, row());
    form.values.title = "New";
    await form.submit();
    expect(api.takeLog()).toEqual(["PATCH /things/1"]);
  });

  it("stay when only the server's render has seen a reply", async () => {
    const api = await restApi([{ id: 1, ...row() }]);
    const things = resourceOf(fields);
    await api.scope.run(() => things.action.list());
    const browser = testScope({ action: { endpoint: api.url } });
    browser.hydrate(api.scope.serialize());
    await browser.run(() => things.action.update({ params, body: { prefs: { theme: "light" } } }));
    expect(api.rows[0].the_prefs).toEqual({ theme: "light", digest: "secret" });
  });
});

it("keeps a line that an update by PUT finds added as it loads the row", async () => {
  const { api, form } = await editInvoice({ resource: { routes: { update: { method: "PUT" } } } });
  form.values.lines[0].count = 2;
  api.rows[0].lines.push(line(3));
  await form.submit();
  expect([api.rows[0].lines, form.dirty.value]).toEqual([[line(1, { count: 2 }), line(2), line(3)], false]);
});

describe("a nested readonly field", () => {
  const readonly = { readonly: true };
  const item = z.object({
    id: z.number().meta(readonly),
    title: z.string().meta({ alias: "the_title" }),
    total: z.number().min(1).meta(readonly),
  });
  const fields = { lines: z.array(item).meta({ alias: "the_lines" }), best: item.nullable() };

  it("is left out of a create, as is the id that a new row has not got", async () => {
    const { api, form, sent } = await createForm(fields);
    form.rowsOf("lines").add({ title: "New" });
    expect(form.values.lines[0].total).toBe(0);
    await refuse({ api, form }, {});
    expect(sent()).toEqual({ the_lines: [{ the_title: "New" }], best: null });
  });

  it.each(["update", "replace"])("is left out of %s, but for a row's id", async (action) => {
    const stored = { id: 7, the_title: "Old", total: 5 };
    const shown = await editForm(fields, { the_lines: [stored], best: stored }, { action });
    for (const part of [shown.form.values.lines[0], shown.form.values.best]) part.title = "New";
    await refuse(shown, {});
    expect([shown.sent().the_lines, shown.sent().best]).toEqual([
      [{ id: 7, the_title: "New" }],
      { id: 7, the_title: "New" },
    ]);
  });

  it("is left out of a shape that holds itself", async () => {
    const node = z.object({
      size: z.number().meta(readonly),
      get children() {
        return z.array(node);
      },
    });
    const { api, form, sent } = await createForm(
      { node },
      { initial: { node: { size: 2, children: [{ size: 1, children: [] }] } } },
    );
    await refuse({ api, form }, {});
    expect(sent()).toEqual({ node: { children: [{ children: [] }] } });
  });
});

describe.each([[{ count: 0 }], [[0]], [0], [{ affectedRows: 0, warningCount: 0 }]])(
  "an update that is answered %j",
  (body) => {
    async function answered(stored) {
      const shown = await editForm({ title: z.string() }, { title: "Old" });
      shown.form.values.title = "New";
      shown.api.rows[0].title = stored;
      await refuse(shown, body, 200);
      return [shown.form.status.value, shown.item.row.value.title];
    }

    it("fails when the row lacks its values", async () => {
      expect(await answered("Old")).toEqual(["error", "Old"]);
    });

    it("succeeds when the row had them already", async () => {
      expect(await answered("New")).toEqual(["success", "New"]);
    });
  },
);

it("takes a count of 0 for the row's own where the shape has that field", async () => {
  const shown = await editForm({ count: z.number() }, { count: 5 });
  shown.form.values.count = 0;
  await refuse(shown, { count: 0 }, 200);
  expect([shown.form.status.value, shown.api.takeLog()]).toEqual(["success", ["PATCH /things/1"]]);
});

describe("a resource's version", () => {
  const fields = { title: z.string(), version: z.number() };
  const options = {
    version: "version",
    input: { update: z.object({ title: z.string().optional(), version: z.number() }) },
  };

  it("goes with a change where the input has it", async () => {
    const { form, sent } = await editForm(fields, { title: "Old", version: 3 }, {}, options);
    form.values.title = "New";
    await form.submit();
    expect(sent()).toEqual({ title: "New", version: 3 });
  });

  it("has no input, so its refusal shows for the form", async () => {
    const shown = await editForm(fields, { title: "Old", version: 3 }, {}, options);
    shown.form.values.title = "New";
    expect(await refuse(shown, { errors: { version: ["Is out of date."] } })).toEqual({
      $form: "version: Is out of date.",
    });
  });
});

it("sends a field that a route's body adds, though the input lacks it", async () => {
  const { api, things, form, sent } = await editForm(
    { title: z.string() },
    { title: "Old" },
    {},
    { routes: { update: { body: { source: "web" } } } },
  );
  form.values.title = "New";
  await form.submit();
  expect(sent()).toEqual({ title: "New", source: "web" });
  await api.scope.run(() => things.action.update({ params, body: { title: "Plain" } }));
  expect(sent()).toEqual({ title: "Plain", source: "web" });
});

describe("a write whose reply does not fit the shape", () => {
  const fields = { title: z.string() };

  it("counts as saved in a form, with the new row's id, and is logged", async () => {
    const onSuccess = vi.fn();
    const shown = await createForm(fields, { onSuccess });
    shown.form.values.title = "New";
    expect(await refuse(shown, { id: 7, title: null }, 201)).toEqual({});
    expect([shown.form.status.value, onSuccess.mock.calls]).toEqual(["success", [[{ id: 7, title: "New" }]]]);
    expect(takeLogs()).toEqual([expect.stringMatching(/things.create.*does not fit/s)]);
  });

  it("counts as saved in a form for an update too", async () => {
    const shown = await editForm(fields, { title: "Old" });
    shown.form.values.title = "New";
    await refuse(shown, { id: 1, title: 5 }, 200);
    expect([shown.form.status.value, shown.form.values.title, takeLogs().length]).toEqual(["success", "New", 1]);
  });

  it("says in a plain call's error that it was saved", async () => {
    const api = await restApi([], { item: (row) => ({ ...row, title: null }) });
    const creating = api.scope.run(() => resourceOf(fields).action.create({ body: { title: "New" } }));
    const error = await creating.catch((thrown) => thrown);
    expect(api.scope.run(() => errorMessage(error))).toContain("This was saved");
    expect(error).toMatchObject({
      name: "ShapeError",
      saved: true,
      message: expect.stringContaining("was saved"),
    });
  });

  it("does not count as saved where a 200 holds no row", async () => {
    const api = await restApi([]);
    const store = createStore({
      name: "plain",
      model: ({ many }) => ({ list: many(shape({ id: z.number(), ...fields })) }),
      action: ({ api }) => ({ add: api.post({ url: "/things" }, { model: "list", mode: ModelManyMode.ADD }) }),
    });
    const form = onScreen(api.scope, () => useStoreForm(store, "add", { initial: { title: "New" } }));
    await refuse({ api, form }, { success: false }, 200);
    expect(form.status.value).toBe("error");
  });
});
