import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { nuxt, ROOT, run, type RunningApp, startBuilt } from "../support/app";
import { newVisitor, openPage } from "../support/browser";
import { type RunningBackend, startBackend } from "./support/backend";
import { django } from "./support/django";
import { expectFailedRequest, writesIn } from "./support/forms";

const APP = join(ROOT, "test/backends/nuxt-ui");
const TAKEN = "talk with this title already exists.";
let server: RunningBackend;
let app: RunningApp;

beforeAll(async () => {
  await nuxt("build", APP);
  server = await startBackend(django);
  app = await startBuilt(APP, { NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: server.url });
}, 420_000);

beforeEach(async () => {
  await server.reset();
  for (let number = 1; number <= 7; number++) {
    const body = JSON.stringify({ title: `Talk ${number}`, level: "expert", seats: number, day: "2027-03-01" });
    await fetch(`${server.url}/api/talks/`, { method: "POST", headers: { "content-type": "application/json" }, body });
  }
});

afterAll(async () => {
  await app?.close();
  await server?.close();
});

/** Opens a page west of UTC. A request to any other machine fails, and with it the test. */
async function open(path) {
  const visitor = await newVisitor({ timezoneId: "America/Los_Angeles" });
  await visitor.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => route.abort(),
  );
  const opened = await openPage(app.url + path, visitor);
  opened.page.setDefaultTimeout(15_000);
  return opened;
}

const input = (page, label) => page.getByLabel(label, { exact: true });
const save = (page) => page.getByRole("button", { name: "Save" }).click();
const titles = (page) => page.locator("tbody a").allTextContents();
const talk = (title) => server.select(`SELECT level, seats, day FROM inputs_talk WHERE title = '${title}'`);

/** The text that describes a field's input, which is its error. */
const errorAt = (page, label) =>
  input(page, label).evaluate(
    (element) => document.getElementById(element.getAttribute("aria-describedby"))?.textContent.trim() ?? "",
  );

it("passes vue-tsc, with no cast and no any", { timeout: 420_000 }, async () => {
  const sources = globSync("app/**/*.{ts,vue}", { cwd: APP });
  const escapes = /\bas\b|\bany\b|@ts-|@vue-|\w!/;
  expect(sources.filter((path) => escapes.test(readFileSync(join(APP, path), "utf8")))).toEqual([]);

  const options = ["-p", ".nuxt/tsconfig.app.json", "--noEmit", "--listFiles"];
  const { stdout } = await run(join(ROOT, "node_modules/.bin/vue-tsc"), options, APP);
  expect(sources.filter((path) => !stdout.includes(join(APP, path)))).toEqual([]);
  expect(stdout).toContain("@nuxt/ui/dist/runtime/components/Form.");
});

it("pages through a resource's rows in a table", async () => {
  const { page, html } = await open("/talks");
  expect(html).toContain("Talk 5");
  expect(await titles(page)).toEqual(["Talk 1", "Talk 2", "Talk 3", "Talk 4", "Talk 5"]);
  await page.getByRole("button", { name: "Page 2" }).click();
  await expect.poll(() => titles(page)).toEqual(["Talk 6", "Talk 7"]);
});

it("creates a row, after the form's errors and then the server's at their fields", async () => {
  const { page, problems, requests } = await open("/talks/new");
  await save(page);
  for (const label of ["Title", "Level", "Day"]) {
    await expect.poll(() => errorAt(page, label)).toBe("This field is required.");
  }
  expect([await errorAt(page, "Seats"), writesIn(requests)]).toEqual(["", []]);

  await input(page, "Title").fill("Talk 1");
  await input(page, "Level").click();
  await page.getByRole("option", { name: "beginner" }).click();
  await input(page, "Day").fill("2027-01-01");
  await input(page, "Day").blur();
  await expect.poll(() => errorAt(page, "Day")).toBe("");
  await save(page);
  await expect.poll(() => errorAt(page, "Title")).toBe(TAKEN);
  expectFailedRequest(problems);

  await input(page, "Title").fill("Forms");
  await expect.poll(() => errorAt(page, "Title")).toBe("");
  await save(page);
  await page.waitForURL(/talks\/\d+$/);
  expect(talk("Forms")).toEqual([{ level: "beginner", seats: null, day: "2027-01-01" }]);
});

it("edits a row: an emptied number is saved as null, and the table shows the change", async () => {
  const { page, problems } = await open("/talks");
  await page.getByRole("link", { name: "Talk 2" }).click();
  expect(await input(page, "Day").inputValue()).toBe("2027-03-01");
  await input(page, "Title").fill("Talk 3");
  await save(page);
  await expect.poll(() => errorAt(page, "Title")).toBe(TAKEN);
  expectFailedRequest(problems);

  await input(page, "Title").fill("Renamed");
  await input(page, "Seats").fill("");
  await input(page, "Seats").blur();
  await save(page);
  await expect.poll(() => titles(page)).toContain("Renamed");
  expect(talk("Renamed")).toEqual([{ level: "expert", seats: null, day: "2027-03-01" }]);
});

it("gives the server's errors to setErrors, also when the same values are refused twice", async () => {
  const { page, problems, requests } = await open("/talks/issues");
  await input(page, "Title").fill("Talk 1");
  for (const count of [1, 2]) {
    await save(page);
    await expect.poll(() => problems.length).toBe(1);
    expectFailedRequest(problems);
    await expect.poll(() => errorAt(page, "Title")).toBe(TAKEN);
    expect(writesIn(requests)).toHaveLength(count);
  }
});
