import { join } from "node:path";
import { rolldown } from "rolldown";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findFirefox } from "../../../scripts/firefox.mjs";
import { ROOT } from "../../support/app";
import { type Received, serve } from "../../support/server";
import { launchFirefox } from "../runtimes/firefox.mjs";

const PAGE = '<!doctype html><meta charset="utf-8"><div id="app"></div><script type="module" src="/tab.js"></script>';

let browser, script: string;

async function bundle() {
  const build = await rolldown({
    input: join(import.meta.dirname, "tab.js"),
    platform: "browser",
    resolve: { alias: { "nuxt-shapestore/runtime": join(ROOT, "src/runtime/index.ts") } },
    tsconfig: false,
    transform: { define: { "process.env.NODE_ENV": '"production"', "import.meta.server": "false" } },
  });
  return (await build.generate({ codeSplitting: false })).output[0].code;
}

beforeAll(async () => {
  const path = findFirefox();
  if (!path) throw new Error("Firefox is not installed. Put it on PATH, or name it in FIREFOX_PATH.");
  [browser, script] = await Promise.all([launchFirefox(path), bundle()]);
});
afterAll(() => browser?.close());

export const until = (read: () => unknown) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** A site of its own, so with empty storage, whose other requests go to `api`. Returns a way to open its tabs. */
export async function site(api: (request: Received) => unknown = () => ({})) {
  const context = await browser.createBrowserContext();
  const errors: string[] = [];
  const server = await serve((request) => {
    const { path, res } = request;
    if (path === "/") res.writeHead(200, { "content-type": "text/html" }).end(PAGE);
    else if (path === "/tab.js") res.writeHead(200, { "content-type": "text/javascript" }).end(script);
    else if (path === "/favicon.ico") res.writeHead(204).end();
    else return api(request);
  });
  onTestFinished(async () => {
    await context.close();
    expect(errors, "uncaught errors").toEqual([]);
  });

  return async function openTab(query: string) {
    const page = await context.newPage();
    page.on("pageerror", (error) => errors.push(String(error)));
    await page.goto(`${server.url}/?${query}`);
    return {
      reload: () => page.reload(),
      close: () => page.close(),
      evaluate: (code: string) => page.evaluate(`run(() => ${code})`),
      /** Waits until the tab shows this state. */
      shows: (state: unknown) =>
        until(() => page.evaluate('JSON.parse(document.querySelector("main")?.textContent ?? null)')).toEqual(state),
    };
  };
}
