import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { onPath } from "./programs.mjs";

/** Where the environment of this name is, or will be. */
export function condaFolder(name) {
  return fileURLToPath(new URL(`../.tmp/conda-${name}`, import.meta.url));
}

/** Installs packages of conda-forge into a folder of their own. It throws the reason, and leaves no half of it. */
export function condaInstall(name, packages) {
  const micromamba = onPath(["micromamba"]);
  if (!micromamba) throw new Error("micromamba, which would install it, is not on PATH.");
  const args = [
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    condaFolder(name),
    "--override-channels",
    "-c",
    "conda-forge",
  ];
  try {
    execFileSync(micromamba, [...args, ...packages], { stdio: "inherit" });
  } catch (error) {
    rmSync(condaFolder(name), { recursive: true, force: true });
    throw new Error(`micromamba could not install ${packages.join(" ")}.`, { cause: error });
  }
}
