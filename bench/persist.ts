import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { bundlePage } from "./bundle.ts";
import { type BarePage, openBarePage, waitUntil } from "./chromium.ts";
import { atMost, median, printTable, type Verdict } from "./measure.ts";

const FRAME_MS = 16;
const BURST = 1000;
const ROUNDS = 7;

/** How often that many events made the page save, and its longest task on the processor. Both are medians. */
async function measureEvents(page: BarePage, events: number): Promise<[saves: number, longest: number]> {
  const saves: number[] = [];
  const longest: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const price = Math.random();
    const tasks = await page.tasksDuring(async () => {
      await page.evaluate(`page.saves = 0, void page.push(${events}, ${price})`);
      await waitUntil(page, `page.saves > 0 && page.lastPrice() === ${price}`);
      await sleep(500);
    });
    saves.push(Number(await page.evaluate("page.saves")));
    longest.push(Math.max(...tasks.map(({ tdur = 0 }) => tdur)) / 1000);
  }
  return [median(saves), median(longest)];
}

async function whenSettled(page: BarePage): Promise<void> {
  await waitUntil(page, "window.page?.isReady && page.saves > 0");
  await sleep(2000);
}

async function measureList(url: string, rows: number): Promise<number[]> {
  const page = await openBarePage(`${url}/#${rows}`);
  try {
    await whenSettled(page);
    const [, single] = await measureEvents(page, 1);
    const [saves, burst] = await measureEvents(page, BURST);
    await page.evaluate("page.openSecondTab()");
    await whenSettled(page);
    const [, withSecondTab] = await measureEvents(page, 1);
    return [rows, single, withSecondTab, burst, saves];
  } finally {
    await page.close();
  }
}

export async function benchPersist(): Promise<Verdict[]> {
  const script = await bundlePage("bench/persist-page.ts");
  const server = createServer(({ url }, response) => {
    const [type, body] =
      url === "/page.js" ? ["javascript", script] : ["html", '<script type="module" src="/page.js"></script>'];
    response.writeHead(200, { "content-type": `text/${type}` }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const results: number[][] = [];
  for (const rows of [1000, 10_000, 100_000]) {
    results.push(await measureList(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, rows));
  }
  server.close();

  const head = ["rows", "one event", "the same, with a second tab", "1,000 events", "saves for those"];
  printTable("Events on a persisted list in Chromium: the longest task on the processor, ms", head, results);
  const [, single, withSecondTab, burst, saves] = results[1]!;
  return [
    atMost(
      "longest task for events on 10,000 persisted rows",
      Math.max(single!, withSecondTab!, burst!),
      FRAME_MS,
      "ms",
    ),
    atMost("saves for a burst of 1,000 events", saves!, 1, "save"),
  ];
}
