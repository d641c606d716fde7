import assert from "node:assert";
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";
import { ensureChromium, findChromium } from "../scripts/chromium.mjs";
import { ROOT } from "../test/support/app.ts";

// Playwright has each socket message reported to it, which costs the page more than the message does. This does not.

export interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** Microseconds, on the clock and on the processor. */
  dur?: number;
  tdur?: number;
  args?: { name?: string };
}

export interface BarePage {
  evaluate(expression: string): Promise<unknown>;
  /** Every task of the page's main thread during `work`, rendering and garbage collection included. */
  tasksDuring(work: () => Promise<void>): Promise<TraceEvent[]>;
  close(): Promise<void>;
}

const FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"];

export async function openBarePage(url: string): Promise<BarePage> {
  ensureChromium();
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const dir = mkdtempSync(join(ROOT, ".tmp/chromium-"));
  const child = spawn(findChromium(), [...FLAGS, "--remote-debugging-port=0", `--user-data-dir=${dir}`]);
  const exited = once(child, "exit");
  let address: string | undefined;
  for await (const line of createInterface(child.stderr)) {
    address = /ws:\/\/\S+/.exec(line)?.[0];
    if (address) break;
  }
  if (!address) throw new Error("Chromium did not start.");
  child.stderr.resume();

  const socket = new WebSocket(address);
  const messages = new EventEmitter();
  socket.on("message", (text) => {
    const message = JSON.parse(String(text));
    messages.emit(String(message.id ?? message.method), message);
  });
  await once(socket, "open");
  let lastId = 0;
  async function call(method: string, params = {}, sessionId?: string) {
    socket.send(JSON.stringify({ id: ++lastId, method, params, sessionId }));
    const [{ result, error }] = await once(messages, String(lastId));
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  const { targetId } = await call("Target.createTarget", { url });
  const { sessionId } = await call("Target.attachToTarget", { targetId, flatten: true });
  return {
    evaluate: async (expression) => (await call("Runtime.evaluate", { expression }, sessionId)).result.value,
    async tasksDuring(work) {
      const events: TraceEvent[] = [];
      messages.removeAllListeners("Tracing.dataCollected");
      messages.on("Tracing.dataCollected", ({ params }) => events.push(...params.value));
      await call("Tracing.start", { categories: "-*,disabled-by-default-devtools.timeline" }, sessionId);
      await work();
      await Promise.all([once(messages, "Tracing.tracingComplete"), call("Tracing.end", {}, sessionId)]);

      const threads = events.filter(({ args }) => args?.name === "CrRendererMain");
      const tasksOf = ({ pid, tid }: TraceEvent): TraceEvent[] =>
        events.filter((event) => event.name === "RunTask" && event.dur && event.pid === pid && event.tid === tid);
      // The browser's own pages have renderers too, which are idle.
      return threads.map(tasksOf).sort((a, b) => b.length - a.length)[0] ?? [];
    },
    async close() {
      socket.on("error", () => {}).send(JSON.stringify({ id: 0, method: "Browser.close" }));
      await exited;
      rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

export async function waitUntil(page: BarePage, condition: string): Promise<void> {
  const deadline = Date.now() + 180_000;
  while (!(await page.evaluate(condition))) {
    assert(Date.now() < deadline, `The page never met: ${condition}`);
    await sleep(50);
  }
}
