import { type BrowserContext, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { findChromium } from "../../scripts/chromium.mjs";

let launched: ReturnType<typeof chromium.launch> | undefined;

afterAll(async () => (await launched)?.close());

/** A visitor with cookies and storage of their own, until the test ends. */
export async function newVisitor(options?: BrowserContextOptions) {
  launched ??= chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const context = await (await launched).newContext(options);
  onTestFinished(() => context.close());
  return context;
}

export function hydrated(page: Page) {
  return page.waitForFunction("window.useNuxtApp?.().isHydrating === false");
}

/**
 * Opens a Nuxt page and waits for hydration. A console warning, an error or an uncaught exception fails the test,
 * unless the test takes it out of `problems`.
 */
export async function openPage(url: string, visitor?: BrowserContext) {
  const page = await (visitor ?? (await newVisitor())).newPage();
  const problems: string[] = [];
  /** The page's `fetch` and XHR requests, less Nuxt's own, as `"GET /books?page=1"`. */
  const requests: string[] = [];
  page.on(
    "console",
    (message) =>
      /warning|error/.test(message.type()) &&
      !message.location().url.endsWith("/favicon.ico") &&
      problems.push(message.text()),
  );
  page.on("pageerror", (error) => problems.push(String(error.stack)));
  page.on("request", (request) => {
    const { pathname, search } = new URL(request.url());
    if (/fetch|xhr/.test(request.resourceType()) && !/\/_nuxt\/|\/__devtools\/|_payload\.json/.test(pathname))
      requests.push(`${request.method()} ${pathname}${search}`);
  });
  onTestFinished(() => expect(problems, "unexpected console output").toEqual([]));
  const response = await page.goto(url);
  await hydrated(page);
  return { page, problems, requests, html: await response!.text() };
}
