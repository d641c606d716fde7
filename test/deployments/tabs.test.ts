import type { Page } from "playwright-core";
import { expect, it, onTestFinished } from "vitest";
import { newVisitor } from "../support/browser";
import { serveTabsApp } from "../support/tabs-app";

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 40_000 });
const shown = (tabs: Page[]) => eventually(() => Promise.all(tabs.map((tab) => tab.locator("output").textContent())));
const allShow = (tabs: Page[], text: string) => shown(tabs).toEqual(tabs.map(() => text));

/** Headless Chromium calls every page visible, so the page is told what a browser with a window would tell it. */
function setHidden(tab: Page, hidden: boolean) {
  return tab.evaluate(`
    Object.defineProperty(document, "hidden", { value: ${hidden}, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  `);
}

async function setUp() {
  const app = await serveTabsApp();
  const visitor = await newVisitor();
  const errors: string[] = [];
  visitor.on("weberror", (error) => errors.push(String(error.error())));
  onTestFinished(() => expect(errors).toEqual([]));

  /** Each opens in front of the one before it. */
  async function openTabs(count: number, path = "/") {
    const tabs: Page[] = [];
    while (tabs.length < count) {
      if (tabs.length) await setHidden(tabs.at(-1)!, true);
      const tab = await visitor.newPage();
      await tab.goto(app.url + path);
      await shown([tab]).toEqual([expect.stringMatching(/^open/)]);
      tabs.push(tab);
    }
    return tabs;
  }
  return { app, visitor, openTabs };
}

it("has a browser in which six plain streams hold up every request", async () => {
  const { app, visitor } = await setUp();
  const tab = await visitor.newPage();
  await tab.goto(`${app.url}/blank`);
  await tab.evaluate('Array.from({ length: 6 }, (_, index) => new EventSource("/events?" + index)).length');
  await eventually(app.openStreams).toHaveLength(6);
  const request = 'fetch("/me", { signal: AbortSignal.timeout(500) }).then(() => "answered", ({ name }) => name)';
  expect(await tab.evaluate(request)).toBe("TimeoutError");
});

it("shares one stream between ten tabs, hands it on, and follows another user", async () => {
  const { app, visitor, openTabs } = await setUp();
  const [first, ...tabs] = await openTabs(10);
  app.add("a");
  await allShow([first!, ...tabs], "open: a");
  expect(app.requests.filter(({ path }) => path === "/events")).toHaveLength(1);

  await first!.close();
  app.add("b");
  await allShow(tabs, "open: a,b");
  await eventually(app.openStreams).toEqual(["ann"]);

  await visitor.addCookies([{ name: "user", value: "bob", url: app.url }]);
  app.add("c", "bob");
  await tabs[4]!.reload();
  await allShow(tabs, "open: c");
  await eventually(app.openStreams).toEqual(["bob"]);
  app.add("d", "ann");
  app.add("e", "bob");
  await allShow(tabs, "open: c,e");
});

// A page that Playwright drives cannot be frozen, so the debugger stops it: with the event of a freeze, and without.
it.each([
  ["is frozen", true],
  ["stops without a word", false],
])("goes on when the leading tab %s, and that one catches up", async (_, isTold) => {
  const { app, visitor, openTabs } = await setUp();
  const [leader, ...others] = await openTabs(3);
  const devtools = await visitor.newCDPSession(leader!);
  await devtools.send("Debugger.enable");
  const paused = new Promise((resolve) => devtools.once("Debugger.paused", resolve));
  const freeze = isTold ? 'document.dispatchEvent(new Event("freeze"));' : "";
  await leader!.evaluate(`${freeze} setTimeout(() => { debugger; })`);
  await paused;
  app.add("a");
  await allShow(others, "open: a");
  // A tab that was told has closed its own.
  await eventually(app.openStreams).toHaveLength(isTold ? 1 : 2);
  app.add("b");
  await allShow(others, "open: a,b");

  await devtools.send("Debugger.resume");
  await leader!.evaluate('document.dispatchEvent(new Event("resume"))');
  await eventually(app.openStreams).toEqual(["ann"]);
  app.add("c");
  await allShow([leader!, ...others], "open: a,b,c");
});

it("lets no request of ten tabs hang that cannot share, and a hidden one catches up on its return", async () => {
  const { app, visitor, openTabs } = await setUp();
  // As on a page that is not served over HTTPS.
  await visitor.addInitScript("delete Navigator.prototype.locks");
  const tabs = await openTabs(10, "/?anonymous");
  await eventually(app.openStreams).toHaveLength(3);
  expect(await Promise.all(tabs.map((tab) => tab.evaluate('fetch("/me").then(({ ok }) => ok)')))).not.toContain(false);
  app.add("a");
  await shown(tabs).toEqual([...Array(7).fill("connecting: "), ...Array(3).fill("open: a")]);

  await setHidden(tabs[9]!, true);
  await setHidden(tabs[0]!, false);
  await allShow([tabs[0]!], "open: a");
  await eventually(app.openStreams).toHaveLength(3);

  // Windows side by side.
  for (const tab of tabs) await setHidden(tab, false);
  await eventually(app.openStreams).toHaveLength(5);
  await allShow(tabs.slice(5), "open: a");
  expect(await tabs[0]!.evaluate('fetch("/me").then(({ ok }) => ok)')).toBe(true);
});
