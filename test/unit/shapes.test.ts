import { shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { failure, wire } from "./wire";

describe("building a shape", () => {
  it("takes a factory, fields or a Zod object, and leaves that object alone", () => {
    const plain = z.object({ id: z.number() });
    for (const made of [shape((f) => ({ id: f.number() })), shape({ id: z.number() }), shape(plain)]) {
      expect(made).toBeInstanceOf(z.ZodObject);
      expect(made.defaults()).toEqual({ id: 0 });
    }
    expect(plain).not.toHaveProperty("defaults");
  });

  it("hands the factory Zod's own constructors", () => {
    const names =
      `string number boolean date bigint email url uuid cuid cuid2 ulid nanoid jwt emoji ipv4 ipv6 mac base64
      base64url hex object array tuple record map set enum union discriminatedUnion literal lazy any unknown never
      nullable optional codec coerce iso`.split(/\s+/) as (keyof typeof z)[];
    let factory = {};
    shape((f) => ((factory = f), {}));
    for (const name of names) expect(factory[name as never], name).toBe(z[name]);
  });

  const base = shape((f) => ({
    code: f.string().meta({ identifier: true, alias: "CODE" }),
    low: f.number(),
    high: f.number(),
  })).refine((row) => row.low <= row.high);

  it.each([
    ["extend", shape.extend(base, (f) => ({ note: f.string().optional() }))],
    ["pick", shape.pick(base, { code: true, low: true })],
    ["omit", shape.omit(base, { high: true })],
  ])("keeps the identifier and aliases through %s", async (_, derived) => {
    const { call, list } = await wire({
      shape: derived,
      rows: [{ code: "a", low: 0 }],
      reply: { CODE: "a", low: 1, high: 2 },
    });
    await call("create");
    expect(list()).toMatchObject([{ code: "a", low: 1 }]);
  });

  it("keeps a refinement through extend, and drops it through pick and omit", () => {
    const upsideDown = { code: "a", low: 2, high: 1 };
    expect(shape.extend(base, {}).safeParse(upsideDown).success).toBe(false);
    expect(shape.pick(base, { low: true, high: true }).parse(upsideDown)).toEqual({ low: 2, high: 1 });
    expect(shape.omit(base, { code: true }).parse(upsideDown)).toEqual({ low: 2, high: 1 });
  });

  it("replaces a field through extend", () => {
    expect(shape.extend(base, { low: z.string() }).defaults()).toEqual({ code: "", low: "", high: 0 });
  });
});

describe("defaults", () => {
  it.each<[string, z.ZodType, unknown]>([
    ["number", z.number().min(1), 0],
    ["string", z.email(), ""],
    ["boolean", z.boolean(), false],
    ["bigint", z.bigint(), 0n],
    ["date", z.date(), new Date(0)],
    ["array", z.array(z.string()), []],
    ["tuple", z.tuple([z.string(), z.number()]), ["", 0]],
    ["record", z.record(z.string(), z.number()), {}],
    ["map", z.map(z.string(), z.number()), new Map()],
    ["set", z.set(z.string()), new Set()],
    ["enum", z.enum(["draft", "live"]), "draft"],
    ["literal", z.literal(5), 5],
    ["union", z.union([z.number(), z.string()]), 0],
    ["object", z.object({ n: z.number(), role: z.string().default("user") }), { n: 0, role: "user" }],
    ["optional field", z.string().optional(), undefined],
    ["nullable field", z.string().nullable(), null],
    ["default under a wrapper", z.string().default("x").nullable(), "x"],
    ["codec", z.codec(z.string(), z.number(), { decode: Number, encode: String }), 0],
    ["transform", z.string().transform((text) => text.length), 0],
  ])("start a %s at its empty value", (_, field, value) => {
    expect(shape({ field }).defaults()).toEqual({ field: value });
  });

  const user = shape((f) => ({
    name: f.string(),
    tags: f.array(f.string()).default(["new"]),
    address: f.object({ city: f.string(), zip: f.string() }),
  }));

  it("merge overrides deep", () => {
    expect(user.defaults({ tags: [], address: { city: "Oslo" } })).toEqual({
      name: "",
      tags: [],
      address: { city: "Oslo", zip: "" },
    });
  });

  it("take an undefined override as none", () => {
    expect(user.defaults({ name: undefined }).name).toBe("");
  });

  it("share nothing between calls, or with the overrides", () => {
    const tags = ["a"];
    user.defaults().tags.push("changed");
    expect(user.defaults().tags).toEqual(["new"]);
    expect(user.defaults({ tags }).tags).not.toBe(tags);
  });
});

describe("the identifier", () => {
  it.each([
    ["under", z.number().meta({ identifier: true, alias: "book_no" }).optional()],
    ["over", z.number().optional().meta({ identifier: true, alias: "book_no" })],
    ["before a check on", z.number().meta({ identifier: true, alias: "book_no" }).min(1).nullable()],
  ])("is found, with its alias, %s a wrapper", async (_, no) => {
    const { call, list } = await wire({
      shape: shape({ id: z.number(), no, title: z.string() }),
      rows: [
        { id: 2, no: 1, title: "A" },
        { id: 1, no: 2, title: "B" },
      ],
      reply: { book_no: 2, title: "New" },
    });
    await call("update", { params: { id: 1 } });
    expect(list().map((row) => row.title)).toEqual(["A", "New"]);
  });

  it("is needed to remove by id", async () => {
    const { call, list } = await wire({ shape: shape({ title: z.string() }), rows: [{ title: "A" }] });
    const error = await failure(call("delete", { params: { id: 1 } }));
    expect(error.name).toBe("ActionCommitError");
    expect(error.message).toMatch(/books\.delete: .*no identifier.*identifier: true/);
    expect(list()).toHaveLength(1);
  });
});

describe("a recursive shape", () => {
  const byGetter: z.ZodObject = shape({
    id: z.number(),
    at: z.date().meta({ alias: "created_at" }),
    get replies() {
      return z.array(byGetter);
    },
  });
  const byLazy: z.ZodObject = shape((f) => ({
    id: f.number(),
    at: f.date().meta({ alias: "created_at" }),
    replies: f.array(f.lazy(() => byLazy)),
  }));

  it.each([
    ["a getter", byGetter],
    ["lazy", byLazy],
  ])("by %s has zero values, and is read and sent with aliases", async (_, comment) => {
    const at = new Date("2026-03-04T00:00:00Z");
    const row = { id: 1, at, replies: [{ id: 2, at, replies: [] }] };
    const { call, list, sent } = await wire({ shape: comment, reply: ({ body }) => body });
    await call("create", { body: row });

    expect(shape(comment).defaults()).toEqual({ id: 0, at: new Date(0), replies: [] });
    expect(sent().body).toMatchObject({ replies: [{ created_at: at.toISOString() }] });
    expect(list()).toEqual([row]);
  });

  it("through a union does not double its work with each level", async () => {
    let checks = 0;
    const tree: z.ZodType = z.lazy(() => z.union([z.date().refine(() => ++checks), z.array(tree)]));
    const nest = (leaf: unknown) => Array.from({ length: 14 }).reduce((inner) => [inner], leaf);
    const { call, current } = await wire({ shape: shape({ tree }), reply: { tree: nest("2026-03-04") } });
    await call("get");
    expect(current()).toEqual({ tree: nest(new Date("2026-03-04")) });
    expect(checks).toBeLessThan(50);
  });
});
