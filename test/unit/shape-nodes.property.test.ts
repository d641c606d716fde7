import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { createResource, createStore, createStoreScope } from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { FLAVOURS } from "../support/mini";
import { serve } from "../support/server";
import { failure, wire } from "./wire";
import { type Row, rows } from "./zod-samples";

// For a longer search: SEED=7 RUNS=2000 npm test -- --project unit shape-nodes
const runs = {
  seed: Number(process.env.SEED ?? 20260311),
  numRuns: Number(process.env.RUNS ?? 120),
  endOnFailure: true,
};

vi.setConfig({ testTimeout: runs.numRuns * 250 });

/** Checks each random row against a server that serves it, and echoes what it is sent. */
async function forEachRow(arbitrary: fc.Arbitrary<Row>, check) {
  let served: unknown;
  const server = await serve(({ method, body }) => (method === "GET" ? served : body));
  await fc.assert(
    fc.asyncProperty(arbitrary, fc.subarray(["aliasedFirst", "second", "aliasedThird"]), async (row, keys) => {
      served = row.json;
      server.requests.length = 0;
      const scope = createStoreScope({ action: { endpoint: server.url } });
      const writes = () => server.requests.filter(({ method }) => method !== "GET");
      await check(row, { run: scope.run, writes, keys }).finally(scope.dispose);
    }),
    runs,
  );
}

function storeOf(classic: z.ZodObject, declared: boolean, convert) {
  const schema = convert(classic);
  return createStore({
    name: "rows",
    model: ({ one }) => ({ read: one(schema, { nullable: true }), echo: one(schema, { nullable: true }) }),
    action: ({ api }) => ({
      read: api.get({ url: "/row" }, { model: "read", mode: "set" }),
      send: api.put({ url: "/row", input: declared ? schema : undefined }, { model: "echo", mode: "set" }),
      patch: api.patch(
        { url: "/row", input: declared ? convert(classic.partial()) : undefined },
        { model: "read", mode: "patch" },
      ),
    }),
  });
}

/** `toEqual` takes two objects with a `constructor` field for unlike. */
function spell(value: unknown): unknown {
  if (!value || typeof value !== "object" || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map(spell);
  if (value instanceof Set || value instanceof Map) return { [value.constructor.name]: [...value].map(spell) };
  return new Map(spell(Object.entries(value).filter(([, item]) => item !== undefined)) as []);
}

const pick = (fields, keys: string[]) =>
  Object.fromEntries(keys.filter((key) => key in fields).map((key) => [key, fields[key]]));

/** The kinds that no JSON reads, with a value of each. A file goes as multipart, and has tests of its own. */
const withoutJson: [z.ZodType, unknown][] = [
  [z.nan(), NaN],
  [z.symbol(), Symbol("a")],
  [z.function(), () => {}],
  [z.promise(z.string()), Promise.resolve("a")],
  [z.codec(z.string(), z.string(), { decode: async (text) => text, encode: async (text) => text }), "a"],
];

describe.each(
  FLAVOURS.flatMap(([flavour, convert]) => [
    [`the model's shape, of ${flavour}`, false, convert] as const,
    [`a declared input, of ${flavour}`, true, convert] as const,
  ]),
)("with %s", (_, declared, convert) => {
  it("sends back what was read so that it decodes to the same value", async () => {
    await forEachRow(rows(), async (row: Row, { run, writes }) => {
      const store = storeOf(row.schema, declared, convert);
      const { read } = await run(() => store.action.read());
      expect(spell(read)).toEqual(spell(row.value));
      const { echo } = await run(() => store.action.send({ body: read }));
      expect(spell(echo)).toEqual(spell(row.value));
      expect(writes()[0].text).not.toContain("aliased");
    });
  });

  it("sends the given fields alone in a patch, and keeps the others", async () => {
    await forEachRow(rows(), async (row: Row, { run, writes, keys }) => {
      const store = storeOf(row.schema, declared, convert);
      const { read } = await run(() => store.action.read());
      const body = pick(read, keys);
      await run(() => store.action.patch({ body }));
      expect(Object.keys(writes()[0].body)).toEqual(Object.keys(body).map((key) => row.names[key]));
      expect(spell(run(() => store.model.read.value))).toEqual(spell(row.value));
    });
  });

  it("reads a one-way schema, and names the field that it cannot send before any request", async () => {
    const oneWayRows = rows({ withOneWay: true }).filter((row) => !!row.oneWay);
    await forEachRow(oneWayRows, async (row: Row, { run, writes }) => {
      const store = storeOf(row.schema, declared, convert);
      const { read } = await run(() => store.action.read());
      expect(spell(read)).toEqual(spell(row.value));
      const error = await failure(run(() => store.action.send({ body: read })));
      expect(error.message).toMatch(/rows\.send: "(aliasedFirst|second|aliasedThird)\b[^"]*" has a one-way/);
      expect(writes()).toEqual([]);
    });
  });

  it.each(withoutJson)("names a field whose kind JSON does not have: %#", async (field, value) => {
    const schema = convert(z.object({ field }));
    const { call, server } = await wire({ shape: schema, request: { input: declared ? schema : undefined } });
    expect((await failure(call("create", { body: { field: value } }))).message).toContain('"field"');
    expect(server.requests).toEqual([]);
  });
});

it.each(FLAVOURS)("sends the given fields alone in the update of a resource of %s", async (_, convert) => {
  await forEachRow(rows(), async (row: Row, { run, writes, keys }) => {
    const resource = createResource({ name: "rows", url: "/rows", shape: convert(row.schema) });
    const body = pick(await run(() => resource.action.get({ params: { id: 1 } })), keys);
    const saved = await run(() => resource.action.update({ params: { id: 1 }, body }));
    expect(Object.keys(writes()[0].body)).toEqual(Object.keys(body).map((key) => row.names[key]));
    expect(spell(saved)).toEqual(spell(row.value));
  });
});

it("tries every kind of node that Zod has", async () => {
  const declarations = readFileSync(new URL("../../node_modules/zod/v4/core/schemas.d.ts", import.meta.url), "utf8");
  const kinds = /interface \$ZodTypeDef \{\s+type: (.*);/.exec(declarations)![1].match(/\w+/g)!;
  const seen = new Set<z.ZodType>();
  function visit(node) {
    if (Array.isArray(node)) return node.forEach(visit);
    if (!(node instanceof z.ZodType) || seen.has(node)) return;
    seen.add(node);
    visit([Object.values(node.def), Object.values((node as z.ZodObject).shape ?? {})]);
  }
  visit((await fc.sample(rows({ withOneWay: true }), { seed: runs.seed, numRuns: 200 })).map(({ schema }) => schema));
  visit(withoutJson.map(([schema]) => schema));
  const tried = [...seen].map(({ type }) => type as string);
  // Zod declares "int", but builds it as a "number".
  expect(kinds.filter((kind) => !tried.includes(kind))).toEqual(["int", "file"]);
});
