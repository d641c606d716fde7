import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "rolldown";
import { minifySync } from "rolldown/utils";
import { ROOT } from "../test/support/app.ts";
import { printTable, type Verdict } from "./measure.ts";

/** What a plain store with five requests imports. */
export const EXAMPLE = ["createStore", "shape", "ModelManyMode", "ModelOneMode", "useStoreAction", "useStoreView"];

const RESOURCES = ["createResource", "useResourceList", "useResourceItem"];
export const WITH_RESOURCES = [...EXAMPLE, ...RESOURCES];

/** What the benchmark adds to the example, and to the example with resources. */
const EXTRAS = [
  RESOURCES,
  ["useStoreQuery"],
  ["useStoreForm"],
  ["useStoreRows"],
  ["history", "useStoreHistory"],
  ["persist"],
];
const RESOURCE_EXTRAS = [
  ["belongsTo", "hasMany"],
  ["realtime", "useRealtimeStatus", "fromEventStream"],
  ["realtime", "useRealtimeStatus", "fromWebSocket"],
  ["offline", "useOfflineQueue"],
];

/** The same example on `zod/mini`: its imports, and its shape. */
const MINI_EXAMPLE = EXAMPLE.filter((name) => name !== "shape");
const MINI_SHAPE = `import * as z from "zod/mini";
export const bookShape = z.object({ id: z.number().check(z.meta({ identifier: true })), title: z.string(), price: z.number() });`;

/** What the README's example imports, and its shape in each of the three ways to write it. */
const README_EXAMPLE = ["createResource", "useResourceList", "useStoreForm"];
const README_SHAPES = {
  "z.object": `import * as z from "zod";
export const todoShape = z.object({ id: z.number(), title: z.string().trim().min(1), done: z.boolean() });`,
  "zod/mini": `import * as z from "zod/mini";
export const todoShape = z.object({ id: z.number(), title: z.string().check(z.trim(), z.minLength(1)), done: z.boolean() });`,
  "the shape factory": `import { shape } from "../../src/runtime/index";
export const todoShape = shape((f) => ({ id: f.number(), title: f.string().trim().min(1), done: f.boolean() }));`,
};
const COLADA = `export { createPinia } from "pinia";
export { PiniaColada, useMutation, useQuery, useQueryCache } from "@pinia/colada";`;

/** The plugins that the module adds to every production build. */
const PLUGINS = ["payload-plugin.client", "plugin.client"];

export interface Bundle {
  /** Minified and gzipped, lazy chunks included. */
  kB: number;
  /** The source files that left code in it. */
  files: string[];
  /** `kB`, shared out by how much minified code each folder has. */
  byFolder: Map<string, number>;
}

/** Bundles these exports for a browser, with Vite's own bundler and minifier, and without Vue, Nuxt and ofetch. */
export function bundle(names: string[], { zod = false, source = "" } = {}): Promise<Bundle> {
  const plugins = PLUGINS.map(
    (name, index) => `export { default as plugin${index} } from "../../src/runtime/nuxt/${name}";`,
  );
  return bundleEntry(
    [`export { ${names.join()} } from "../../src/runtime/index";`, ...plugins, source].join("\n"),
    zod,
  );
}

async function bundleEntry(entry: string, zod: boolean): Promise<Bundle> {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const dir = mkdtempSync(join(ROOT, ".tmp/bundle-"));
  writeFileSync(join(dir, "entry.js"), entry);
  const { output } = await build({
    input: join(dir, "entry.js"),
    external: ["vue", "ofetch", /^#app\b/, ...(zod ? [] : [/^zod\b/])],
    platform: "browser",
    tsconfig: false,
    transform: { define: { "process.env.NODE_ENV": '"production"', "import.meta.server": "false" } },
    output: { minify: true },
    write: false,
  }).finally(() => rmSync(dir, { recursive: true }));

  const chunks = output.filter((file) => file.type === "chunk");
  const kB = chunks.reduce((total, { code }) => total + gzipSync(code, { level: 9 }).length, 0) / 1000;
  const modules = chunks
    .flatMap((chunk) => Object.entries(chunk.modules))
    .filter(([, { renderedLength }]) => renderedLength);
  const lengths = modules.map(([, { code }]) => minifySync("module.js", code!, { module: false }).code.length);
  const all = lengths.reduce((total, length) => total + length);
  const byFolder = new Map<string, number>();
  modules.forEach(([id], index) => {
    const folder = /src\/runtime\/(\w+)\//.exec(id)?.[1] ?? "Harlem";
    byFolder.set(folder, (byFolder.get(folder) ?? 0) + (kB * lengths[index]!) / all);
  });
  return { kB, byFolder, files: modules.map(([id]) => id) };
}

/** A production script, with Vue, for a part of the benchmark that runs in a browser. */
export async function bundlePage(file: string): Promise<string> {
  const define = {
    "process.env.NODE_ENV": '"production"',
    "import.meta.server": "false",
    __VUE_OPTIONS_API__: "false",
    __VUE_PROD_DEVTOOLS__: "false",
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false",
  };
  const input = join(ROOT, file);
  const { output } = await build({ input, platform: "browser", tsconfig: false, transform: { define }, write: false });
  return output[0].code;
}

/** The example on `zod/mini`, with Zod, and with these further exports. */
export function bundleWithMini(names: string[] = []): Promise<Bundle> {
  return bundle([...new Set([...MINI_EXAMPLE, ...names])], { zod: true, source: MINI_SHAPE });
}

async function printReadmeExample(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [name, source] of Object.entries(README_SHAPES)) {
    rows.push([`with ${name}`, (await bundle(README_EXAMPLE, { zod: true, source })).kB]);
  }
  rows.push(["Pinia Colada, with Pinia", (await bundleEntry(COLADA, true)).kB]);
  rows.push(["the same with z.object", (await bundleEntry(`${COLADA}\n${README_SHAPES["z.object"]}`, true)).kB]);
  printTable("The README's example, with Harlem and Zod, minified and gzipped", ["", "kB"], rows);
}

export async function benchBundle(): Promise<Verdict[]> {
  await printReadmeExample();
  const { kB, byFolder } = await bundle(EXAMPLE);
  const zod = (await bundle(EXAMPLE, { zod: true })).kB - kB;
  const withMini = (await bundleWithMini()).kB;
  const withResources = (await bundle(WITH_RESOURCES)).kB;
  const rows: (string | number)[][] = [
    ["the example, with Harlem", kB],
    ["+ Zod", zod],
  ];
  for (const names of EXTRAS) rows.push([`+ ${names.join(", ")}`, (await bundle([...EXAMPLE, ...names])).kB - kB]);
  for (const names of RESOURCE_EXTRAS) {
    rows.push([`resources + ${names.join(", ")}`, (await bundle([...WITH_RESOURCES, ...names])).kB - withResources]);
  }
  rows.push(["the example on zod/mini, with Harlem and Zod", withMini]);
  printTable("Client code, minified and gzipped", ["", "kB"], rows);
  printTable(
    "The example by folder",
    ["", "kB"],
    [...byFolder].sort(([, a], [, b]) => b - a),
  );
  return [];
}
