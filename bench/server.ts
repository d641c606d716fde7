import assert from "node:assert";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { nuxt, ROOT, startBuilt } from "../test/support/app.ts";
import { atLeast, atMost, interleave, printTable, time, type Verdict } from "./measure.ts";
import { payloadOf } from "./payload.ts";

const agent = new Agent({ keepAlive: true });
const read = (url: string): Promise<string> =>
  new Promise((resolve, reject) => get(url, { agent }, (res) => resolve(text(res))).on("error", reject));

/** Asks for a page `count` times, 10 at a time. */
async function request(url: string, count: number): Promise<void> {
  const worker = async (): Promise<void> => {
    while (count-- > 0) assert((await read(url)).includes("<li>Book number 99."), `${url} did not render its rows.`);
  };
  await Promise.all(Array.from({ length: 10 }, worker));
}

export async function benchServer(): Promise<Verdict[]> {
  const dir = join(ROOT, "bench/app");
  await nuxt("build", dir);
  // A process for each page, so that each is warmed up for its own work, and only one has defined the 50 stores.
  const apps = await Promise.all([1, 2, 3].map(() => startBuilt(dir, {}, ["--expose-gc"])));
  const urls = ["fetch", "store", "crowd"].map((page, index) => `${apps[index]!.url}/${page}`);
  try {
    const heaps: number[] = [];
    for (const count of [1000, 9000]) {
      for (const url of urls) await request(url, count);
      heaps.push(Number(await read(`${apps[1]!.url}/api/heap`)) / 1e6);
    }
    const rates = await interleave(
      urls.map((url) => async () => 200_000 / (await time(() => request(url, 200)))),
      50,
    );
    const sizes = await Promise.all(urls.map(async (url, index) => payloadOf(await read(url), index > 0).length));
    const names = ["useFetch", "nuxt-shapestore", "with 50 unused stores"];
    printTable(
      "A server-rendered page of 100 rows",
      ["", "pages per second", "payload, bytes"],
      names.map((name, index) => [name, rates[index]!, sizes[index]!]),
    );

    return [
      atLeast("pages per second ÷ useFetch", rates[1]! / rates[0]!, 0.9),
      atLeast("the same with 50 unused stores", rates[2]! / rates[0]!, 0.9),
      atMost("heap after 10,000 pages − after 1,000", heaps[1]! - heaps[0]!, 5, "MB"),
      atMost("payload ÷ useFetch", sizes[1]! / sizes[0]!, 1.1),
    ];
  } finally {
    agent.destroy();
    await Promise.all(apps.map((app) => app.close()));
  }
}
