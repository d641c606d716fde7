import { existsSync, truncateSync } from "node:fs";
import { join } from "node:path";
import yaml from "js-yaml";
import { describe, expect, it } from "vitest";
import { importDocument } from "../../src/cli/import";
import { serve } from "../support/server";
import {
  collection,
  documentOf,
  filesIn,
  folderWith,
  garden,
  generate,
  integer,
  objectOf,
  operation,
  plant,
  ref,
} from "./support";

const gardenYaml = yaml.dump(garden, { noRefs: true });

async function outputOf(files, source?: string) {
  const dir = folderWith(files);
  await importDocument({ source: source ?? join(dir, Object.keys(files)[0]), out: join(dir, "out") });
  return filesIn(join(dir, "out"));
}

const inSwagger = {
  swagger: "2.0",
  paths: JSON.parse(JSON.stringify(garden.paths).replaceAll("components/schemas", "definitions"), (_, value) => {
    const { content, requestBody, ...rest } = value?.content || value?.requestBody ? value : {};
    if (content) return { ...rest, schema: content["application/json"].schema };
    return requestBody ? { ...rest, parameters: [{ name: "body", in: "body", ...requestBody }] } : value;
  }),
  definitions: { Plant: plant },
};

it.each([
  ["YAML", { "api.yaml": gardenYaml }],
  ["YAML with a BOM and CRLF", { "api.yaml": `\uFEFF${gardenYaml.replaceAll("\n", "\r\n")}` }],
  ["JSON with a BOM", { "api.json": `\uFEFF${JSON.stringify(garden)}` }],
  ["UTF-16", { "api.json": Buffer.from(`\uFEFF${JSON.stringify(garden)}`, "utf16le") }],
  ["big-endian UTF-16 without a BOM", { "api.yaml": Buffer.from(gardenYaml, "utf16le").swap16() }],
  ["Swagger 2.0", { "api.json": inSwagger }],
  ["OpenAPI 3.1", { "api.json": { ...garden, openapi: "3.1.0" } }],
  [
    "several files",
    {
      "api.json": documentOf({
        "/plants": { $ref: "paths/all.json#/~1plants" },
        "/plants/{id}": { $ref: "paths/all.json#/~1plants~1{id}" },
      }),
      "paths/all.json": collection("/plants", { $ref: "../my%20schemas/Plant.yaml" }),
      "my schemas/Plant.yaml": yaml.dump(plant),
    },
  ],
])("writes the same files from %s", async (_, files) => {
  expect(await outputOf(files)).toEqual(filesIn((await generate(garden)).out));
});

describe("a URL", () => {
  it("is fetched once", async () => {
    const server = await serve(() => garden);
    expect(await outputOf({}, `${server.url}/schema?format=json`)).toHaveProperty(["plants.ts"]);
    expect(server.requests.map(({ url }) => url)).toEqual(["/schema?format=json"]);
  });

  it("is the only one that is fetched, whatever a $ref or a redirect names", async () => {
    const other = await serve(() => plant);
    const document = documentOf(collection("/plants", { $ref: `${other.url}/plant.json` }));
    const server = await serve(({ path, json }) =>
      path === "/moved" ? json(undefined, 302, { location: other.url }) : document,
    );
    await expect(outputOf({ "api.json": document })).rejects.toThrow("is another URL");
    await expect(outputOf({}, server.url)).rejects.toThrow("is another URL");
    await expect(outputOf({}, `${server.url}/moved`)).rejects.toThrow("redirects to");
    expect(other.requests).toEqual([]);
  });

  it("cannot name a file of this machine", async () => {
    const dir = folderWith({ "plant.json": plant });
    const server = await serve(() => documentOf(collection("/plants", { $ref: join(dir, "plant.json") })));
    await expect(outputOf({}, server.url)).rejects.toThrow("none is fetched but the one that you give");
  });

  it("is named without its query when it fails", async () => {
    const server = await serve(({ json }) => json({}, 403));
    await expect(outputOf({}, `${server.url}/schema?key=secret`)).rejects.toThrow(
      `${server.url}/schema: the server answered 403.`,
    );
  });
});

const range = (length) => Array.from({ length }, (_, index) => index);
const nested = range(150).reduce((inner) => objectOf({ inner }), integer);
const withRow = (schemas) => documentOf({ "/a": { get: operation(ref("S0")) } }, schemas);
const chain = (length, link) =>
  Object.fromEntries([...range(length).map((at) => [`S${at}`, link(ref(`S${at + 1}`), at)]), [`S${length}`, plant]]);
const aliases = range(12).map((at) => `a${at + 1}: &a${at + 1} [${`*a${at}, `.repeat(9)}]`);

it.each([
  ["broken YAML", "openapi: 3.0.0\npaths:\n  /a: [\n", /api\.yaml:4:1: this is neither JSON nor YAML/],
  ["an HTML page", "<!doctype html>", /api\.yaml: this is an HTML page/],
  ["an empty file", "", /api\.yaml: this is no OpenAPI document/],
  ["bytes that are no text", Buffer.from("a: 1\nb: \xFF", "latin1"), /api\.yaml:2: this is not UTF-8/],
  ["another version", { openapi: "4.0.0" }, /the version is "4.0.0"/],
  ["paths that are a list", { openapi: "3.0.0", paths: [1] }, /api\.yaml#\/paths: this is not an object/],
  [
    "a missing $ref",
    documentOf(garden.paths),
    /#\/paths\/~1plants\/get\/.*items: the \$ref "#\/components\/schemas\/Plant" names nothing/,
  ],
  [
    "a missing file",
    withRow({ S0: { $ref: "gone.yaml" } }),
    /schemas\/S0: the \$ref "gone.yaml" names a file that is not there/,
  ],
  ["a circle of $refs", withRow({ S0: ref("S1"), S1: ref("S0") }), /api\.yaml#.*leads in a circle/],
  [
    "a schema that is made of itself",
    withRow({ S0: { allOf: [ref("S0"), plant] } }),
    /schemas\/S0: this schema is made of itself/,
  ],
  ["deep nesting", withRow({ S0: nested }), /S0\/properties\/inner.*deeper than the limit of 100/],
  ["a long chain of allOf", withRow(chain(3000, (next) => ({ allOf: [next, plant] }))), /schemas\/S\d+.*limit of 100/],
  [
    "aliases that multiply",
    ["a0: &a0 [1]", ...aliases].join("\n"),
    /api\.yaml#\/a\d.*aliases repeat more than the limit/,
  ],
  [
    "bodies that double at each level",
    documentOf(
      collection("/a", ref("S0")),
      chain(30, (next) => objectOf({ id: integer, a: { allOf: [next, plant] }, b: { allOf: [next, plant] } })),
    ),
    /schemas\/S\d+: written out, this schema is past the limit/,
  ],
  [
    "unions that multiply",
    withRow(chain(40, (next, at) => ({ allOf: [next, { oneOf: [objectOf({ [`a${at}`]: integer }), plant] }] }))),
    /schemas\/S\d+: .*more combinations than the limit/,
  ],
])("names the place of %s, and writes nothing", async (_, content, message) => {
  const dir = folderWith({ "api.yaml": content });
  await expect(importDocument({ source: join(dir, "api.yaml"), out: join(dir, "out") })).rejects.toThrow(message);
  expect(existsSync(join(dir, "out"))).toBe(false);
});

it("refuses a document over the limit of size before it reads it", async () => {
  const dir = folderWith({ "api.json": "" });
  truncateSync(join(dir, "api.json"), 65_000_000);
  await expect(outputOf({}, join(dir, "api.json"))).rejects.toThrow("larger than the limit of 64 MB");
});

it("takes a chain of thousands of schemas that hold each other", async () => {
  const schemas = chain(3000, (next) =>
    objectOf({ id: { ...integer, readOnly: true }, "next?": next, "first?": ref("S0") }),
  );
  const { out } = await generate(documentOf(collection("/links", ref("S0")), schemas));
  expect(filesIn(out)["shapes/s0.ts"]).toContain("export const s2999Shape");
});
