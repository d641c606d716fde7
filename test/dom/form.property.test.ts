import * as fc from "fast-check";
import { createStoreScope, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick } from "vue";
import { z } from "zod";
import { resourceOf } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";

// Each kind has a schema, and pairs of what an input gives and what the server must then hold.
const DAYS = ["2026-12-31", "2027-01-01"];
const KINDS = {
  text: { schema: z.string(), entries: ["a", "0", "two\nlines"].map((text) => [text, text]) },
  word: {
    schema: z.string().min(1),
    entries: [
      ["a", "a"],
      [12, "12"],
    ],
  },
  number: {
    schema: z.number(),
    entries: [
      [0, 0],
      [-1.5, -1.5],
      ["7", 7],
    ],
  },
  flag: {
    schema: z.boolean(),
    entries: [
      [true, true],
      [false, false],
      ["false", false],
    ],
  },
  choice: {
    schema: z.enum(["a", "b"]),
    entries: [
      ["a", "a"],
      ["b", "b"],
    ],
  },
  day: { schema: z.date().meta({ format: "date" }), entries: DAYS.map((day) => [day, day]) },
  instant: { schema: z.date(), entries: DAYS.map((day) => [`${day}T23:30`, new Date(`${day}T23:30`).toISOString()]) },
};

const leaf = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  variant: fc.constantFrom("required", "optional", "nullable", "nullish"),
  aliased: fc.boolean(),
});
const leaves = fc.array(leaf, { minLength: 1, maxLength: 3 });
const group = fc.record({ kind: fc.constantFrom("object", "rows"), fields: leaves, aliased: fc.boolean() });
const shapes = fc.array(fc.oneof(leaf, leaf, group), { minLength: 1, maxLength: 5 });

const nameOf = (index) => `field${index}`;
const wireNameOf = (field, index) => (field.aliased ? `wire_${index}` : nameOf(index));
const isNullable = ({ variant }) => variant.startsWith("null");

function schemasOf(fields) {
  const schemaOf = ({ kind, variant, fields }) => {
    if (fields) return kind === "rows" ? z.array(z.object(schemasOf(fields))) : z.object(schemasOf(fields));
    return variant === "required" ? KINDS[kind].schema : KINDS[kind].schema[variant]();
  };
  return Object.fromEntries(
    fields.map((field, index) => [nameOf(index), schemaOf(field).meta({ alias: wireNameOf(field, index) })]),
  );
}

/** A row in wire form. `pick` chooses one of its arguments. */
function rowOf(fields, pick) {
  function valueOf(field) {
    if (field.kind === "object") return rowOf(field.fields, pick);
    if (field.kind === "rows") return Array.from({ length: pick(0, 1, 2, 3) }, () => rowOf(field.fields, pick));
    const absent = { required: [], optional: [undefined], nullable: [null], nullish: [null, undefined] }[field.variant];
    return pick(...KINDS[field.kind].entries.map(([, stored]) => stored), ...absent);
  }
  return JSON.parse(
    JSON.stringify(Object.fromEntries(fields.map((field, at) => [wireNameOf(field, at), valueOf(field)]))),
  );
}

/** A form's values as the server would hold them. */
function toWire(fields, values) {
  function valueOf({ kind, fields }, value) {
    if (fields) return kind === "rows" ? value.map((row) => toWire(fields, row)) : toWire(fields, value);
    return value instanceof Date ? value.toISOString().slice(0, kind === "day" ? 10 : undefined) : value;
  }
  return Object.fromEntries(fields.map((field, at) => [wireNameOf(field, at), valueOf(field, values[nameOf(at)])]));
}

/** Makes one edit in the form's `values`, and the same in `wanted`. `saved` gives what each of its objects was. */
function edit(fields, values, wanted, saved, pick) {
  const index = pick(...fields.keys());
  const field = fields[index];
  const [name, wireName] = [nameOf(index), wireNameOf(field, index)];
  if (field.kind === "object") return edit(field.fields, values[name], wanted[wireName], saved, pick);
  if (field.kind === "rows") return editRows(field.fields, values[name], wanted[wireName], saved, pick);

  const before = saved.get(wanted)?.[wireName];
  const keepsText = field.kind === "text" && before !== null;
  const cleared = isNullable(field) ? null : undefined;
  const empties = [
    ["", keepsText ? "" : cleared],
    [NaN, cleared],
  ];
  [values[name], wanted[wireName]] = pick(...KINDS[field.kind].entries, ...empties);
}

function editRows(fields, rows, wanted, saved, pick) {
  const step = rows.length ? pick("add", "remove", "move", "edit", "edit") : "add";
  const [from, to] = [pick(0, ...rows.keys()), pick(0, ...rows.keys())];
  if (step === "edit") return edit(fields, rows[from], wanted[from], saved, pick);
  if (step === "add") {
    const row = rowOf(fields, (...options) => pick(...options.filter((option) => option !== undefined)));
    wanted.push(row);
    rows.push(Object.fromEntries(fields.map((field, at) => [nameOf(at), row[wireNameOf(field, at)]])));
    return;
  }
  for (const list of [rows, wanted]) {
    const taken = list.splice(from, 1);
    if (step === "move") list.splice(to, 0, ...taken);
  }
}

function rememberObjects(value, saved = new Map()) {
  if (value && typeof value === "object") {
    saved.set(value, { ...value });
    for (const item of Object.values(value)) rememberObjects(item, saved);
  }
  return saved;
}

const SAVES = {
  PATCH: { action: "update" },
  PUT: { action: "replace" },
  "an update by PUT": { action: "update", routes: { update: { method: "PUT" } } },
};

it.each(Object.keys(SAVES))("saves what the form shows and nothing else, by %s", { timeout: 120_000 }, async (how) => {
  const { action, routes } = SAVES[how];
  const api = await restApi([]);
  const outcomes = { success: 0, invalid: 0, unchanged: 0 };

  const property = fc.asyncProperty(shapes, fc.gen(), fc.boolean(), async (fields, draw, optimistic) => {
    const pick = (...options) => options[draw(fc.noBias, fc.nat(999)) % options.length];
    api.rows[0] = { id: 1, ...rowOf(fields, pick) };
    const things = resourceOf(schemasOf(fields), { routes, optimistic });
    const scope = createStoreScope({ action: { endpoint: api.url } });
    const { item, form, unmount } = onScreen(scope, () => {
      const item = useResourceItem(things, 1);
      return { item, form: useStoreForm(things, action, { initial: item.row, params: { id: 1 } }) };
    });
    await settled(item);

    for (let round = 0; round < 3; round++) {
      const before = structuredClone(api.rows[0]);
      // It starts as the server's row, so it also says that no other field changes.
      const wanted = structuredClone(before);
      const saved = rememberObjects(wanted);
      for (let count = pick(1, 2, 4); count > 0; count--) edit(fields, form.values, wanted, saved, pick);
      await form.submit();
      await nextTick();

      const status = form.status.value;
      expect(Object.keys(outcomes)).toContain(status);
      outcomes[status]++;
      expect(api.rows[0]).toEqual(status === "invalid" ? before : wanted);
      expect(form.issues.value.length > 0).toBe(status === "invalid");
      if (status === "success") expect(api.rows[0]).toEqual({ id: 1, ...toWire(fields, form.values) });
      else form.reset();
      expect(form.dirty.value).toBe(false);
    }
    unmount();
    scope.dispose();
  });

  await fc.assert(property, { seed: 20_270_101, numRuns: 150 });
  expect(outcomes.success).toBeGreaterThan(200);
  expect(outcomes.invalid).toBeGreaterThan(20);
});
