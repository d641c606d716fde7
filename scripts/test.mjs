// Runs every check, also after one has failed, and ends with the totals. Arguments go to vitest, which then runs alone.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { ensureChromium } from "./chromium.mjs";

const REPORT = ".tmp/vitest.json";
const filters = process.argv.slice(2);
const passes = (command, ...args) =>
  spawnSync(command, args, { stdio: "inherit", shell: process.platform === "win32" }).status === 0;

ensureChromium();
mkdirSync(".tmp", { recursive: true });
rmSync(REPORT, { force: true });

const checks = filters.length ? [] : ["typecheck", "lint"];
const failedChecks = checks.filter((script) => !passes("npm", "run", script));
const ok = passes("vitest", "run", "--reporter=default", "--reporter=json", `--outputFile.json=${REPORT}`, ...filters);

const { numPassedTests = 0, numFailedTests = 0 } = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, "utf8")) : {};
// A suite that cannot start, or an unhandled rejection, fails the run without failing a test.
const failed = failedChecks.length + (numFailedTests || (ok ? 0 : 1));
for (const script of failedChecks) console.log(`npm run ${script} failed`);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
