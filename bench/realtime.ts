import assert from "node:assert";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocketServer } from "ws";
import { bundlePage } from "./bundle.ts";
import { openBarePage, waitUntil } from "./chromium.ts";
import { atMost, printTable, type Verdict } from "./measure.ts";

const ROWS = 10_000;
const EVENTS_PER_SECOND = 5000;
const SECONDS = 4;

const SCENES = [
  { name: "an event stream", search: "via=stream&matches&shown=200" },
  { name: "a WebSocket", search: "via=socket&matches&shown=200" },
  // Its longest task is the reply with all rows, and no event's. It is shown, and has no target.
  { name: "an event stream, without matches, so that the list refetches", search: "via=stream&shown=200" },
];

interface Book {
  id: number;
  title: string;
  shelf: string;
  price: number;
  version: number;
}

/** Of ten changes, seven are patches, one replaces a row, one deletes a row and one adds a row. */
function createShop(): { books: Book[]; change(count: number): object } {
  const book = (id: number): Book => ({ id, title: `Book number ${id}`, shelf: "shop", price: 1, version: 1 });
  const books = Array.from({ length: ROWS }, (_, index) => book(index + 1));
  function change(count: number): object {
    const place = (count * 7919) % books.length;
    const row = books[place]!;
    if (count % 10 === 8) return { type: "delete", id: books.splice(place, 1)[0]!.id };
    if (count % 10 === 9) {
      books.push(book(ROWS + count));
      return { type: "upsert", row: books.at(-1) };
    }
    Object.assign(row, { price: count, version: row.version + 1 });
    if (count % 10 === 7) return { type: "upsert", row };
    return { type: "patch", row: { id: row.id, price: row.price, version: row.version } };
  }
  return { books, change };
}

async function startShop(
  script: string,
  books: Book[],
): Promise<{ url: string; send(text: string): void; close(): void }> {
  let send: (text: string) => unknown;
  const server = createServer(({ url = "" }, response) => {
    const reply = (type: string): typeof response => response.writeHead(200, { "content-type": type });
    if (url.startsWith("/books")) reply("application/json").end(JSON.stringify(books));
    else if (url === "/page.js") reply("text/javascript").end(script);
    else if (url !== "/events") reply("text/html").end('<main></main><script type="module" src="/page.js"></script>');
    else {
      reply("text/event-stream").write(":\n\n");
      send = (text) => response.write(`data: ${text}\n\n`);
    }
  });
  new WebSocketServer({ server }).on("connection", (socket) => {
    send = (text) => socket.send(text);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    send: (text) => send(text),
    close: () => server.close().closeAllConnections(),
  };
}

/** The longest task on the clock and on the processor, all tasks together, and how late the last event showed. */
async function runScene(script: string, search: string): Promise<number[]> {
  const { books, change } = createShop();
  const shop = await startShop(script, books);
  const page = await openBarePage(`${shop.url}/?${search}`);
  try {
    await waitUntil(page, `window.isReady?.() && rows.value.length === ${ROWS}`);
    await sleep(500);

    let lag = 0;
    const tasks = await page.tasksDuring(async () => {
      const start = performance.now();
      for (let sent = 0; sent < EVENTS_PER_SECOND * SECONDS; await sleep(2)) {
        const due = Math.min((performance.now() - start) / 1000, SECONDS) * EVENTS_PER_SECOND;
        for (; sent < due; sent++) shop.send(JSON.stringify(change(sent)));
      }
      await waitUntil(page, `rows.value.at(-1).id === ${books.at(-1)!.id}`);
      lag = performance.now() - start - SECONDS * 1000;
    });

    const shown = JSON.parse(String(await page.evaluate("JSON.stringify(rows.value)"))) as Book[];
    assert.deepStrictEqual(shown, books);
    assert(tasks.length > 100, "The trace holds no tasks of the page.");
    const longest = (times: number[]): number => times.reduce((most, time) => Math.max(most, time)) / 1000;
    const cpu = tasks.map(({ tdur = 0 }) => tdur);
    const perSecond = cpu.reduce((sum, time) => sum + time) / 1000 / SECONDS;
    return [longest(tasks.map(({ dur }) => dur!)), longest(cpu), perSecond, lag];
  } finally {
    await page.close();
    shop.close();
  }
}

export async function benchRealtime(): Promise<Verdict[]> {
  const script = await bundlePage("bench/realtime-page.ts");
  const results: [string, ...number[]][] = [];
  for (const { name, search } of SCENES) results.push([name, ...(await runScene(script, search))]);
  printTable(
    "5,000 events a second on a list of 10,000 rows, 200 of them in the DOM, in Chromium",
    [
      "through",
      "longest task, ms",
      "longest on the processor, ms",
      "processor ms for each second of events",
      "last event shown after, ms",
    ],
    results,
  );
  return results
    .slice(0, 2)
    .map(([name, longest]) => atMost(`longest task at 5,000 events a second, ${name}`, longest!, 50, "ms"));
}
