// Builds the playground and the back office, drives them in Chromium, and ends with the totals. Arguments go to vitest.
import { reportTotals, runVitest } from "./checks.mjs";
import { ensureChromium } from "./chromium.mjs";

ensureChromium();
reportTotals(runVitest("vitest-examples", ["--config=test/examples/vitest.config.ts", ...process.argv.slice(2)]));
