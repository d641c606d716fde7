import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./app";

/** The code blocks of a page, by its path from the root. `file` is the path that a block opens with, if it does. */
export function examplesOf(page: string) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    file: /^(?:\/\/|<!--|---) (\S+\.(?:ts|vue))(?: -->)?\n/.exec(code)?.[1],
    line: text.slice(0, index).split("\n").length,
  }));
}

function applyDiff(text: string, diff: string) {
  const lines = diff.trimEnd().split("\n").slice(1);
  const without = (sign: string) => lines.flatMap((line) => (line.startsWith(sign) ? [] : `${line.slice(1)}\n`));
  const parts = text.split(without("+").join(""));
  if (parts.length !== 2) throw new Error(`This edit fits ${parts.length - 1} places in its file:\n${diff}`);
  return parts.join(without("-").join(""));
}

/** The files that a reader has at the end of the tutorial, by path. The module is this checkout's source. */
export function guideFiles() {
  const files: Record<string, string> = {};
  for (const { language, code, file, line } of examplesOf("docs/tutorial.md")) {
    if (language === "sh") continue;
    if (!file) throw new Error(`The example in line ${line} of the tutorial does not open with its path.`);
    files[file] = language === "diff" ? applyDiff(files[file], code) : code;
  }
  const source = JSON.stringify(join(ROOT, "src/module"));
  return { ...files, "nuxt.config.ts": files["nuxt.config.ts"].replace('"nuxt-shapestore"', source) };
}

/** Makes `dir` a package that holds these files alone. */
export function writeFiles(dir: string, files: Record<string, string>) {
  rmSync(dir, { recursive: true, force: true });
  for (const [path, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
}
