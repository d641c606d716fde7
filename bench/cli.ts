import assert from "node:assert";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { ROOT, run } from "../test/support/app.ts";
import { atMost, interleave, printTable, time, type Verdict } from "./measure.ts";

const DIR = join(ROOT, ".tmp/bench-cli");
const COLLECTIONS = 200;

const KINDS = [
  { type: "string", maxLength: 80, description: "What people call it." },
  { type: "integer", minimum: 0 },
  { type: "string", format: "date-time", nullable: true },
  { type: "string", enum: ["open", "closed", "archived"] },
  { type: "array", items: { type: "string" } },
  { $ref: "#/components/schemas/Address" },
];

const json = (schema: object): object => ({ description: "", content: { "application/json": { schema } } });

/** Each collection has a row of 19 fields, a paged list with a filter, and six other operations. */
function documentOf(size: number): object {
  const paths: Record<string, object> = {};
  const schemas: Record<string, object> = { Address: { type: "object", properties: { city: { type: "string" } } } };
  for (let index = 0; index < size; index++) {
    const fields = Array.from({ length: 18 }, (_, field) => [`t${index}f${field}`, KINDS[field % KINDS.length]]);
    const properties = { id: { type: "integer", readOnly: true }, ...Object.fromEntries(fields) };
    schemas[`Thing${index}`] = { type: "object", required: ["id", `t${index}f0`], properties };

    const row = { $ref: `#/components/schemas/Thing${index}` };
    const page = { type: "object", properties: { count: KINDS[1], results: { type: "array", items: row } } };
    const read = { responses: { 200: json(row) } };
    const write = { ...read, requestBody: json(row) };
    const filters = ["page", "page_size", "owner"].map((name) => ({ name, in: "query", schema: KINDS[1] }));
    const parameters = [{ name: "id", in: "path", required: true, schema: KINDS[1] }];
    const remove = { responses: { 204: { description: "" } } };
    paths[`/things${index}`] = { get: { parameters: filters, responses: { 200: json(page) } }, post: write };
    paths[`/things${index}/{id}`] = { parameters, get: read, put: write, patch: write, delete: remove };
    paths[`/things${index}/{id}/archive`] = { parameters, post: read };
  }
  return { openapi: "3.0.3", info: { title: "Things", version: "1" }, paths, components: { schemas } };
}

/** A whole process, as a user waits for it, into an empty folder. */
function timeCommand(out: string, args: string[]): Promise<number> {
  rmSync(join(DIR, out), { recursive: true, force: true });
  return time(() => run(process.execPath, args, DIR));
}

function ours(size: number): Promise<number> {
  return timeCommand(`out-${size}`, [join(ROOT, "dist/cli.mjs"), "import", `${size}.json`, "--out", `out-${size}`]);
}

function heyApi(size: number): Promise<number> {
  const bin = join(ROOT, "node_modules/.bin/openapi-ts");
  return timeCommand("hey", [bin, "--input", `./${size}.json`, "--output", "hey", "--plugins", "zod", "--no-log-file"]);
}

/** How many other resources leave a field or their URL in the bundle of a page that imports one. */
async function countOthersShipped(): Promise<number> {
  const input = join(DIR, "page.ts");
  writeFileSync(input, `export { things7 } from "./out-${COLLECTIONS}";`);
  const { output } = await build({ input, external: /^(?:zod|nuxt-shapestore)/, tsconfig: false, write: false });
  const shipped = new Set([...output[0].code.matchAll(/\bt(\d+)f\d|\/things(\d+)/g)].map(([, a, b]) => a ?? b));
  assert(shipped.delete("7"), "The imported resource is not in the bundle.");
  return shipped.size;
}

export async function benchCli(): Promise<Verdict[]> {
  const many = COLLECTIONS * 10;
  rmSync(DIR, { recursive: true, force: true });
  mkdirSync(DIR, { recursive: true });
  for (const size of [1, COLLECTIONS, many]) writeFileSync(join(DIR, `${size}.json`), JSON.stringify(documentOf(size)));

  const jobs = [() => ours(1), () => ours(COLLECTIONS), () => ours(many), () => heyApi(COLLECTIONS)];
  const [start, small, large, peer] = (await interleave(jobs, 5)) as [number, number, number, number];
  assert.match(readFileSync(join(DIR, "hey/zod.gen.ts"), "utf8"), new RegExp(`t${COLLECTIONS - 1}f17`));
  assert.match(readFileSync(join(DIR, `out-${many}/things${many - 1}.ts`), "utf8"), /createResource\(/);
  const others = await countOthersShipped();
  rmSync(DIR, { recursive: true });

  printTable(
    "Importing an OpenAPI document, in ms",
    ["collections", "nuxt-shapestore import", "@hey-api/openapi-ts with Zod"],
    [
      ["1", start, ""],
      [String(COLLECTIONS), small, peer],
      [many.toLocaleString("en"), large, ""],
    ],
  );
  return [
    atMost(`import of ${COLLECTIONS} collections ÷ hey-api`, small / peer, 1),
    atMost("import of ten times the document", large / small, 12),
    { work: "other resources shipped with one", measured: String(others), target: "0", met: others === 0 },
  ];
}
