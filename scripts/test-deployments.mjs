// Builds the app with secrets for each further kind of deployment, and ends with the totals. Arguments go to vitest.
import { reportTotals, runVitest } from "./checks.mjs";
import { ensureChromium } from "./chromium.mjs";

ensureChromium();
reportTotals(runVitest("vitest-deployments", ["--config=test/deployments/vitest.config.ts", ...process.argv.slice(2)]));
