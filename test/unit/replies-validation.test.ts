import { shape, ShapeError } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, bookShape } from "../support/books";
import { takeLogs } from "../support/console";
import { failure, wire } from "./wire";

const mixed = [book(1), book(17, { price: null }), book(3)];

it("fails with the store, action, row, field and fix, and commits nothing", async () => {
  const { call, list } = await wire({ reply: mixed, rows: [book(9)] });
  const error = await failure(call("list"));
  expect(error).toBeInstanceOf(ShapeError);
  expect(error.message).toBe(
    '[shapestore] books.list: row 1 (id 17) does not fit the shape: "price" is null, expected a number.\n' +
      'Mark the field .nullable(), or set validate: "drop" to keep the other rows.',
  );
  expect(error.issues).toMatchObject([{ code: "invalid_type", path: [1, "price"] }]);
  expect(list()).toEqual([book(9)]);
});

it.each([
  [{ id: 1, title: "A" }, /"price" is missing, expected a number.\nMark the field .optional\(\)/],
  [book(1, { price: "12.50" }), /"price" is "12.50", expected a number/],
  [book(1, { price: [1] }), /"price" is a list, expected a number/],
  [null, /row 0 does not fit the shape: it is null, expected an object/],
])("says what is wrong with the row %j", async (row, message) => {
  const { call } = await wire({ reply: [row] });
  expect((await failure(call("list"))).message).toMatch(message);
});

it("drops unknown fields, keeps them in a loose shape and refuses them in a strict one", async () => {
  const reply = [book(1, { extra: { a: 1 } })];
  const load = async (row: z.ZodObject) => (await wire({ shape: row, reply })).call("list");
  expect(await load(bookShape)).toEqual({ list: [book(1)] });
  expect(await load(bookShape.loose())).toEqual({ list: reply });
  expect((await failure(load(bookShape.strict()))).message).toContain("extra");
});

it("takes validate from the call, else the request, else the config", async () => {
  const configured = await wire({ reply: mixed, config: { validate: false } });
  expect(await configured.call("list")).toEqual({ list: mixed });
  const { call } = await wire({ reply: mixed, config: { validate: false }, request: { validate: true } });
  expect((await failure(call("list"))).name).toBe("ShapeError");
  expect(await call("list", { validate: false })).toEqual({ list: mixed });
});

describe('"drop"', () => {
  it("commits the valid rows and logs the rest", async () => {
    const { call, list } = await wire({ reply: mixed });
    await call("list", { validate: "drop" });
    expect(list()).toEqual([book(1), book(3)]);
    expect(takeLogs()).toEqual([expect.stringMatching(/books\.list: row 1 \(id 17\).*"price".*dropped/)]);
  });

  it("logs one short message for any number of rows", async () => {
    const { call } = await wire({ reply: Array.from({ length: 100 }, (_, id) => ({ id })) });
    await call("list", { validate: "drop" });
    expect(takeLogs()).toEqual([expect.stringMatching(/^(?:.*\n){5}95 more rows do not fit\.$/)]);
  });

  it.each(["get", "create", "update"])("fails the single row of %s", async (action) => {
    const { call } = await wire({ reply: mixed[1] });
    expect((await failure(call(action, { params: { id: 17 }, validate: "drop" }))).name).toBe("ShapeError");
  });
});

describe("the lenient modes", () => {
  const rich = shape((f) => ({
    id: f.bigint(),
    at: f.date().meta({ alias: "created_at" }),
    tags: f.set(f.string()),
    stock: f.map(f.string(), f.number()),
    role: f.string().default("user"),
    price: f.number().transform((cents) => cents / 100),
    title: f.string(),
  }));
  const reply = [{ id: "1", created_at: "2026-03-04", tags: ["a"], stock: { a: 1 }, price: 100, title: 5 }];
  const decoded = { id: 1n, at: new Date("2026-03-04"), tags: new Set(["a"]), stock: new Map([["a", 1]]), title: 5 };

  it('"warn" keeps an invalid field as sent, parses the others and logs', async () => {
    const { call, list } = await wire({ shape: rich, reply });
    await call("list", { validate: "warn" });
    expect(list()).toEqual([{ ...decoded, role: "user", price: 1 }]);
    expect(takeLogs()).toEqual([expect.stringMatching(/"title" is 5.*kept/)]);
  });

  it("false decodes, and runs no check, default or transform", async () => {
    const { call, list } = await wire({ shape: rich, reply });
    await call("list", { validate: false });
    expect(list()).toEqual([{ ...decoded, price: 100 }]);
  });
});

describe.each([true, "drop", "warn", false])("under validate: %j", (validate) => {
  it.each([
    ["list", { data: [book(1)] }],
    ["get", { data: book(1) }],
    ["get", [book(1)]],
    ["update", { data: book(9, { title: "New" }) }],
  ])("%s refuses %j and suggests transform", async (action, reply) => {
    const { call, list, current } = await wire({ reply, rows: [book(9)] });
    const error = await failure(call(action, { validate, params: { id: 9 } }));
    expect(error.name).toBe("ShapeError");
    expect(error.message).toContain("transform");
    expect([list(), current()]).toEqual([[book(9)], null]);
  });
});

describe("a patch", () => {
  const params = { id: 1 };

  it("fills in no defaults", async () => {
    const { call, list } = await wire({
      shape: shape.extend(bookShape, { role: z.string().default("user") }),
      rows: [book(1, { role: "admin" })],
      reply: { id: 1, title: "New" },
    });
    await call("update", { params });
    expect(list()).toEqual([book(1, { title: "New", role: "admin" })]);
  });

  it("works on a refined shape", async () => {
    const { call, list } = await wire({
      shape: bookShape.refine((row) => row.title.length < row.price),
      rows: [book(1)],
      reply: { id: 1, price: 50 },
    });
    await call("update", { params });
    expect(list()).toEqual([book(1, { price: 50 })]);
  });

  it("takes part of a nested object only when it is deep", async () => {
    const { call, list } = await wire({
      shape: shape({ id: z.number(), shelf: z.object({ room: z.string().default("A"), at: z.date() }) }),
      rows: [{ id: 1, shelf: { room: "B", at: new Date(0) } }],
      reply: ({ body }) => body,
    });
    const body = { shelf: { room: "C" } };
    expect((await failure(call("update", { params, body }))).message).toContain('"shelf.at" is missing');
    await call("update", { params, body: { shelf: { at: new Date(5) } }, commit: { options: { deep: true } } });
    expect(list()).toEqual([{ id: 1, shelf: { room: "B", at: new Date(5) } }]);
  });
});
