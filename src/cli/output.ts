import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { ImportError, messageOf } from "./errors";

// The output folder. A file is the command's own if it says so, with its own path, so a user's copy of one is not.

const FOLDERS = ["", "shapes/"];
const MANIFEST = "package.json";

/** By this, a bundler leaves out the stores that a page does not import from `index.ts`. */
const MANIFEST_TEXT = `{
  "description": "${MANIFEST} is written by nuxt-shapestore import. It lets a bundler drop the stores that are not used.",
  "private": true,
  "type": "module",
  "sideEffects": ["*.css", "*.vue"]
}
`;

function markOf(path: string): string {
  return `${path} is written by nuxt-shapestore import.`;
}

function withHeader(path: string, source: string): string {
  return `// ${markOf(path)} Its next run undoes any change here.\n${source}\n`;
}

/** Some file systems ignore case, so the file may have been written under another spelling. */
function isOwn(path: string, text: string): boolean {
  const start = path === MANIFEST ? `{\n  "description": "${markOf(path)}` : `// ${markOf(path)}`;
  return text.slice(0, start.length).toLowerCase() === start.toLowerCase();
}

interface Changes {
  /** The new text of each file that is missing or differs. */
  written: Map<string, string>;
  removed: string[];
}

function statOf(path: string): ReturnType<typeof lstatSync> {
  return lstatSync(path, { throwIfNoEntry: false });
}

/** The command's own files, with their text. Git may have changed their line ends. A link is never one of them. */
function readOwnFiles(out: string): Map<string, string> {
  const own = new Map<string, string>();
  for (const folder of FOLDERS) {
    const stats = statOf(folder ? join(out, folder.slice(0, -1)) : `${out}/`);
    if (!stats?.isDirectory()) continue;
    for (const entry of readdirSync(join(out, folder), { withFileTypes: true })) {
      const path = folder + entry.name;
      if (!entry.isFile() || !(path.endsWith(".ts") || path === MANIFEST)) continue;
      const text = readFileSync(join(out, path), "utf8")
        .replace(/^\uFEFF/, "")
        .replaceAll("\r\n", "\n");
      if (isOwn(path, text)) own.set(path, text);
    }
  }
  return own;
}

function inTheWay(path: string): ImportError {
  const cause = "this is in the way, and the command did not write it. Nothing was written.";
  return new ImportError(path, cause, "Move it, or give --out a folder of its own.");
}

export function hasCustomFile(out: string, store: string): boolean {
  return !!statOf(join(out, `${store}.custom.ts`));
}

/** Whether the user's file takes the store for a plain one. */
export function customFileUsesPart(out: string, store: string): boolean {
  return hasCustomFile(out, store) && readFileSync(join(out, `${store}.custom.ts`), "utf8").includes(`${store}Part`);
}

/** What must change for the folder to hold these sources. It throws where a file of the user's is in the way. */
export function compareOutput(out: string, sources: Map<string, string>): Changes {
  const own = readOwnFiles(out);
  const wanted = new Map([...sources].map(([path, source]) => [path, withHeader(path, source)]));
  wanted.set(MANIFEST, MANIFEST_TEXT);
  const written = new Map([...wanted].filter(([path, text]) => own.get(path) !== text));
  const removed = [...own.keys()].filter((path) => !wanted.has(path)).sort();

  const shapes = join(out, "shapes");
  if (statOf(shapes)?.isDirectory() === false) throw inTheWay(shapes);
  const ownFiles = new Set(removed.map((path) => statOf(join(out, path))!.ino));
  for (const path of written.keys()) {
    const stats = own.has(path) ? undefined : statOf(join(out, path));
    if (stats && !ownFiles.has(stats.ino)) throw inTheWay(join(out, path));
  }
  return { written, removed };
}

/** All files are written aside, and then moved into place. If a move fails, the others are taken back. */
export function applyChanges(out: string, { written, removed }: Changes): void {
  if (!written.size && !removed.length) return;
  const made: string[] = [];
  const moves: [from: string, to: string][] = [];
  function makeFolder(folder: string): void {
    const first = mkdirSync(folder, { recursive: true });
    if (first) made.push(first);
  }
  function move(from: string, to: string): void {
    renameSync(from, to);
    moves.push([from, to]);
  }

  let stage = "";
  try {
    makeFolder(out);
    stage = mkdtempSync(join(out, ".import-"));
    const paths = [...written.keys()];
    for (const folder of new Set(paths.map((path) => dirname(join(out, path))))) makeFolder(folder);
    paths.forEach((path, index) => writeFileSync(join(stage, `new-${index}`), written.get(path)!));
    for (const [index, path] of [...removed, ...paths].entries()) {
      if (statOf(join(out, path))) move(join(out, path), join(stage, `old-${index}`));
    }
    paths.forEach((path, index) => move(join(stage, `new-${index}`), join(out, path)));
  } catch (error) {
    for (const [from, to] of moves.reverse()) renameSync(to, from);
    for (const folder of [stage, ...made].filter(Boolean)) rmSync(folder, { recursive: true, force: true });
    throw new ImportError(out, `nothing was written: ${messageOf(error)}.`, "Check that the folder can be written to.");
  }
  rmSync(stage, { recursive: true });
}
