import { genImport, genTypeImport } from "knitwork";
import type { StorePlan } from "../find/plan";
import type { Named } from "../schema";
import { Catalog } from "./catalog";
import { string } from "./code";
import { CLASSIC, type Dialect, MINI } from "./dialect";
import { printStore, printStoreBase, schemasOf, usesMultipart } from "./store";
import { printType } from "./types";
import { describe, ZodPrinter } from "./zod";

const RUNTIME = "nuxt-shapestore/runtime";

const MULTIPART_HELPER = `import { type ApiRequest, multipartAs } from "${RUNTIME}";

/** Sends a body as multipart, even when it has no file. */
export function asMultipart(request: ApiRequest): ApiRequest {
  if (!request.body || request.body instanceof FormData) return request;
  const encoded = multipartAs("repeat")({ ...request, body: { ...request.body, "~file": new Blob() } });
  (encoded.body as FormData).delete("~file");
  return encoded;
}`;

interface PrintOptions {
  mini: boolean;
  /** Whether the user makes this store in a file of their own. */
  isCustom(store: string): boolean;
}

function importShapes(used: Set<Named>, catalog: Catalog, folder: string, ownFile?: string): string[] {
  const byFile = new Map<string, string[]>();
  for (const { file, constant } of [...used].map((named) => catalog.get(named)!)) {
    if (file !== ownFile) byFile.set(file, [...(byFile.get(file) ?? []), constant]);
  }
  return [...byFile.keys()].sort().map((file) => genImport(folder + file, byFile.get(file)!.sort()));
}

function importZod({ module }: Dialect): string {
  return `import * as z from "${module}";`;
}

function printShapeFile(file: string, catalog: Catalog, dialect: Dialect): string {
  const zod = new ZodPrinter(catalog, dialect, file, file);
  const nameOf = (named: Named): string =>
    catalog.get(named)!.file === file ? catalog.get(named)!.type : `z.output<typeof ${zod.mention(named)}>`;
  const definitions = catalog.files.get(file)!.map((named) => {
    const { constant, type } = catalog.get(named)!;
    const shape = `${describe(named.schema)}export const ${constant} = ${zod.define(named)};`;
    const written = catalog.isRecursive(named) ? printType(named.schema, nameOf) : `z.output<typeof ${constant}>`;
    return `${shape}\n\nexport type ${type} = ${written};`;
  });
  const imports = [importZod(dialect), ...importShapes(zod.used, catalog, "./", file)];
  return [imports.join("\n"), ...definitions].join("\n\n");
}

function printStoreFile(store: StorePlan, catalog: Catalog, dialect: Dialect, isCustom: boolean): string {
  const zod = new ZodPrinter(catalog, dialect, store.name);
  const used = new Map<string, string>();
  function use(name: string): string {
    // A store may be called `locking`.
    used.set(name, name === store.name ? `${name}_` : name);
    return used.get(name)!;
  }
  const { typeImports, code } = (isCustom ? printStoreBase : printStore)(store, { zod, use, isCustom });
  const imports = [...used.keys()]
    .sort()
    .map((name) => (used.get(name) === name ? name : { name, as: used.get(name) }));
  const withoutText = code.replace(/"(?:[^"\\\n]|\\.)*"|^ *\/?\*.*/gm, "");
  const lines = [
    ...(imports.length ? [genImport(RUNTIME, imports)] : []),
    ...(typeImports.length ? [genTypeImport(RUNTIME, typeImports)] : []),
    ...(/\bz\./.test(withoutText) ? [importZod(dialect)] : []),
    ...(usesMultipart(store) ? [genImport("./asMultipart", ["asMultipart"])] : []),
    ...importShapes(zod.used, catalog, "./shapes/"),
  ];
  return `${lines.join("\n")}\n\n${code}`;
}

/** The source of each file, by its path in the output folder. */
export function printFiles(stores: StorePlan[], { mini, isCustom }: PrintOptions): Map<string, string> {
  const dialect = mini ? MINI : CLASSIC;
  const catalog = new Catalog(stores.flatMap(schemasOf));
  const shapeFiles = [...catalog.files.keys()].sort();
  const files = new Map<string, string>();

  const exports = stores.map(({ name }) => {
    const from = isCustom(name) ? `./${name}.custom` : `./${name}`;
    return `export { ${name} } from ${string(from)};`;
  });
  files.set("index.ts", exports.join("\n") || "export {};");
  for (const store of stores) {
    files.set(`${store.name}.ts`, printStoreFile(store, catalog, dialect, isCustom(store.name)));
  }
  if (stores.some(usesMultipart)) files.set("asMultipart.ts", MULTIPART_HELPER);
  if (shapeFiles.length) {
    files.set("shapes/index.ts", shapeFiles.map((file) => `export * from ${string(`./${file}`)};`).join("\n"));
  }
  for (const file of shapeFiles) files.set(`shapes/${file}.ts`, printShapeFile(file, catalog, dialect));
  return files;
}
