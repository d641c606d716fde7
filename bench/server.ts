import assert from "node:assert";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../test/support/app.ts";
import { atLeast, atMost, interleave, printTable, time, type Verdict } from "./measure.ts";
import { payloadOf } from "./payload.ts";

const agent = new Agent({ keepAlive: true });

function read(url: string, headers = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const sent = get(url, { agent, headers }, (response) => resolve(text(response)));
    sent.on("error", (error: NodeJS.ErrnoException) => {
      // A server closes the connections that lay idle while the others had their turns.
      if (sent.reusedSocket && error.code === "ECONNRESET") resolve(read(url, headers));
      else reject(error);
    });
  });
}

/** Makes `count` visits, 10 at a time. Each gets a number of its own. */
async function repeat(count: number, visit: (number: number) => Promise<void>): Promise<void> {
  const worker = async (): Promise<void> => {
    while (count-- > 0) await visit(count);
  };
  await Promise.all(Array.from({ length: 10 }, worker));
}

function request(url: string, rows: number, count: number): Promise<void> {
  return repeat(count, async () => {
    assert((await read(url)).includes(`<li>Book number ${rows - 1}.`), `${url} did not render its rows.`);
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

/** Starts the app, whose route answers with this many rows. */
export async function startApp(rows = 100): Promise<RunningApp> {
  built ??= nuxt("build", DIR);
  await built;
  return startBuilt(DIR, { ROWS: String(rows) }, ["--expose-gc"]);
}

const PAGES = {
  fetch: "useFetch",
  store: "a store",
  crowd: "a store, with 50 unused ones",
  resource: "a resource",
};

interface Measured {
  name: string;
  pagesPerSecond: number;
  bytes: number;
  gzippedBytes: number;
}

async function measurePages(rows: number, pagesPerTurn: number): Promise<Measured[]> {
  // A process for each page, so that each is warmed up for its own work, and only one has defined the 50 stores.
  const apps = await Promise.all(Object.keys(PAGES).map(() => startApp(rows)));
  const urls = Object.keys(PAGES).map((page, index) => `${apps[index]!.url}/${page}`);
  try {
    for (const url of urls) await request(url, rows, 25 * pagesPerTurn);
    const rates = await interleave(
      urls.map((url) => async () => (1000 * pagesPerTurn) / (await time(() => request(url, rows, pagesPerTurn)))),
      60,
    );
    const payloads = await Promise.all(urls.map(async (url, index) => payloadOf(await read(url), index > 0)));
    return Object.values(PAGES).map((name, index) => ({
      name,
      pagesPerSecond: rates[index]!,
      bytes: payloads[index]!.length,
      gzippedBytes: gzipSync(payloads[index]!).length,
    }));
  } finally {
    agent.destroy();
    await Promise.all(apps.map((app) => app.close()));
  }
}

/** The targets are pages per second ÷ those of `useFetch`. */
const SIZES = [
  { rows: 100, pagesPerTurn: 200, storeTarget: 1.05, resourceTarget: 1 },
  { rows: 1000, pagesPerTurn: 60, storeTarget: 1.2, resourceTarget: 1.2 },
];

export async function benchServer(): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const { rows, pagesPerTurn, storeTarget, resourceTarget } of SIZES) {
    const pages = await measurePages(rows, pagesPerTurn);
    const [peer, store, crowd, resource] = pages as [Measured, Measured, Measured, Measured];
    const speedOf = (page: Measured): number => page.pagesPerSecond / peer.pagesPerSecond;
    const sizeOf = (page: Measured): number => page.bytes / peer.bytes;
    printTable(
      `A server-rendered page of ${rows} rows`,
      ["", "pages per second", "÷ useFetch", "payload, bytes", "÷ useFetch", "gzipped"],
      pages.map((page) => [page.name, page.pagesPerSecond, speedOf(page), page.bytes, sizeOf(page), page.gzippedBytes]),
    );

    const judge = (page: Measured, target: number): Verdict =>
      atLeast(`pages per second ÷ useFetch, ${rows} rows: ${page.name}`, speedOf(page), target);
    verdicts.push(
      judge(store, storeTarget),
      judge(crowd, storeTarget),
      judge(resource, resourceTarget),
      atMost(`a resource's payload ÷ useFetch's, ${rows} rows`, sizeOf(resource), 0.65),
    );
  }
  return verdicts;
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
