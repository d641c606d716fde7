import assert from "node:assert";
import { type Browser, chromium } from "playwright-core";
import { ensureChromium, findChromium } from "../scripts/chromium.mjs";
import { interleave, median, printTable, type Verdict } from "./measure.ts";
import { startApp } from "./server.ts";

const PAGES = { fetch: "useFetch", store: "a store", resource: "a resource" };
const ROUNDS = 25;

/** Milliseconds on the clock. */
interface Visit {
  /** From the HTML's last byte, so with loading and running the scripts, and reading the payload. */
  whole: number;
  /** From the start of Vue's mount. */
  mount: number;
}

/** Runs in the page. The app's plugin `marks.client.ts` sets the marks. */
function awaitHydration(): Promise<Visit> {
  return new Promise((resolve) => {
    new PerformanceObserver(() => {
      const [mounting, hydrated] = ["mounting", "hydrated"].map((name) => performance.getEntriesByName(name)[0]);
      if (!mounting || !hydrated) return;
      const [{ responseEnd }] = performance.getEntriesByType("navigation") as [PerformanceNavigationTiming];
      resolve({ whole: hydrated.startTime - responseEnd, mount: hydrated.startTime - mounting.startTime });
    }).observe({ type: "mark", buffered: true });
  });
}

/** A first visit, with nothing cached. The page must hydrate from its payload, without a request or a mismatch. */
async function visit(browser: Browser, url: string, rows: number): Promise<Visit> {
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on("request", (request) => request.url().includes("/api/") && problems.push(request.url()));
  page.on("console", (message) => message.text().includes("Hydration") && problems.push(message.text()));
  await page.goto(url);
  const times = await page.evaluate(awaitHydration);
  assert.deepEqual([await page.locator("li").count(), problems], [rows, []], `${url} did not hydrate.`);
  await page.close();
  return times;
}

async function measure(browser: Browser, rows: number): Promise<(string | number)[][]> {
  const app = await startApp(rows);
  try {
    const mounts = Object.keys(PAGES).map((): number[] => []);
    const jobs = Object.keys(PAGES).map((page, index) => async () => {
      const { whole, mount } = await visit(browser, `${app.url}/${page}`, rows);
      mounts[index]!.push(mount);
      return whole;
    });
    const wholes = await interleave(jobs, ROUNDS);
    return Object.values(PAGES).map((name, index) => [
      name,
      rows,
      wholes[index]!,
      wholes[index]! / wholes[0]!,
      median(mounts[index]!),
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
      ["", "rows", "from the HTML to hydrated", "÷ useFetch", "of that, Vue's mount"],
      [...(await measure(browser, 100)), ...(await measure(browser, 1000))],
    );
  } finally {
    await browser.close();
  }
  return [];
}
