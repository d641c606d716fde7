// The servers that imported stores are tried on.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { condaFolder, condaInstall } from "./conda.mjs";
import { onPath } from "./programs.mjs";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
// The tests name the operations of this version's document.
const GITEA_SERIES = "1.25";
const FASTAPI_PACKAGES = ["fastapi-core>=0.115", "sqlmodel", "uvicorn", "email-validator"];

function isGitea(binary) {
  const { stdout } = existsSync(binary ?? "") ? spawnSync(binary, ["--version"], { encoding: "utf8" }) : {};
  return Boolean(stdout?.includes(`version ${GITEA_SERIES}.`));
}

/** The binary named by `GITEA_PATH`, else one on PATH, else conda-forge's. */
export function findGitea() {
  const found = [process.env.GITEA_PATH, onPath(["gitea"]), join(condaFolder("gitea"), "bin/gitea")].find(isGitea);
  if (!found) throw new Error(`Gitea ${GITEA_SERIES} is not available. Install it, and set GITEA_PATH to the binary.`);
  return found;
}

function hasFastApi(python) {
  const script = "import email_validator, fastapi, sqlmodel, uvicorn; sqlmodel.SQLModel.sqlmodel_update";
  return Boolean(python) && spawnSync(python, ["-B", "-c", script]).status === 0;
}

/** The Python named by `FASTAPI_PYTHON`, else conda-forge's, else the one on PATH. */
export function findFastApiPython() {
  const all = [process.env.FASTAPI_PYTHON, join(condaFolder("fastapi"), "bin/python"), onPath(["python3"])];
  const found = all.find(hasFastApi);
  if (found) return found;
  throw new Error(
    "FastAPI is not available. Set FASTAPI_PYTHON to a Python that has: fastapi sqlmodel uvicorn email-validator",
  );
}

function ensureFromConda(find, name, packages) {
  try {
    find();
  } catch {
    condaInstall(name, packages);
  }
}

export const ensureGitea = () => ensureFromConda(findGitea, "gitea", [`gitea=${GITEA_SERIES}`, "git"]);

export const ensureFastApi = () => ensureFromConda(findFastApiPython, "fastapi", FASTAPI_PACKAGES);

export function ensureNestJs() {
  execFileSync(process.execPath, ["scripts/install.mjs", "test/backends/nestjs"], { cwd: ROOT, stdio: "inherit" });
}
