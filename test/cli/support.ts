import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { onTestFinished } from "vitest";
import { importDocument } from "../../src/cli/import";
import { ROOT } from "../support/app";

/** A folder with these files, until the test ends. It is in the checkout, so that the output finds Zod. */
export function folderWith(files: Record<string, string | Uint8Array | object> = {}) {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const dir = mkdtempSync(join(ROOT, ".tmp/cli-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), isRaw ? content : JSON.stringify(content));
  }
  return dir;
}

/** The text of every file under a folder, by its path. */
export function filesIn(dir: string) {
  const entries = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(dir, path), readFileSync(path, "utf8")]));
}

/** Imports a document into `out` in a new folder. `run` imports again, another document if it is given one. */
export async function generate(document: object, options = {}, files = {}) {
  const dir = folderWith(files);
  const [source, out] = [join(dir, "api.json"), join(dir, "out")];
  function run(next = document, more = {}) {
    writeFileSync(source, JSON.stringify(next));
    return importDocument({ source, out, ...options, ...more });
  }
  const { report } = await run();
  return { dir, out, report, run };
}

/** The same, with the output loaded. */
export async function load(document: object, options = {}, files = {}) {
  const made = await generate(document, options, files);
  const hasShapes = "shapes/index.ts" in filesIn(made.out);
  const shapes = hasShapes ? await import(join(made.out, "shapes/index.ts")) : {};
  return { ...made, shapes, stores: await import(join(made.out, "index.ts")) };
}

// Short ways to write a document.

export const text = { type: "string" };
export const integer = { type: "integer" };
export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
export const listOf = (items: object) => ({ type: "array", items });

/** An object whose fields are all required, but for those that end in `?`. */
export function objectOf(fields: Record<string, object>, more = {}) {
  const properties = Object.fromEntries(Object.entries(fields).map(([name, each]) => [name.replace(/\?$/, ""), each]));
  return { type: "object", properties, required: Object.keys(fields).filter((name) => !name.endsWith("?")), ...more };
}

export const query = (name: string, schema: object = integer, more = {}) => ({ name, in: "query", schema, ...more });
export const inPath = (name: string, schema: object = integer, more = {}) => ({
  name,
  in: "path",
  required: true,
  schema,
  ...more,
});

const json = (schema: object) => ({ content: { "application/json": { schema } } });

/** An operation that answers with `reply`, else with 204. */
export function operation(reply?: object, { body, headers, ...more }: Record<string, unknown> = {}) {
  return {
    ...(body ? { requestBody: json(body) } : {}),
    responses: reply ? { 200: { description: "", headers, ...json(reply) } } : { 204: { description: "" } },
    ...more,
  };
}

export function documentOf(paths: object, schemas: object = {}, openapi = "3.0.3") {
  return { openapi, info: { title: "Garden", version: "1" }, paths, components: { schemas } };
}

/** The paths of a textbook collection. */
export function collection(path: string, row: object, { param = "id", body = row, parents = [] as object[] } = {}) {
  return {
    [path]: { parameters: parents, get: operation(listOf(row)), post: operation(row, { body }) },
    [`${path}/{${param}}`]: {
      parameters: [...parents, inPath(param)],
      get: operation(row),
      patch: operation(row, { body }),
      delete: operation(),
    },
  };
}

export const plant = objectOf({ id: { ...integer, readOnly: true }, name: text, "height?": integer });
export const garden = documentOf(collection("/plants", ref("Plant")), { Plant: plant });
