import { createResource } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { withRoutes } from "../support/routes";
import { failure, wire } from "./wire";

const request = { validate: "lenient" };

/** What a list holds of this value in a field of this schema. */
async function read(schema, value) {
  const { call, list } = await wire({ shape: z.object({ id: z.number(), value: schema }), reply: [{ id: 1, value }] });
  await call("list", request);
  return list()[0].value;
}

const tree = z.object({
  mail: z.email(),
  get children() {
    return z.array(tree);
  },
});

describe("a lenient reply", () => {
  it.each([
    ["a format", z.email(), ""],
    ["a format of Zod Mini", mini.optional(mini.url()), "none"],
    ["a pattern and a length", z.string().min(3).regex(/^a/), "b"],
    ["the bounds of a number", z.int32().positive().multipleOf(2), -(2 ** 40) - 1],
    ["the length of a list", z.array(z.uuid()).min(2), ["a"]],
    ["the keys of a record", z.record(z.uuid(), z.email()), { a: "" }],
    ["a lazy schema", z.lazy(() => z.email()), ""],
    ["a member of a union", z.union([z.email(), z.number()]), ""],
    ["what follows z.preprocess", z.preprocess((value) => value, z.email()), ""],
  ])("is not held to %s", async (_, schema, value) => {
    expect(await read(schema, value)).toEqual(value);
  });

  it.each([
    ["an optional text", z.string().optional(), undefined],
    ["an exactly optional text", z.string().exactOptional(), undefined],
    ["an optional list", z.array(z.string()).optional(), undefined],
    ["an optional union", z.union([z.string(), z.number()]).optional(), undefined],
    ["a field with a default", z.string().default("new"), "new"],
    ["a nullable field", z.string().nullish(), null],
    ["a nullable list", z.array(z.string()).nullable(), null],
    ["any value", z.unknown(), null],
    ["a list", z.array(z.string()).min(1), []],
    ["a record", z.record(z.string(), z.date()), {}],
    ["a set", z.set(z.string()), new Set()],
    ["a map", z.map(z.string(), z.number()), new Map()],
  ])("reads null in %s", async (_, schema, expected) => {
    expect(await read(schema, null)).toEqual(expected);
  });

  it.each([
    ["null for a required text", z.string(), null],
    ["null for a required object", z.object({ name: z.string().optional() }), null],
    ["a missing list", z.array(z.string()), undefined],
    ["a null among texts", z.array(z.string()), [null]],
    ["another type", z.number().optional(), "7"],
    ["another choice", z.enum(["open"]), ""],
    ["a text that is no date", z.date().optional(), ""],
    ["what the app's own refinement refuses", z.string().refine((text) => text !== "x"), "x"],
    ["a text that a transform cannot read", z.string().regex(/^\d+$/).transform(Number), "many"],
  ])("is refused for %s", async (_, schema, value) => {
    expect((await failure(read(schema, value))).name).toBe("ShapeError");
  });

  it("is read at any depth, with aliases, dates and trimming", async () => {
    const schema = z.object({
      at: z.date().min(new Date()).meta({ alias: "created_at" }),
      name: z.string().trim().min(9).optional().meta({ alias: "full_name" }),
      tree,
    });
    const value = {
      created_at: "2001-01-01",
      full_name: " a ",
      tree: { mail: "", children: [{ mail: "", children: null }] },
    };
    expect(await read(schema, value)).toEqual({
      at: new Date("2001-01-01"),
      name: "a",
      tree: { mail: "", children: [{ mail: "", children: [] }] },
    });
  });

  it("goes to the member of a union that it fits in full, and keeps a fallback", async () => {
    const schema = z.object({
      bent: z.email(),
      to: z.union([z.object({ address: z.email() }), z.object({ address: z.string(), city: z.string() })]),
      other: z.union([z.object({ at: z.date(), mail: z.email() }), z.number()]),
      site: z.url().catch("none"),
    });
    const value = {
      bent: "",
      to: { address: "Main St", city: "Ayr" },
      other: { at: "2001-01-01", mail: "" },
      site: "",
    };
    expect(await read(schema, value)).toEqual({
      ...value,
      other: { at: new Date("2001-01-01"), mail: "" },
      site: "none",
    });
  });

  it("can be the default of all stores", async () => {
    const shape = z.object({ id: z.number().positive() });
    const { call } = await wire({ shape, reply: [{ id: 0 }], config: request });
    expect(await call("list")).toEqual({ list: [{ id: 0 }] });
  });

  it("is an empty list where it is null", async () => {
    const { call, list } = await wire({ reply: ({ json }) => json(null), request, rows: [{ id: 9 }] });
    await call("list");
    expect(list()).toEqual([]);
  });
});

describe("a lenient resource", () => {
  const shape = z.object({ id: z.number(), mail: z.email(), due: z.string().optional(), tags: z.array(z.string()) });
  const users = createResource({ name: "users", url: "/users", shape, request });
  const row = { id: 1, mail: "", due: "May", tags: ["a"] };
  const params = { id: 1 };

  it.each(["list", "get", "update"])("loses a value that the reply to %s gives as null", async (action) => {
    let current = row;
    const routes = { "GET /users": () => [current], "GET /users/1": () => current, "PATCH /users/1": () => current };
    await withRoutes(routes, async () => {
      await users.action.list();
      current = { ...row, due: null, tags: null };
      await users.action[action]({ params: action === "list" ? {} : params, body: { tags: [] } });
      expect(users.view.list.value).toEqual([{ id: 1, mail: "", tags: [] }]);
    });
  });

  it.each([
    [undefined, null],
    ["data", { data: null }],
  ])("has an empty list where its rows are null, in %s too, which a strict call refuses", (list, reply) =>
    withRoutes({ "GET /users": () => reply }, async () => {
      const { action } = createResource({ name: "others", url: "/users", shape, request, unwrap: { list } });
      expect(await action.list()).toEqual([]);
      await expect(action.list({ validate: true })).rejects.toThrow("the reply is null, expected a list");
    }),
  );

  it("checks a body in full", () =>
    withRoutes({}, async (api) => {
      await expect(users.action.update({ params, body: { mail: "" } })).rejects.toThrow('"mail"');
      await expect(users.action.update({ params, body: { tags: null } })).rejects.toThrow('"tags"');
      expect(api.takeLog()).toEqual([]);
    }));
});

describe("the error of a reply", () => {
  const shapeOf = (zod) =>
    zod.object({
      id: zod.number(),
      price: zod.number(),
      state: zod.enum(["open"]),
      at: zod.date().check(zod.meta({ alias: "created_at" })),
      owner: zod.optional(zod.object({ name: zod.string(), "e-mail": zod.email() })),
      lines: zod.array(zod.object({ count: zod.int() })),
      stock: zod.record(zod.string(), zod.number()),
    });
  const good = { price: 1, state: "open", created_at: "2001-01-01", lines: [], stock: {} };
  const rows = [
    { ...good, id: 1 },
    { ...good, id: 2, price: null, lines: [{ count: "1" }, { count: "2" }] },
    { ...good, id: 3, price: null, state: "shut", created_at: 5, lines: [{}] },
    { ...good, id: 4, owner: { name: null, "e-mail": "" }, stock: { a: null, b: null } },
  ];
  const listWith = (options) => createResource({ name: "books", url: "/books", ...options }).action.list();

  it("names each field that differs once, over all rows", () =>
    withRoutes({ "GET /books": () => rows }, async () => {
      const { message, issues } = await failure(listWith({ shape: shapeOf(z), request }));
      expect(message.split("\n").slice(0, 9)).toEqual([
        '[shapestore] books.list: row 1 (id 2) does not fit the shape: "price" is null, expected a number.',
        'Also in row 1 (id 2): "lines.0.count" is "1", expected a number.',
        'Also in row 2 (id 3): "state" is "shut": Invalid input: expected "open".',
        'Also in row 2 (id 3): "at" is 5, expected a date.',
        'Also in row 2 (id 3): "lines.0.count" is missing, expected a number.',
        'Also in row 3 (id 4): "owner.name" is null, expected a string.',
        'Also in row 3 (id 4): "stock.a" is null, expected a number.',
        "Correct the shape. For an imported store, put this into books.custom.ts:",
        "shape: booksOptions.shape.extend({",
      ]);
      expect(message).toContain("  price: z.number().nullable(),\n");
      expect(new Set(issues.map(({ path }) => path[0]))).toEqual(new Set([1, 2, 3]));
    }));

  it.each([
    ["Zod", z, "shape", "lenient"],
    ["Zod Mini", mini, "shape", "lenient"],
    ["a strict resource", z, "shape", true],
    ["a listShape", z, "listShape", "lenient"],
  ])("has lines with which the reply loads whole: %s", (_, zod, option, validate) =>
    withRoutes({ "GET /books": () => rows }, async () => {
      const options = { shape: shapeOf(zod), [option]: shapeOf(zod), request: { validate } };
      const { message } = await failure(listWith(options));
      const lines = message.split(".custom.ts:\n")[1];
      const corrected = new Function("z", "booksOptions", `return { ${lines} };`)(zod, options);
      expect(Object.keys(corrected)).toEqual([option]);
      const loaded = await createResource({ ...options, ...corrected, name: "mended", url: "/books" }).action.list();
      expect(loaded).toEqual(rows.map(({ created_at: at, ...row }) => ({ ...row, at: at === 5 ? at : new Date(at) })));
    }),
  );

  it("names every field of a single row", async () => {
    const { call } = await wire({ reply: { id: 1, title: 5, price: null } });
    expect((await failure(call("get"))).message).toBe(
      '[shapestore] books.get: the reply (id 1) does not fit the shape: "title" is 5, expected a string.\n' +
        'Also: "price" is null, expected a number.\n' +
        "Give the model this in place of its shape:\n" +
        "shape.extend({\n  title: z.union([z.string(), z.number()]),\n  price: z.number().nullable(),\n})",
    );
  });
});
