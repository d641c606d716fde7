// Installs the dependencies when they are missing or the lockfile has changed. It runs on the machine's own Node, so
// it imports nothing that it would have to install; every later script gets Node 24 from `node_modules/.bin`.
// An argument names a folder that has a lockfile of its own, by its path from the root.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const root = new URL(`../${process.argv[2] ?? "."}/`, import.meta.url);
const stamp = new URL("node_modules/.installed", root);
const hash = createHash("sha256")
  .update(readFileSync(new URL("package-lock.json", root)))
  .digest("hex");

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== hash) {
  execSync("npm ci --include=dev --loglevel=error --no-audit --no-fund", { cwd: root, stdio: "inherit" });
  writeFileSync(stamp, hash);
}
