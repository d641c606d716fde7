import Ajv from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { generate as fake } from "json-schema-faker";
import { describe, expect, it } from "vitest";
import { withRoutes } from "../support/routes";
import { SAMPLES, tracker } from "./samples";
import { documentOf, filesIn, integer, load, objectOf, operation, ref, text } from "./support";

const OTHER_VALUES = [null, true, 0, 1.5, "", "text", [], [null], {}];

describe.each([false, true])("with mini: %s", (mini) => {
  it("agrees with ajv, on generated values and on those at the edges", async () => {
    const { shapes } = await load(tracker, { mini });
    const ajv = addFormats(new Ajv({ strict: false }));
    const $defs = JSON.parse(JSON.stringify(tracker.components.schemas).replaceAll("components/schemas", "$defs"));
    const verdicts = [];
    for (const [name, [, ...edges]] of Object.entries(SAMPLES)) {
      const schema = { $defs, $ref: `#/$defs/${name}` };
      const isValid = ajv.compile(schema);
      const shape = shapes[`${name[0].toLowerCase()}${name.slice(1)}Shape`];
      const generated = [];
      for (let seed = 1; seed <= 10; seed++) generated.push(await fake(schema, { seed, maxDepth: 4 }));
      for (const value of [...edges, ...generated, ...OTHER_VALUES]) {
        verdicts.push({ name, value, ajv: isValid(value), zod: shape.safeParse(value).success });
      }
    }
    expect(verdicts.filter((verdict) => verdict.ajv !== verdict.zod)).toEqual([]);
    expect(verdicts.filter((verdict) => verdict.ajv).length).toBeGreaterThan(200);
  });

  it("reads an instant as a date, keeps a day as text, and sends a recursive row without what is read-only", async () => {
    const { tickets, trees } = (await load(tracker, { mini })).stores;
    const routes = {
      "GET /projects/a/tickets/1": () => ({ id: 1, title: "A", due: "2024-02-29T10:00:00+01:00", day: "2024-02-29" }),
      "POST /trees": ({ body }) => ({ id: 1, ...body, wasSentId: "id" in body }),
    };
    await withRoutes(routes, async () => {
      const ticket = await tickets.action.get({ params: { project: "a", id: 1 } });
      expect(ticket).toEqual({
        id: 1,
        title: "A",
        status: "open",
        due: new Date("2024-02-29T09:00Z"),
        day: "2024-02-29",
      });
      const tree = await trees.action.create({ body: { id: 7, children: [{ id: 2, children: [] }] } });
      expect(tree).toEqual({ id: 1, children: [{ id: 2, children: [] }] });
    });
  });
});

async function shapeOf(schema, others = {}) {
  const made = await load(documentOf({ "/a": { get: operation(ref("Row")) } }, { Row: schema, ...others }));
  return { ...made, shape: made.shapes.rowShape };
}

it("reads the nullable and the exclusive bounds of OpenAPI 3.0", async () => {
  const size = { ...integer, minimum: 0, exclusiveMinimum: true, nullable: true };
  const { shape } = await shapeOf(objectOf({ size, other: { nullable: true, allOf: [ref("Name")] } }), { Name: text });
  expect([0, 1, null].map((value) => shape.safeParse({ size: value, other: null }).success)).toEqual([
    false,
    true,
    true,
  ]);
});

it("drops no field of a union's member that an earlier one fits too", async () => {
  const { shape } = await shapeOf(
    { oneOf: [ref("Cat"), objectOf({ "barks?": text })] },
    { Cat: objectOf({ "purrs?": text }) },
  );
  expect(shape.parse({ barks: "loud" })).toEqual({ barks: "loud" });
});

it("takes a reply without what is only written, and marks what is only read", async () => {
  const { shape } = await shapeOf(objectOf({ id: { ...integer, readOnly: true }, pin: { ...text, writeOnly: true } }));
  expect([shape.parse({ id: 1 }), shape.shape.id.meta(), shape.shape.pin.meta()]).toEqual([
    { id: 1 },
    { readonly: true },
    { writeOnly: true },
  ]);
});

it("takes a row without an optional field that is named as a method of every object", async () => {
  const row = objectOf({ id: integer, "constructor?": text, "toString?": text });
  const { stores } = await load(documentOf({ "/cars": { get: operation({ type: "array", items: row }) } }));
  await withRoutes({ "GET /cars": () => [{ id: 1 }, { id: 2, constructor: "Lotus" }] }, async () => {
    expect(JSON.stringify(await stores.cars.action.list())).toBe('[{"id":1},{"id":2,"constructor":"Lotus"}]');
  });
});

it("fills in no default that does not fit its own schema", async () => {
  const at = { ...text, format: "timestamp", default: "now()" };
  const { shape } = await shapeOf(
    objectOf({ "at?": at, "size?": { ...integer, default: "big" }, "count?": { ...integer, default: 0 } }),
  );
  expect(shape.parse({})).toEqual({ count: 0 });
});

it("translates the anchors of other languages, and tells of the rules that it cannot check", async () => {
  const fields = {
    slug: { ...text, pattern: "\\A[a-z]+\\z" },
    "odd?": { ...text, pattern: "[[:alpha:]]", not: { const: "x" } },
  };
  const { shape, report } = await shapeOf(objectOf(fields));
  expect(["fern", "fern!"].map((slug) => shape.safeParse({ slug }).success)).toEqual([true, false]);
  expect(report).toContain("Row/properties/odd: the shape does not check a pattern");
  expect(report).toContain('Row/properties/odd: the shape does not check "not"');
});

it("writes descriptions as JSDoc, and a shared shape once", async () => {
  const Base = objectOf({ height: { ...integer, description: "In centimetres.", deprecated: true } });
  const { out } = await shapeOf(
    { description: "A plant.", allOf: [ref("Base"), objectOf({ parent: ref("Base") })] },
    { Base },
  );
  const all = Object.values(filesIn(out)).join("");
  expect(all).toContain("/** A plant. */\nexport const rowShape");
  expect(all.split("  /**\n   * In centimetres.\n   * @deprecated\n   */\n  height:")).toHaveLength(2);
});
