import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const DIR = fileURLToPath(new URL("../types", import.meta.url));

/** A strict program of files that exist in memory alone, and import the runtime's source. */
export function compile(files: Record<string, string>) {
  const { config } = ts.readConfigFile(join(DIR, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, DIR);
  const sources = new Map(Object.entries(files).map(([name, text]) => [join(DIR, name), text]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => sources.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => sources.has(path) || ts.sys.fileExists(path);
  const program = ts.createProgram([join(DIR, "env.d.ts"), ...sources.keys()], options, host);
  const source = (name: string) => program.getSourceFile(join(DIR, name))!;
  const errors = (name: string) =>
    ts
      .getPreEmitDiagnostics(program, source(name))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
  return { program, source, errors };
}

/** Every name that the runtime entry exports, values and types alike. */
export function exportedNames() {
  const { program, source } = compile({ "exports.ts": 'export * from "nuxt-shapestore/runtime";' });
  const checker = program.getTypeChecker();
  return checker.getExportsOfModule(checker.getSymbolAtLocation(source("exports.ts"))!).map(({ name }) => name);
}
