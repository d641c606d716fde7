import * as fc from "fast-check";
import { createStore, createStoreScope, shape, snapshotStore, useStoreItem } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";

const rowShape = shape((f) => ({ id: f.number(), a: f.number(), b: f.number() }));
const store = createStore({
  name: "random",
  model: ({ one, many }) => ({ one: one(rowShape), list: many(rowShape), record: many(rowShape, { kind: "record" }) }),
});

const small = fc.nat(2);
const op = (mode, value, options = fc.constant({})) => fc.record({ mode: fc.constant(mode), value, options });

function listOps(maxId) {
  const id = fc.nat(maxId);
  const row = fc.record({ id, a: small, b: small }, { noNullPrototype: true });
  return fc.oneof(
    op("set", fc.uniqueArray(row, { selector: (each) => each.id, maxLength: maxId, size: "max" })),
    op("reset", fc.constant(undefined)),
    {
      weight: 6,
      arbitrary: op(
        "add",
        fc.array(row, { maxLength: 4 }),
        fc.record({ prepend: fc.boolean(), unique: fc.nat(5).map(Boolean) }),
      ),
    },
    { weight: 4, arbitrary: op("patch", fc.array(fc.record({ id, a: small }), { maxLength: 4 })) },
    op("patch", fc.array(fc.record({ a: small, id }), { maxLength: 1 }), fc.constant({ by: "a" })),
    { weight: 5, arbitrary: op("remove", fc.array(fc.record({ id }), { maxLength: 3 })) },
    op("remove", fc.array(fc.record({ a: small, b: small }), { maxLength: 1 })),
  );
}

function reference(rows, { mode, value, options }) {
  const { by = "id", unique, prepend } = options;
  if (mode === "set" || mode === "reset") return value ?? [];
  if (mode === "patch")
    return rows.map((row) => Object.assign({}, row, ...value.filter((part) => part[by] === row[by])));
  if (mode === "remove")
    return rows.filter(
      (row) => !value.some((matcher) => Object.keys(matcher).every((key) => matcher[key] === row[key])),
    );
  const added = value.filter((row, at) => !unique || ![...rows, ...value.slice(0, at)].some(({ id }) => id === row.id));
  return prepend ? [...added, ...rows] : [...rows, ...added];
}

function check(arbitrary, run) {
  const property = fc.property(fc.array(arbitrary, { maxLength: 60, size: "max" }), (ops) => {
    const scope = createStoreScope();
    scope.run(() => run(ops));
    scope.dispose();
  });
  fc.assert(property, { seed: 20_261_221, numRuns: 80 });
}

// Going back to a snapshot makes lists branch, as undo and optimistic layers do, and they all share one id index.
it.each([6, 120])("a list of up to %i ids equals a plain array, and finds each row by id", (maxId) => {
  check(fc.oneof({ weight: 8, arbitrary: listOps(maxId) }, fc.record({ back: fc.nat() })), (ops) => {
    const items = Array.from({ length: maxId + 1 }, (_, id) => useStoreItem(store, "list", id));
    const past = [];
    let expected = [];
    for (const each of ops) {
      past.push([snapshotStore(store), expected]);
      if (each.mode) {
        store.model.list.commit(each.mode, each.value, each.options);
        expected = reference(expected, each);
      } else {
        const [snapshot, rows] = past[each.back % past.length];
        snapshot.restore();
        expected = rows;
      }
      expect(JSON.stringify(store.model.list.value)).toBe(JSON.stringify(expected));
      expect(JSON.stringify(items.map((item) => item.value))).toBe(
        JSON.stringify(items.map((_, id) => expected.find((row) => row.id === id))),
      );
    }
  });
});

it("a record equals a plain object of arrays", () => {
  const key = fc.constantFrom("x", "y", "constructor");
  const rows = fc.array(fc.record({ id: small, a: small, b: small }), { maxLength: 3 });
  const whole = fc.oneof(
    op("set", fc.dictionary(key, rows)),
    op("patch", fc.dictionary(key, rows)),
    op("add", fc.record({ key, value: rows })),
    op("remove", key),
    op("reset", fc.constant(undefined)),
  );
  check(fc.oneof(whole, fc.record({ key, inner: listOps(5) })), (ops) => {
    let expected = new Map();
    for (const { key, inner, mode, value } of ops) {
      if (inner) {
        store.model.record.at(key).commit(inner.mode, inner.value, inner.options);
        const next = reference(expected.get(key) ?? [], inner);
        if (next.length || expected.has(key) || inner.mode === "set") expected.set(key, next);
      } else {
        store.model.record.commit(mode, value);
        if (mode === "add") expected.set(value.key, value.value);
        else if (mode === "remove") expected.delete(value);
        else expected = new Map([...(mode === "patch" ? expected : []), ...Object.entries(value ?? {})]);
      }
      expect(new Map(Object.entries(store.model.record.value))).toEqual(expected);
    }
  });
});

it("a one equals a plain object", () => {
  const fields = { id: small, a: small, b: small };
  check(
    fc.oneof(
      op("set", fc.record(fields)),
      op("patch", fc.record(fields, { requiredKeys: [] })),
      op("reset", fc.constant(undefined)),
    ),
    (ops) => {
      let expected = { id: 0, a: 0, b: 0 };
      for (const { mode, value } of ops) {
        store.model.one.commit(mode, value);
        expected = { ...(mode === "patch" ? expected : { id: 0, a: 0, b: 0 }), ...value };
        expect(store.model.one.value).toEqual(expected);
      }
    },
  );
});
