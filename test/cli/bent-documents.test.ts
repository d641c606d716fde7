import { describe, expect, it } from "vitest";
import { withRoutes } from "../support/routes";
import { collection, documentOf, integer, listOf, load, objectOf, operation, query, ref, text } from "./support";

// Documents that say something else than their servers do, or than they mean.

/** What the store's list holds of these rows. */
async function listed(document, rows, options = {}) {
  const { stores } = await load(document, options);
  let result;
  await withRoutes({ "GET /pets": () => rows }, async () => void (result = await stores.pets.action.list()));
  return result;
}
const petsOf = (row, schemas = {}) => documentOf(collection("/pets", row), schemas);

describe("replies that bend the document", () => {
  const row = objectOf({
    id: integer,
    mail: { ...text, format: "email" },
    tags: listOf(text),
    "owner?": objectOf({ id: integer }),
  });
  const document = documentOf({ ...collection("/pets", row), "/me": { get: operation(row) } });
  const bent = { id: 1, mail: "", tags: null, owner: null };

  it("load in resources and in plain stores, while bodies are checked", async () => {
    const { pets, me } = (await load(document)).stores;
    await withRoutes({ "GET /pets": () => [bent], "GET /me": () => bent }, async () => {
      expect([await pets.action.list(), await me.action.getMe()]).toEqual([
        [{ id: 1, mail: "", tags: [] }],
        { me: { id: 1, mail: "", tags: [] } },
      ]);
      await expect(pets.action.create({ body: { mail: "", tags: [] } })).rejects.toThrow('"mail"');
    });
  });

  it("are refused with --strict", async () => {
    await expect(listed(document, [bent], { strict: true })).rejects.toThrow(/"mail"[^]*"tags"[^]*"owner"/);
  });
});

describe("a bare object", () => {
  it.each([
    ["is nullable", { nullable: true }],
    ["has a text as its example", { example: "Rex" }],
  ])("is any value where it %s, and the summary says so", async (_, more) => {
    const document = petsOf(ref("Pet"), { Pet: objectOf({ id: integer, name: { type: "object", ...more } }) });
    const rows = ["Rex", 7, null, { en: "Rex" }].map((name, id) => ({ id, name }));
    expect(await listed(document, rows)).toEqual(rows);
    expect((await load(document)).report).toContain("Pet.name: any value");
  });

  it.each([{}, { nullable: true, additionalProperties: true }])("stays a record with %j", async (more) => {
    const document = petsOf(objectOf({ id: integer, name: { type: "object", ...more } }));
    await expect(listed(document, [{ id: 1, name: "Rex" }])).rejects.toThrow("expected a record");
  });
});

it.each([
  { type: "null", allOf: [ref("Owner")] },
  { type: ["null"], oneOf: [ref("Owner")] },
  { type: "null", ...ref("Owner") },
  { allOf: [{ type: "null" }, ref("Owner")] },
])("reads %j as either", async (owner) => {
  const document = petsOf(objectOf({ id: integer, owner }), { Owner: objectOf({ name: text }) });
  const rows = [null, { name: "Ada" }].map((each, id) => ({ id, owner: each }));
  expect(await listed(document, rows)).toEqual(rows);
  await expect(listed(document, [{ id: 1, owner: "Ada" }])).rejects.toThrow('"owner"');
});

describe("a base with a discriminator", () => {
  const subtype = (base, fields, more = {}) => ({ allOf: [ref(base), objectOf(fields)], ...more });
  const family = (discriminator, kind: object = text, ofCat = {}) => ({
    Pet: objectOf({ id: integer, kind, "friend?": { allOf: [ref("Pet")], description: "Another" } }, { discriminator }),
    Cat: subtype("Pet", { lives: integer }, ofCat),
    Dog: subtype("Pet", { bark: text }),
    Puppy: subtype("Dog", { weeks: integer }),
  });
  const rowsOf = ([cat, dog, puppy]) => [
    { id: 1, kind: cat, lives: 9, friend: { id: 2, kind: dog, bark: "low" } },
    { id: 3, kind: puppy, bark: "high", weeks: 6 },
  ];
  const propertyName = "kind";
  const mapping = { cat: ref("Cat").$ref, dog: "Dog", puppy: ref("Puppy").$ref };

  it.each([
    ["their names", family({ propertyName }), ["Cat", "Dog", "Puppy"]],
    ["a mapping", family({ propertyName, mapping }), ["cat", "dog", "puppy"]],
    [
      "a mapping that a subtype repeats",
      family({ propertyName, mapping }, text, { discriminator: { propertyName, mapping } }),
      ["cat", "dog", "puppy"],
    ],
    ["Swagger 2's spelling", family("kind", text, { "x-discriminator-value": "c" }), ["c", "Dog", "Puppy"]],
    ["an enum that their names are not in", family({ propertyName }, { enum: ["c", "d", "p"] }), ["c", "d", "p"]],
  ])("is a union of its subtypes, told apart by %s", async (_, schemas, kinds) => {
    expect(await listed(petsOf(ref("Pet"), schemas), rowsOf(kinds))).toEqual(rowsOf(kinds));
  });

  it("is itself for a value that selects no subtype", async () => {
    const schemas = family({ propertyName, mapping }, { enum: ["cat", "dog", "puppy", "fish"] });
    expect(await listed(petsOf(ref("Pet"), schemas), [{ id: 1, kind: "fish" }])).toEqual([{ id: 1, kind: "fish" }]);
  });

  it("sends a subtype's fields, in a create and in an update", async () => {
    const { action } = (await load(petsOf(ref("Pet"), family({ propertyName, mapping })))).stores.pets;
    const cat = { id: 1, kind: "cat", lives: 9 };
    const sent = [];
    const save = ({ body }) => sent.push(body) && cat;
    await withRoutes({ "POST /pets": save, "PATCH /pets/1": save }, async () => {
      await action.create({ body: cat });
      await action.update({ params: { id: 1 }, body: { lives: 8 } });
    });
    expect(sent).toEqual([cat, { lives: 8 }]);
  });
});

describe("a slip of the pen", () => {
  const get = (...parameters) => ({ get: operation(listOf(objectOf({ id: integer })), { parameters }) });

  it.each(["/pets\u200E", "/\uFEFFpe\u200Bts ", "/pets%E2%80%8E"])("in the path %j is read as meant", async (path) => {
    const document = documentOf({ [path]: get() });
    expect(await listed(document, [{ id: 1 }])).toEqual([{ id: 1 }]);
    expect((await load(document)).report).toContain("/pets: its invisible characters are left out");
  });

  it("cannot hide a path to another host", async () => {
    const { report } = await load(documentOf({ "/pets": get(), "/\u200E/example.invalid": get() }));
    expect(report).toContain("its path could name another host");
  });

  it("in a method, or in a parameter's place or name, is read as meant", async () => {
    const paths = { "/pets": { GET: get(query("q\u200E", text, { in: "Query" })).get } };
    const { stores } = await load(documentOf(paths));
    await withRoutes({ "GET /pets": () => [] }, async (api) => {
      await stores.pets.action.list({ query: { q: "a" } });
      expect(api.takeLog()).toEqual(["GET /pets?q=a"]);
    });
  });

  it("that cannot be read is named in the summary", async () => {
    const { report } = await load(documentOf({ "/pets": get(query("q", text, { in: "url" })) }));
    expect(report).toContain('GET /pets: its parameter "q", since "url" is no place for one');
  });
});
