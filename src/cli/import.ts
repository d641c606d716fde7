import { statSync } from "node:fs";
import { ImportError } from "./errors";
import { withLenientReplies } from "./openapi/find/lenient";
import type { Plan } from "./openapi/find/plan";
import { planStores } from "./openapi/find/stores";
import { printFiles } from "./openapi/print/files";
import { readDocument } from "./openapi/read/document";
import { camelCase } from "./openapi/words";
import { applyChanges, compareOutput, customFileUsesPart, hasCustomFile } from "./output";
import { printable, summarize } from "./summary";

interface ImportOptions {
  /** The path or the URL of a document. */
  source: string;
  out: string;
  /** The names of the stores to write. Default: all. */
  only?: string[];
  mini?: boolean;
  /** Holds replies to the document's formats, bounds and nulls too. */
  strict?: boolean;
  /** Writes nothing, and fails when the files are out of date. */
  check?: boolean;
}

interface ImportResult {
  /** What to tell the user. */
  report: string;
  isOutOfDate: boolean;
}

function keepOnly(plan: Plan, only: string[]): Plan {
  const names = plan.stores.map(({ name }) => name);
  const wanted = only.map((name) => (names.includes(name) ? name : camelCase(name)));
  const unknown = wanted.findIndex((name) => !names.includes(name));
  if (unknown >= 0 || !only.length) {
    throw new ImportError("--only", `there is no store "${only[unknown] ?? ""}".`, `Use any of: ${names.join(", ")}.`);
  }
  const others = names.filter((name) => !wanted.includes(name));
  return {
    stores: plan.stores.filter(({ name }) => wanted.includes(name)),
    leftOut: [...plan.leftOut, ...(others.length ? [{ about: others.join(", "), text: "not named in --only" }] : [])],
    mended: plan.mended,
    plainLists: [],
  };
}

/** Reads a document, finds its stores, prints them, and brings the folder up to date. */
export async function importDocument(options: ImportOptions): Promise<ImportResult> {
  const { source, out, only, mini = false, strict, check } = options;
  if (!out || statSync(out, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new ImportError("--out", `"${out}" is no folder.`, "Name one, like app/stores/api.");
  }
  const api = await readDocument(source);
  const whole = planStores(api, (store) => customFileUsesPart(out, store));
  const plan = only ? keepOnly(whole, only) : whole;
  const sources = printFiles(strict ? plan.stores : plan.stores.map(withLenientReplies), {
    mini,
    isCustom: (store) => hasCustomFile(out, store),
  });
  const changes = compareOutput(out, sources);
  const changed = [...changes.written.keys(), ...changes.removed];

  if (check) {
    const lines = [`${out} is out of date. Run the command without --check.`, ...changed.map((path) => `  ${path}`)];
    return { isOutOfDate: changed.length > 0, report: changed.length ? lines.join("\n") : `${out} is up to date.` };
  }
  applyChanges(out, changes);
  const server = api.server ? ` The document names ${printable(api.server).replace(/\/\/[^/]*@/, "//")}.` : "";
  const lines = [
    summarize(plan),
    `${out}: ${changes.written.size} files written, ${changes.removed.length} removed.`,
    `URLs are relative to shapestore.action.endpoint in nuxt.config.${server}`,
  ];
  return { isOutOfDate: false, report: lines.join("\n") };
}
