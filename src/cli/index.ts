#!/usr/bin/env node
import { type ArgsDef, defineCommand, runMain } from "citty";
import { ImportError } from "./errors";
import { importDocument } from "./import";
import { printable } from "./summary";

const ARGS = {
  source: { type: "positional", description: "The file or the URL of a Swagger 2.0, OpenAPI 3.0 or 3.1 document." },
  out: { type: "string", required: true, valueHint: "app/stores/api", description: "The folder to write to." },
  only: { type: "string", valueHint: "tickets,users", description: "Write these stores alone." },
  mini: { type: "boolean", description: "Write zod/mini." },
  strict: { type: "boolean", description: "Refuse replies that bend the document's formats, bounds or nulls." },
  check: { type: "boolean", description: "Write nothing, and exit with 1 when the files are out of date." },
} satisfies ArgsDef;

/** A mistyped `--check` must not write. */
function refuseUnknown(args: { _: string[] }): void {
  const option = Object.keys(args).find((name) => name !== "_" && !Object.hasOwn(ARGS, name));
  const unknown = option ? `--${option}` : args._[1];
  if (unknown) throw new ImportError(unknown, "there is no such argument.", "See nuxt-shapestore import --help.");
}

const importCommand = defineCommand({
  meta: { name: "import", description: "Writes stores from an OpenAPI document." },
  args: ARGS,
  async run({ args }) {
    try {
      refuseUnknown(args);
      const { source, out, mini, strict, check } = args;
      const only = args.only?.split(/[\s,]+/).filter(Boolean);
      const { report, isOutOfDate } = await importDocument({ source: source!, out, only, mini, strict, check });
      console.log(report);
      if (isOutOfDate) process.exitCode = 1;
    } catch (error) {
      const isOfTheSystem = error instanceof Error && "syscall" in error;
      if (!(error instanceof ImportError) && !isOfTheSystem) throw error;
      console.error(`[shapestore] ${printable(error.message)}`);
      process.exitCode = 1;
    }
  },
});

await runMain({
  meta: { name: "nuxt-shapestore", description: "Typed, validated stores for Nuxt." },
  subCommands: { import: importCommand },
});
