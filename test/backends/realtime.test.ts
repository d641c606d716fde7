import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ofetch } from "ofetch";
import { describe, expect, it, onTestFinished } from "vitest";
import { findPocketBase } from "../../scripts/pocketbase.mjs";
import { freePort, ROOT, startBuilt } from "../support/app";
import { hydrated, newVisitor, openPage } from "../support/browser";
import { APP } from "./support/build";

const MIGRATIONS = join(ROOT, "test/backends/pocketbase/migrations");
const COMMANDS = {
  stream: (port, dir) => [
    findPocketBase(),
    ["serve", `--http=127.0.0.1:${port}`, `--dir=${dir}`, `--migrationsDir=${MIGRATIONS}`, "--automigrate=false"],
  ],
  socket: (port, dir) => [process.execPath, [join(ROOT, "test/backends/support/socket-server.mjs"), port, dir]],
};
const eventually = (read) => expect.poll(read, { timeout: 40_000 });

/** Runs the server on this port and this data, until it is killed or the test ends. */
async function startApi(via, port, dir) {
  const child = spawn(...COMMANDS[via](String(port), dir), { stdio: "ignore" });
  const exited = once(child, "exit");
  const kill = async () => void (child.kill("SIGKILL"), await exited);
  onTestFinished(kill);

  const cards = ofetch.create({ baseURL: `http://127.0.0.1:${port}/api/collections/cards/records`, retry: false });
  const list = async () => (await cards("")).items;
  const idOf = async (title) => (await list()).find((card) => card.title === title).id;
  await eventually(list).toBeDefined();
  return {
    kill,
    titles: async () => (await list()).map(({ title }) => title).sort(),
    add: (title) => cards("", { method: "POST", body: { title } }),
    rename: async (old, title) => cards(`/${await idOf(old)}`, { method: "PATCH", body: { title } }),
    remove: async (title) => cards(`/${await idOf(title)}`, { method: "DELETE" }),
  };
}

async function startSite(via) {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const dir = mkdtempSync(join(ROOT, ".tmp/realtime-data-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const port = await freePort();
  const api = await startApi(via, port, dir);
  for (const title of ["One", "Two", "Three"]) await api.add(title);
  const app = await startBuilt(APP, {
    NUXT_PUBLIC_BACKEND: "pocketbase",
    NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: `http://127.0.0.1:${port}`,
  });
  onTestFinished(app.close);
  return { api, port, dir, url: `${app.url}/live/${via}` };
}

const titlesOn = async ({ page }) => (await page.locator("li span").allTextContents()).sort();
const statusOn = ({ page }) => page.getByRole("status").textContent();

async function press({ page }, name, title = "") {
  await page.getByLabel("Title").fill(title);
  await page.getByRole("button", { name, exact: true }).click();
}

describe.each([
  ["PocketBase's event stream", "stream"],
  ["a WebSocket server", "socket"],
])("through %s", { timeout: 180_000 }, (_, via) => {
  it("keeps two browsers equal, also after the server was killed and has changed in the gap", async () => {
    const { api, port, dir, url } = await startSite(via);
    const browsers = [await openPage(url), await openPage(url)];
    const [first, second] = browsers;
    const allAre = (status) => eventually(() => Promise.all(browsers.map(statusOn))).toEqual([status, status]);
    const allShow = (server, titles) =>
      eventually(() => Promise.all([server.titles(), ...browsers.map(titlesOn)])).toEqual([titles, titles, titles]);
    expect(first.html).toContain("<span>Three</span>");
    await allAre("open");

    // Neither browser may ever show a title twice.
    for (const { page } of browsers) {
      await page.evaluate(() => {
        new MutationObserver(() => {
          const titles = [...document.querySelectorAll("li span")].map((span) => span.textContent);
          if (new Set(titles).size < titles.length) console.error(`A row shows twice: ${titles}`);
        }).observe(document.body, { childList: true, subtree: true, characterData: true });
      });
    }
    second.requests.length = 0;
    await press(first, "Add", "Four");
    await press(first, "Rename One", "Uno");
    await press(first, "Delete Two");
    await allShow(api, ["Four", "Three", "Uno"]);
    expect(second.requests).toEqual([]);
    await press(second, "Rename Four", "Vier");
    await allShow(api, ["Three", "Uno", "Vier"]);

    await api.kill();
    await allAre("connecting");
    // The same data under another port, where no browser hears of the changes.
    const unheard = await startApi(via, await freePort(), dir);
    await unheard.add("Five");
    await unheard.rename("Uno", "Eins");
    await unheard.remove("Three");
    await unheard.kill();
    const restarted = await startApi(via, port, dir);
    await allAre("open");
    await allShow(restarted, ["Eins", "Five", "Vier"]);
    await press(second, "Add", "Six");
    await allShow(restarted, ["Eins", "Five", "Six", "Vier"]);

    await press(first, "Sign out");
    await restarted.add("Seven");
    await eventually(() => titlesOn(second)).toContain("Seven");
    expect([await statusOn(first), await titlesOn(first)]).toEqual(["closed", []]);
    // Chromium's own notes on the connections that failed.
    for (const { problems } of browsers) {
      problems.splice(0, Infinity, ...problems.filter((text) => !/net::ERR_|WebSocket connection to/.test(text)));
    }
  });

  it("shows what has changed between the server's render and the connection", async () => {
    const { api, url } = await startSite(via);
    const page = await (await newVisitor()).newPage();
    const changed = Promise.withResolvers();
    await page.route("**/_nuxt/*.js", (route) => changed.promise.then(() => route.continue()));
    await page.goto(url, { waitUntil: "commit" });
    await eventually(() => titlesOn({ page })).toEqual(["One", "Three", "Two"]);
    await api.remove("One");
    await api.add("Four");
    changed.resolve();
    await hydrated(page);
    await eventually(() => titlesOn({ page })).toEqual(["Four", "Three", "Two"]);
  });
});
