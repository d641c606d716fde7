import assert from "node:assert";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../test/support/app.ts";
import { atLeast, atMost, interleave, printTable, time, type Verdict } from "./measure.ts";
import { payloadOf } from "./payload.ts";

const agent = new Agent({ keepAlive: true });
const read = (url: string, headers = {}): Promise<string> =>
  new Promise((resolve, reject) => get(url, { agent, headers }, (res) => resolve(text(res))).on("error", reject));

/** Makes `count` visits, 10 at a time. Each gets a number of its own. */
async function repeat(count: number, visit: (number: number) => Promise<void>): Promise<void> {
  const worker = async (): Promise<void> => {
    while (count-- > 0) await visit(count);
  };
  await Promise.all(Array.from({ length: 10 }, worker));
}

function request(url: string, count: number): Promise<void> {
  return repeat(count, async () => {
    assert((await read(url)).includes("<li>Book number 99."), `${url} did not render its rows.`);
  });
}

/** The page must name this visitor, and no other, in its HTML and in its payload. */
async function visitOwnPage(url: string, visitor: string): Promise<void> {
  const page = await read(`${url}/mine`, { cookie: `visitor=${visitor}` });
  assert.deepEqual(new Set(page.match(/visitor-\d+/g)), new Set([visitor]), "A page has another visitor's data.");
  assert(
    page.includes(`<h1>Note 0 of ${visitor}`) && page.includes(`<li>Note 9 of ${visitor}. Folder 0 of ${visitor}`),
    "A page lacks its rows.",
  );
}

const DIR = join(ROOT, "bench/app");
let built: Promise<unknown> | undefined;

async function startApp(): Promise<RunningApp> {
  built ??= nuxt("build", DIR);
  await built;
  return startBuilt(DIR, {}, ["--expose-gc"]);
}

const PAGES = {
  fetch: "useFetch",
  store: "a store",
  crowd: "a store, with 50 unused ones",
  resource: "a resource",
};

export async function benchServer(): Promise<Verdict[]> {
  // A process for each page, so that each is warmed up for its own work, and only one has defined the 50 stores.
  const apps = await Promise.all(Object.keys(PAGES).map(startApp));
  const urls = Object.keys(PAGES).map((page, index) => `${apps[index]!.url}/${page}`);
  try {
    for (const url of urls) await request(url, 5000);
    const rates = await interleave(
      urls.map((url) => async () => 200_000 / (await time(() => request(url, 200)))),
      60,
    );
    const sizes = await Promise.all(urls.map(async (url, index) => payloadOf(await read(url), index > 0).length));
    const names = Object.values(PAGES);
    printTable(
      "A server-rendered page of 100 rows",
      ["", "pages per second", "payload, bytes"],
      names.map((name, index) => [name, rates[index]!, sizes[index]!]),
    );

    return [
      ...[1, 2, 3].map((index) =>
        atLeast(`pages per second ÷ useFetch: ${names[index]}`, rates[index]! / rates[0]!, 0.95),
      ),
      atMost("payload ÷ useFetch", sizes[1]! / sizes[0]!, 1.1),
    ];
  } finally {
    agent.destroy();
    await Promise.all(apps.map((app) => app.close()));
  }
}

export async function benchHeap(): Promise<Verdict[]> {
  const app = await startApp();
  const heaps: [pages: number, megabytes: number][] = [];
  try {
    for (const pages of [1000, 10_000, 100_000]) {
      const [served = 0] = heaps.at(-1) ?? [];
      await repeat(pages - served, (number) => visitOwnPage(app.url, `visitor-${served + number}`));
      heaps.push([pages, Number(await read(`${app.url}/api/heap`)) / 1e6]);
    }
  } finally {
    agent.destroy();
    await app.close();
  }
  printTable("The server's heap, with a new visitor for each page", ["pages", "MB"], heaps);
  return [atMost("heap after 100,000 pages − after 1,000", heaps[2]![1] - heaps[0]![1], 5, "MB")];
}
