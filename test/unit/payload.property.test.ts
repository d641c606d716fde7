import { deepStrictEqual } from "node:assert";
import { parse, stringify } from "devalue";
import * as fc from "fast-check";
import { createResource, createStore, createStoreScope } from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { isReactive, isRef, shallowReactive, toRaw } from "vue";
import { z } from "zod";
import { ENTRIES, fromEntries } from "../../src/runtime/data/entries";
import { createEntriesReducer } from "../../src/runtime/nuxt/payload/entries-reducer";
import { createRowsReducer } from "../../src/runtime/nuxt/payload/rows-reducer";
import { reviveRows, ROWS } from "../../src/runtime/nuxt/payload/unpack";
import { serve } from "../support/server";
import { rows as rowsOfAnyShape } from "./zod-samples";

// For a longer search: SEED=7 RUNS=20000 npm test -- --project unit payload
const runs = { seed: Number(process.env.SEED ?? 20261225), numRuns: Number(process.env.RUNS ?? 300) };
vi.setConfig({ testTimeout: runs.numRuns * 250 });

class Money {
  constructor(public cents: unknown) {}
}
class Deadline extends Date {}

/** Sends a state and the app's own data as Nuxt does: the module's reducers first, then Nuxt's, then the app's. */
function send(state, data?) {
  const text = stringify(
    { state, data },
    {
      [ROWS]: createRowsReducer(() => state),
      [ENTRIES]: createEntriesReducer(() => state),
      Ref: (value) => isRef(value) && [value.value],
      Reactive: (value) => isReactive(value) && toRaw(value),
      Money: (value) => value instanceof Money && [value.cents],
      Deadline: (value) => value instanceof Deadline && [value.getTime()],
    },
  );
  const received = parse(text, {
    [ROWS]: reviveRows,
    [ENTRIES]: fromEntries,
    Reactive: shallowReactive,
    Money: ([cents]) => new Money(cents),
    Deadline: ([time]) => new Deadline(time),
  });
  return { ...received, text, isPacked: text.includes(ROWS) };
}

/** Spells out what a deep comparison would overlook: the order of keys, and the time of an invalid date. */
function spell(value) {
  if (!value || typeof value !== "object") return value;
  const prototype = Object.getPrototypeOf(value);
  if (value instanceof Date) return [prototype, value.getTime()];
  if (value instanceof Map || value instanceof Set) return [prototype, [...value].map(spell)];
  return [
    prototype,
    Array.isArray(value) && value.length,
    Object.entries(value).map(([key, item]) => [key, spell(item)]),
  ];
}

const stateOf = (models) => ({ state: { books: models }, stores: {} });

const AWKWARD_TEXTS = ["</script>", "<!--<script>", '"\\', "\u2028\u2029", "\ud800", "\0", "", "[-1]", "null"];
const texts = fc.oneof(fc.constantFrom(...AWKWARD_TEXTS), fc.string({ unit: "binary", maxLength: 60, size: "max" }));
const leaves = fc.oneof(
  texts,
  fc.constantFrom(undefined, null, true, false, 0, -0, -1, -2, -3, NaN, Infinity, -Infinity),
  fc.double(),
  fc.bigInt(),
  fc.date({ noInvalidDate: false }),
);
const KEYS = ["id", "title", "tags", "constructor", "toJSON", "length", "0", "", "</script>", "__v_isRef"];

function listsOf(leaf, keys: string[]) {
  const { row } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: leaf, weight: 4 },
      fc.array(tie("value"), { maxLength: 3 }),
      tie("row"),
    ),
    row: fc.array(fc.tuple(fc.constantFrom(...keys), tie("value")), { maxLength: 5 }).map(Object.fromEntries),
  }));
  return fc.array(row, { minLength: 1, maxLength: 6 });
}

/** What a table cannot hold. */
const MISFITS = {
  "a map": () => new Map([[1, { at: new Date(5) }]]),
  "a set": () => new Set(["</script>"]),
  "an instance of a class": () => new Money(-0),
  "an instance of a subclass of Date": () => new Deadline(5),
  "a key __proto__": () => JSON.parse('{ "__proto__": { "admin": true } }'),
  "an object without a prototype": () => Object.assign(Object.create(null), { a: 1 }),
  "a hole": () => Object.assign([], { 1: "second" }),
};

describe("what hydrates equals what the server had", () => {
  it("for plain rows, which all travel as a table", () => {
    fc.assert(
      fc.property(listsOf(leaves, KEYS), (list) => {
        const state = stateOf({ list: structuredClone(list) });
        const received = send(state);
        deepStrictEqual(spell(received.state), spell(state));
        expect(received.isPacked).toBe(true);
        expect(received.text).not.toContain("<");
      }),
      runs,
    );
  });

  it("for any rows, in list, record and one models that share some", () => {
    const misfits = fc.constantFrom(...Object.values(MISFITS)).map((make) => make());
    const lists = listsOf(fc.oneof({ arbitrary: leaves, weight: 20 }, misfits), [...KEYS, ...KEYS, "__proto__"]);
    fc.assert(
      fc.property(lists, lists, fc.array(fc.nat()), (list, other, picks) => {
        const all = [...list, ...other];
        const picked = picks.map((pick) => all[pick % all.length]);
        const state = stateOf({ current: list[0], list, groups: { other, picked, none: [] } });
        const received = send(state);
        deepStrictEqual(spell(received.state), spell(state));

        const models = received.state.state.books;
        const arrived = [...models.list, ...models.groups.other];
        expect(models.current).toBe(arrived[0]);
        picks.forEach((pick, index) => expect(models.groups.picked[index]).toBe(arrived[pick % all.length]));
      }),
      runs,
    );
  });

  it("for replies of every kind of field, in a store and in a resource", async () => {
    let served;
    const server = await serve(() => served);
    await fc.assert(
      fc.asyncProperty(rowsOfAnyShape(), async ({ schema, json }) => {
        served = [1, 2].map((id) => ({ ...json, id }));
        const resource = createResource({ name: "resource", url: "/rows", shape: schema });
        const store = createStore({
          name: "store",
          model: ({ many }) => ({ list: many(schema) }),
          action: ({ api }) => ({ list: api.get({ url: "/rows" }, { model: "list", mode: "set" }) }),
        });
        const [onServer, inBrowser] = [createStoreScope({ action: { endpoint: server.url } }), createStoreScope()];
        await onServer.run(() => Promise.all([store.action.list(), resource.action.list()]));
        inBrowser.hydrate(send(onServer.serialize()).state);

        const read = () => spell([store.model.list.value, resource.model.rows.value, resource.view.list.value]);
        expect(inBrowser.run(() => resource.view.list.value.length)).toBe(2);
        deepStrictEqual(inBrowser.run(read), onServer.run(read));
        onServer.dispose();
        inBrowser.dispose();
      }),
      { ...runs, numRuns: runs.numRuns / 5, endOnFailure: true },
    );
  });
});

it.each(Object.entries(MISFITS))("leaves a list with %s to devalue", (_, make) => {
  const state = stateOf({ list: [{ id: 1 }, { id: 2, value: make() }] });
  const received = send(state);
  deepStrictEqual(spell(received.state), spell(state));
  expect(received.isPacked).toBe(false);
});

it("keeps a cycle, and an object that two rows share", () => {
  const author = { name: "Ada", books: [] as unknown[] };
  const list = [1, 2].map((id) => ({ id, author }));
  author.books.push(list[1]);
  const [first, second] = send(stateOf({ list })).state.state.books.list;
  expect(first.author).toBe(second.author);
  expect(first.author.books[0]).toBe(second);
});

it("sends a row once, wherever the app's own data has it too", () => {
  const list = [1, 2, 3].map((id) => ({ id, title: `Title ${id}` }));
  const own = { same: list, some: [list[2], list[0]], one: list[1], wrapped: new Money(list[1]), mixed: [list[0], 7] };
  const { state, data, text } = send(stateOf({ list }), { ...own, reactive: shallowReactive([...list]) });
  const arrived = state.state.books.list;
  expect(text.match(/Title/g)).toHaveLength(3);
  expect(data).toEqual({ ...own, reactive: list });
  expect(data.same).toBe(arrived);
  expect([...data.some, data.one, data.wrapped.cents, data.mixed[0]].map((row) => arrived.indexOf(row))).toEqual([
    2, 0, 1, 1, 0,
  ]);
  expect(isReactive(data.reactive)).toBe(true);
});

it("sends a long text once, however many rows have it", () => {
  const terms = "The same terms of sale hold for each of these books.";
  const store = createStore({
    name: "books",
    model: ({ many }) => ({ list: many(z.object({ id: z.number(), terms: z.string() })) }),
  });
  const scope = createStoreScope();
  scope.run(() => store.model.list.set([1, 2, 3].map((id) => ({ id, terms }))));
  const { text, isPacked } = send(scope.serialize());
  expect([text.split(terms).length - 1, isPacked]).toEqual([1, true]);
  scope.dispose();
});

it("keeps what follows a run of a table's rows in another list", () => {
  const list = [{ id: 1 }, { id: 2 }, { id: 3 }];
  const own = {
    run: list.slice(1),
    longer: [...list, undefined],
    withHole: Object.assign([list[0]], { 2: list[2] }),
  };
  deepStrictEqual(send(stateOf({ list }), own).data, own);
});
