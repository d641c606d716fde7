// Builds the app with secrets for each further kind of deployment, runs the tests of Firefox, and ends with the totals.
// Arguments go to vitest.
import { execFileSync } from "node:child_process";
import { reportTotals, runVitest } from "./checks.mjs";
import { ensureChromium } from "./chromium.mjs";
import { ensureFirefox } from "./firefox.mjs";

execFileSync(process.execPath, ["scripts/install.mjs", "test/deployments/runtimes"], { stdio: "inherit" });
ensureChromium();
ensureFirefox();
reportTotals(runVitest("vitest-deployments", ["--config=test/deployments/vitest.config.ts", ...process.argv.slice(2)]));
