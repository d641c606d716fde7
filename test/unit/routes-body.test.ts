import { integer, sqliteTable, text, blob } from "drizzle-orm/sqlite-core";
import { createInsertSchema, createSelectSchema, createUpdateSchema } from "drizzle-zod";
import { createResource, multipartAs, readShapeBody } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { H3_VERSIONS, serveRoute } from "../support/h3";
import { FLAVOURS } from "../support/mini";

const REQUIRED = "This field is required.";
const owned = (schema) => schema.meta({ readonly: true });
const due = new Date("2027-03-04T05:06:07.000Z");

const line = z.object({ id: owned(z.number()), count: z.number().default(1), total: owned(z.number()) });
const invoice = z.object({
  id: owned(z.number()),
  revision: owned(z.number()),
  title: z.string().trim().min(2),
  status: z.enum(["draft", "paid"]).default("draft"),
  dueAt: z.date().meta({ alias: "due_at" }),
  lines: z.array(line).default([]),
});

describe.each(H3_VERSIONS)("on %s", (version) => {
  const route = (schema, options?) => serveRoute(version, (event) => readShapeBody(event, schema, options));

  /** What the route read of a resource's create. */
  async function sentByStore(shape, body, options = {}) {
    const { url, results } = await serveRoute(
      version,
      (event) => readShapeBody(event, shape),
      () => null,
    );
    const things = createResource({ name: "things", url: "/things", shape, ...options });
    await testScope({ action: { endpoint: url } }).run(() => things.action.create({ body }));
    return results[0];
  }

  describe.each(FLAVOURS)("with %s", (_, flavour) => {
    it("reads what a store sent as the values that the store was given", async () => {
      const cents = z.codec(z.string(), z.number(), { decode: Number, encode: String });
      const shape = z.object({
        id: z.number(),
        dueAt: z.date().meta({ alias: "due_at" }),
        day: z.date().meta({ format: "date" }),
        big: z.bigint(),
        tags: z.set(z.string()),
        rates: z.map(z.number(), z.date()),
        price: cents,
        stops: z.array(z.object({ leftAt: z.date().nullable().meta({ alias: "left_at" }) })),
      });
      const body = {
        dueAt: due,
        day: new Date("2027-01-02"),
        big: 2n ** 70n,
        tags: new Set(["a"]),
        rates: new Map([[3, due]]),
        price: 12.5,
        stops: [{ leftAt: due }, { leftAt: null }],
      };
      expect(await sentByStore(flavour(shape), body)).toStrictEqual(body);
    });

    it("drops unknown keys and read-only fields, but not the identifier of a nested row", async () => {
      const { post } = await route(flavour(invoice));
      const lines = [{ id: 4, total: 0, extra: 1 }, { count: 2 }];
      const { value } = await post({ id: 9, revision: "x", admin: true, title: " Rent ", due_at: due, lines });
      expect(value).toStrictEqual({
        title: "Rent",
        status: "draft",
        dueAt: due,
        lines: [{ id: 4, count: 1 }, { count: 2 }],
      });
    });

    it("fills in no default under partial, at any depth", async () => {
      const { post } = await route(flavour(invoice), { partial: true });
      expect((await post({})).value).toStrictEqual({});
      expect((await post({ lines: [{ id: 4 }] })).value).toStrictEqual({ lines: [{ id: 4 }] });
      expect((await post({ title: "" })).errors).toEqual({ title: REQUIRED });
    });
  });

  it("checks and lets through the read-only fields in keep", async () => {
    const { post } = await route(invoice, { partial: true, keep: ["revision", "lines.total"] });
    const { value } = await post({ id: 1, revision: 3, lines: [{ total: 5 }] });
    expect(value).toStrictEqual({ revision: 3, lines: [{ total: 5 }] });
    expect(await post({ revision: "3" })).toEqual({ status: 422, errors: { revision: "This is not valid." } });
  });

  it("lets a new row come without its identifier, unless keep names it", async () => {
    const shape = z.object({ id: z.number() });
    expect((await (await route(shape)).post({})).value).toStrictEqual({});
    expect((await (await route(shape, { keep: ["id"] })).post({})).errors).toEqual({ id: REQUIRED });
  });

  it("names each bad value by the path that it was sent under", async () => {
    const { post } = await route(invoice);
    expect(await post({ title: "x", due_at: "2027-02-30", lines: [{}, { count: null }] })).toEqual({
      status: 422,
      errors: { title: "Use at least 2 characters.", due_at: "This is not valid.", "lines.1.count": REQUIRED },
    });
  });

  it("uses the schema's own messages, and those of the option", async () => {
    const shape = z.object({ a: z.string("Say a."), b: z.string() });
    const { post } = await route(shape, { messages: { required: "Pflichtfeld." } });
    expect((await post({})).errors).toEqual({ a: "Say a.", b: "Pflichtfeld." });
  });

  const role = owned(z.string()).meta({ readonly: true, alias: "user_role" });
  const user = z.object({ name: z.string(), role });
  const tree = z.object({
    name: z.string(),
    role,
    get next() {
      return tree.optional();
    },
  });
  const sent = { name: "a", role: "admin", user_role: "admin" };
  const named = { name: "a" };
  it.each([
    ["a strict object", user.strict(), { ...sent, more: 1 }, named],
    ["a loose object", user.loose(), { ...sent, more: 1 }, { ...named, more: 1 }],
    ["a catchall", user.catchall(z.number()), sent, named],
    ["a wrapped field", z.object({ name: z.string(), role: role.default("user") }), sent, named],
    ["a union", z.union([z.number(), user]), sent, named],
    ["an intersection", user.and(z.object({ n: z.number() })), { ...sent, n: 1 }, { ...named, n: 1 }],
    ["a list", z.array(user), [sent], [named]],
    ["a tuple", z.tuple([user]), [sent], [named]],
    ["a record", z.record(z.string(), user), { x: sent }, { x: named }],
    ["a lazy schema", z.lazy(() => user), sent, named],
    [
      "a recursive shape",
      tree,
      { ...sent, next: { ...sent, next: sent } },
      { ...named, next: { ...named, next: named } },
    ],
    ["a transform's input", user.transform((row) => Object.keys(row)), sent, ["name"]],
    ["what follows z.preprocess", z.preprocess((value) => value, user), sent, named],
    [
      "a discriminated union, whose tag stays",
      z.discriminatedUnion("kind", [user.extend({ kind: owned(z.literal("a")) }), z.object({ kind: z.literal("b") })]),
      { ...sent, kind: "a" },
      { ...named, kind: "a" },
    ],
  ])("drops a read-only field, by its name and its alias, in %s", async (_, schema, body, expected) => {
    expect((await (await route(schema)).post(body)).value).toStrictEqual(expected);
  });

  it("takes a patch of a union with or without its tag", async () => {
    const shape = z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("card"), expires: z.date() }),
      z.object({ kind: z.literal("bank"), iban: z.string() }),
    ]);
    const { post } = await route(shape, { partial: true });
    expect((await post({ expires: due })).value).toStrictEqual({ expires: due });
    expect((await post({ kind: "bank", expires: due })).value).toStrictEqual({ kind: "bank" });
    expect((await post({ kind: "cash" })).status).toBe(422);
  });

  describe("a refinement of the whole row", () => {
    const trip = z
      .object({ id: owned(z.string()), from: z.date(), to: z.date() })
      .refine(({ from, to }) => from.getTime() < to.getTime(), { path: ["to"], error: "End after the start." })
      .refine(({ id }) => id.startsWith("t"));
    const backwards = { from: due, to: new Date(0) };

    it.each([false, true])("holds where the body has the fields that it reads (partial: %s)", async (partial) => {
      const { post } = await route(trip, { partial });
      expect((await post(backwards)).errors).toEqual({ to: "End after the start." });
      expect((await post({ from: new Date(0), to: due })).status).toBe(200);
    });

    it("has no say on a patch that lacks one of them", async () => {
      expect((await (await route(trip, { partial: true })).post({ to: due })).value).toStrictEqual({ to: due });
    });

    it("may be async", async () => {
      const shape = z.object({ name: z.string(), age: z.number() }).superRefine(async ({ name }, context) => {
        await Promise.resolve();
        if (name.toLowerCase() === "ada") context.addIssue({ code: "custom", path: ["name"], message: "Taken." });
      });
      const { post } = await route(shape, { partial: true });
      expect([(await post({ name: "Ada" })).errors, (await post({ age: 1 })).status]).toEqual([
        { name: "Taken." },
        200,
      ]);
    });
  });

  describe("with schemas of drizzle-zod", () => {
    const table = sqliteTable("invoices", {
      id: integer().primaryKey(),
      title: text({ length: 5 }).notNull(),
      status: text({ enum: ["draft", "paid"] })
        .notNull()
        .default("draft"),
      dueAt: integer({ mode: "timestamp" }).notNull(),
      paidAt: integer({ mode: "timestamp" }),
      cents: blob({ mode: "bigint" }).notNull(),
      extra: text({ mode: "json" }),
    });
    const body = { title: "Rent", status: "paid", dueAt: due, paidAt: null, cents: 2n ** 60n, extra: { a: [1] } };

    it.each([createSelectSchema, createInsertSchema])("reads a store's create", async (create) => {
      expect(await sentByStore(create(table, { id: owned }), body)).toStrictEqual(body);
    });

    it("reads a patch, and holds it to the columns", async () => {
      const { post } = await route(createUpdateSchema(table, { id: owned }), { partial: true });
      expect((await post({ id: 3, paidAt: due })).value).toStrictEqual({ paidAt: due });
      expect((await post({ title: "Too long" })).errors).toEqual({ title: "Use at most 5 characters." });
    });
  });

  describe("a body with files", () => {
    const shape = z.object({
      cover: z.file(),
      scans: z.array(z.file()),
      title: z.string(),
      code: z.string(),
      count: z.number(),
      open: z.boolean(),
      dueAt: z.date().meta({ alias: "due_at" }),
      paidAt: z.date().nullable(),
      big: z.bigint(),
      tags: z.array(z.string()),
      address: z.object({ zip: z.string(), floor: z.number(), keys: z.array(z.number()) }),
      lines: z.array(z.object({ count: z.number(), done: z.boolean() })),
    });
    const values = {
      title: "[Été, 1]",
      code: "007",
      count: -1.5,
      open: false,
      dueAt: due,
      paidAt: null,
      big: 2n ** 70n,
      tags: ["a,b"],
      address: { zip: "01234", floor: 2, keys: [1] },
      lines: Array.from({ length: 12 }, (_, count) => ({ count, done: count > 5 })),
    };

    it.each(["repeat", "brackets", "dots", "django", "json"] as const)("is read in the format %s", async (format) => {
      const body = { ...values, cover: new File(["picture"], "a.png"), scans: [new File(["scan"], "b.pdf")] };
      const request = { multipart: multipartAs(format) };
      const { cover, scans, ...others } = await sentByStore(shape.extend({ id: z.number() }), body, { request });
      expect(others).toStrictEqual(values);
      expect([cover.name, await cover.text(), await scans[0].text()]).toEqual(["a.png", "picture", "scan"]);
    });

    it("has an empty list where a required one is missing, but not in a patch", async () => {
      const small = shape.pick({ title: true, tags: true }).extend({ cover: z.file().optional() });
      const form = new FormData();
      form.set("title", "A");
      form.set("cover", new File([], ""));
      expect((await (await route(small)).send(form, {})).value).toStrictEqual({ title: "A", tags: [] });
      expect((await (await route(small, { partial: true })).send(form, {})).value).toStrictEqual({ title: "A" });
    });

    it("is held to the checks of its files", async () => {
      const form = new FormData();
      form.set("cover", new File(["text"], "a.txt", { type: "text/plain" }));
      const { send } = await route(z.object({ cover: z.file().mime("image/png", "Choose a PNG.") }));
      expect((await send(form, {})).errors).toEqual({ cover: "Choose a PNG." });
    });
  });
});

it.each([
  [[undefined, invoice], /readShapeBody: the first argument is no event/],
  [[{ req: {} }, {}], /the second argument is no schema/],
  [[{ req: {} }, invoice, { maxBytes: NaN }], /maxBytes is NaN/],
  [[{ req: {} }, z.array(invoice), { partial: true }], /partial needs the schema of an object/],
])("tells the developer of a wrong call", async (args, message) => {
  await expect(readShapeBody(...args)).rejects.toThrow(message);
});
