import assert from "node:assert";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { ensureChromium, findChromium } from "../scripts/chromium.mjs";
import { ROOT } from "../test/support/app.ts";
import { bundlePage } from "./bundle.ts";
import { atMost, median, printTable, type Verdict } from "./measure.ts";

interface Book {
  id: number;
  title: string;
  price: number;
}

async function startShop(script: string): Promise<{ url: string; books: Book[]; keys: unknown[]; close(): void }> {
  const books = Array.from({ length: 100 }, (_, index) => ({ id: index + 1, title: `Book ${index}`, price: 1 }));
  const keys: unknown[] = [];
  const server = createServer(async (request, response) => {
    const { url = "", method, headers } = request;
    const reply = (type: string, text: string): unknown => response.writeHead(200, { "content-type": type }).end(text);
    if (url === "/page.js") return reply("text/javascript", script);
    if (!url.startsWith("/books"))
      return reply("text/html", '<main></main><script type="module" src="/page.js"></script>');
    if (method === "GET") return reply("application/json", JSON.stringify(books));

    const body = JSON.parse(String(Buffer.concat(await request.toArray()))) as Book;
    const id = method === "POST" ? books.length + 1 : Number(url.split("/")[2]);
    books[id - 1] = { ...books[id - 1], ...body, id };
    keys.push(headers["idempotency-key"]);
    reply("application/json", JSON.stringify(books[id - 1]));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, books, keys, close: () => server.close().closeAllConnections() };
}

/** Queues `count` writes in a new profile on disk, and reloads. Milliseconds to open the queue, and to drain it. */
async function measure(script: string, count: number): Promise<[open: number, drain: number]> {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const profile = mkdtempSync(join(ROOT, ".tmp/offline-"));
  const shop = await startShop(script);
  const options = { executablePath: findChromium(), args: ["--disable-gpu"] };
  const browser = await chromium.launchPersistentContext(profile, options);
  try {
    const page = await browser.newPage();
    await page.goto(shop.url);
    await page.evaluate(`bench.open(0).then(() => bench.fill(${count}))`);
    await page.reload();
    const open = await page.evaluate<number>(`bench.open(${count})`);
    assert.equal(await page.evaluate("bench.rows().length"), 100 + count / 4);
    const drain = await page.evaluate<number>("bench.drain()");

    assert.deepStrictEqual([shop.keys.length, new Set(shop.keys).size], [count, count]);
    assert.deepStrictEqual(await page.evaluate("bench.rows()"), shop.books);
    return [open, drain];
  } finally {
    await browser.close();
    shop.close();
    rmSync(profile, { recursive: true, force: true });
  }
}

export async function benchOffline(): Promise<Verdict[]> {
  ensureChromium();
  const script = await bundlePage("bench/offline-page.ts");
  // The short runs stand on both sides of the long one, so that drift in the machine's speed hits both sizes.
  const [before, long, ...after] = [
    await measure(script, 1000),
    await measure(script, 10_000),
    await measure(script, 1000),
    await measure(script, 1000),
  ];
  const short = [0, 1].map((step) => median([before, ...after].map((times) => times[step]!))) as typeof long;
  const total = ([open, drain]: typeof long): number => open + drain;
  printTable(
    "A queue in IndexedDB, in Chromium, with its list and its length on screen",
    ["writes", "opens, ms", "drains, ms", "a write, ms"],
    [
      ["1,000", ...short, total(short) / 1000],
      ["10,000", ...long, total(long) / 10_000],
    ],
  );
  return [atMost("a queue of 10,000 writes opens and drains ÷ one of 1,000", total(long) / total(short), 12)];
}
