// Installs the back ends that are missing, runs the tests against them, and ends with the totals. Arguments go to vitest.
import { reportTotals, runVitest } from "./checks.mjs";
import { ensureChromium } from "./chromium.mjs";
import { ensureDjango } from "./django.mjs";
import { ensureFastApi, ensureGitea, ensureNestJs } from "./imported-backends.mjs";
import { ensurePocketBase } from "./pocketbase.mjs";

let missing = 0;
for (const ensure of [ensureChromium, ensureDjango, ensurePocketBase]) {
  try {
    ensure();
  } catch (error) {
    console.error(`${error.message}\n`);
    missing += 1;
  }
}

// Without one of these, its own tests fail and say so, and the others still run.
for (const ensure of [ensureGitea, ensureFastApi, ensureNestJs]) {
  try {
    ensure();
  } catch (error) {
    console.error(`${error.message}\n`);
  }
}

if (missing) reportTotals({ passed: 0, failed: missing });
else reportTotals(runVitest("vitest-backends", ["--config=test/backends/vitest.config.ts", ...process.argv.slice(2)]));
