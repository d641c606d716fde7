import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";

export function passes(command, ...args) {
  return spawnSync(command, args, { stdio: "inherit", shell: process.platform === "win32" }).status === 0;
}

/** Runs vitest, and counts its tests from the report that it leaves in `.tmp/<name>.json`. */
export function runVitest(name, args) {
  const report = `.tmp/${name}.json`;
  mkdirSync(".tmp", { recursive: true });
  rmSync(report, { force: true });
  const ok = passes("vitest", "run", "--reporter=default", "--reporter=json", `--outputFile.json=${report}`, ...args);
  const { numPassedTests = 0, numFailedTests = 0 } = existsSync(report) ? JSON.parse(readFileSync(report, "utf8")) : {};
  // A suite that cannot start, or an unhandled rejection, fails the run without failing a test.
  return { passed: numPassedTests, failed: numFailedTests || (ok ? 0 : 1) };
}

/** Prints the last line of a run, which `.ci/run` reads, and sets the exit code. */
export function reportTotals({ passed, failed }) {
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed ? 1 : 0;
}
