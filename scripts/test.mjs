// Runs every check, also after one has failed, and ends with the totals. Arguments go to vitest, which then runs alone.
import { passes, reportTotals, runVitest } from "./checks.mjs";
import { ensureChromium } from "./chromium.mjs";

const filters = process.argv.slice(2);

ensureChromium();

const checks = filters.length ? [] : ["typecheck", "lint"];
const failedChecks = checks.filter((script) => !passes("npm", "run", script));
const { passed, failed } = runVitest("vitest", filters);

for (const script of failedChecks) console.log(`npm run ${script} failed`);
reportTotals({ passed, failed: failed + failedChecks.length });
