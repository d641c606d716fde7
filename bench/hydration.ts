import assert from "node:assert";
import { type Browser, chromium } from "playwright-core";
import { ensureChromium, findChromium } from "../scripts/chromium.mjs";
import { interleave, median, printTable, type Verdict } from "./measure.ts";
import { startApp } from "./server.ts";

const PAGES = { fetch: "useFetch", store: "a store", resource: "a resource" };
const ROUNDS = 25;

/** Milliseconds. */
interface Visit {
  /** On the clock, from the HTML's last byte: loading and running the scripts, reading the payload, and mounting. */
  clock: number;
  /** On the processor: all tasks of the page's main thread until then, with parsing and layout. */
  processor: number;
}

/** Runs in the page. The app's plugin `mark.client.ts` sets the mark. */
function timeUntilHydrated(): Promise<number> {
  const [{ responseEnd }] = performance.getEntriesByType("navigation") as [PerformanceNavigationTiming];
  return new Promise((resolve) => {
    new PerformanceObserver(() => {
      const [mark] = performance.getEntriesByName("hydrated");
      if (mark) resolve(mark.startTime - responseEnd);
    }).observe({ type: "mark", buffered: true });
  });
}

/** A first visit, with nothing cached. The page must hydrate from its payload, without a request or a mismatch. */
async function visit(browser: Browser, url: string, rows: number): Promise<Visit> {
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on("request", (request) => request.url().includes("/api/") && problems.push(request.url()));
  page.on("console", (message) => message.text().includes("Hydration") && problems.push(message.text()));
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  await page.goto(url);
  const clock = await page.evaluate(timeUntilHydrated);
  const { metrics } = await devtools.send("Performance.getMetrics");
  assert.deepEqual([await page.locator("li").count(), problems], [rows, []], `${url} did not hydrate.`);
  await page.close();
  return { clock, processor: 1000 * metrics.find(({ name }) => name === "TaskDuration")!.value };
}

async function measure(browser: Browser, rows: number): Promise<(string | number)[][]> {
  const app = await startApp(rows);
  try {
    const samples = Object.keys(PAGES).map((): number[] => []);
    const jobs = Object.keys(PAGES).map((page, index) => async () => {
      const { clock, processor } = await visit(browser, `${app.url}/${page}`, rows);
      samples[index]!.push(processor);
      return clock;
    });
    const clocks = await interleave(jobs, ROUNDS);
    const busy = samples.map(median);
    const withRatio = (times: number[], index: number): number[] => [times[index]!, times[index]! / times[0]!];
    return Object.values(PAGES).map((name, index) => [
      name,
      String(rows),
      ...withRatio(clocks, index),
      ...withRatio(busy, index),
    ]);
  } finally {
    await app.close();
  }
}

export async function benchHydration(): Promise<Verdict[]> {
  ensureChromium();
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
  try {
    printTable(
      "Hydration in Chromium, median ms",
      ["", "rows", "until hydrated", "÷ useFetch", "on the processor", "÷ useFetch"],
      [...(await measure(browser, 100)), ...(await measure(browser, 1000))],
    );
  } finally {
    await browser.close();
  }
  return [];
}
