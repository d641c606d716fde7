import { join } from "node:path";
import { afterEach, beforeAll, beforeEach, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { openPage } from "../support/browser";
import { guideFiles, writeFiles } from "../support/docs";

const dir = join(ROOT, ".tmp/guide");
const RAN = { id: 1, title: "Ran", year: 1985, directorId: 2, seen: false };
const PATIENT = { timeout: 20_000 };
let app: RunningApp;

beforeAll(async () => {
  writeFiles(dir, guideFiles());
  await nuxt("build", dir);
});
// The tutorial's API keeps its rows in memory, so a new server has them as they began.
beforeEach(async () => void (app = await startBuilt(dir)));
afterEach(() => app?.close());

const savedFilm = async () => (await fetch(`${app.url}/api/films/1`)).json();
const rowsOf = async (page) =>
  (await page.locator("li").allInnerTexts()).map((text) => text.replace(/\s+/g, " ").replace(/Delete$/, ""));
const savedTitles = async () => (await (await fetch(`${app.url}/api/films`)).json()).map(({ title }) => title);

it("renders the films with their directors on the server, and searches them", async () => {
  const { page, html, requests } = await openPage(app.url);
  expect(html).toContain("by Agnès Varda");
  expect(await rowsOf(page)).toEqual([
    "Ran (1985) by Akira KurosawaNot seen",
    "Seven Samurai (1954) by Akira KurosawaSeen",
    "Vagabond (1985) by Agnès VardaNot seen",
  ]);
  expect(requests).toEqual([]);

  await page.getByLabel("Search").fill("sam");
  await expect.poll(() => rowsOf(page), PATIENT).toEqual(["Seven Samurai (1954) by Akira KurosawaSeen"]);
  expect(requests).toEqual(["GET /api/films?search=sam"]);
});

it("shows the shape's and the server's errors at their fields, and saves the changed field alone", async () => {
  const { page, requests, problems } = await openPage(`${app.url}/films/1`);
  const errorOf = (label) => page.locator(`label:has-text("${label}") + p`).textContent();

  await page.getByLabel("Year").fill("1700");
  await expect.poll(() => errorOf("Year"), PATIENT).toBe("There were no films before 1888.");
  await page.getByText("Save").click();
  await page.getByLabel("Year").fill("1985");

  await page.getByLabel("Title").fill("Vagabond");
  await page.getByText("Save").click();
  await expect.poll(() => errorOf("Title"), PATIENT).toBe("Another film has this title.");
  expect(requests).toEqual(["PATCH /api/films/1"]);
  expect(problems.splice(0)).toEqual([expect.stringContaining("422")]);
  expect(await savedFilm()).toEqual(RAN);

  await page.getByLabel("Title").fill("Ikiru");
  const [patch] = await Promise.all([page.waitForRequest("**/api/films/1"), page.getByText("Save").click()]);
  await expect.poll(() => rowsOf(page), PATIENT).toContain("Ikiru (1985) by Akira KurosawaNot seen");
  expect(patch.postDataJSON()).toEqual({ title: "Ikiru" });
  expect(await savedFilm()).toEqual({ ...RAN, title: "Ikiru" });
  expect(requests.filter((request) => request.includes("directors"))).toEqual(["GET /api/directors?id=2&id=1"]);
});

it("creates a film once the shape and the server take it", async () => {
  const { page, requests, problems } = await openPage(app.url);
  const errorOf = (label) => page.locator(`label:has-text("${label}") + p`).textContent();
  async function add(title, year) {
    await page.getByLabel("Title").fill(title);
    await page.getByLabel("Year").fill(year);
    await page.getByRole("button", { name: "Add" }).click();
  }
  await page.getByRole("link", { name: "Add a film" }).click();

  await add("Ikiru", "1700");
  await expect.poll(() => errorOf("Year"), PATIENT).toBe("There were no films before 1888.");
  await add("Ran", "1952");
  await expect.poll(() => errorOf("Title"), PATIENT).toBe("Another film has this title.");
  expect(requests).toEqual(["POST /api/films"]);
  expect(problems.splice(0)).toEqual([expect.stringContaining("422")]);

  await add("Ikiru", "1952");
  await expect.poll(() => rowsOf(page), PATIENT).toContainEqual(expect.stringMatching(/^Ikiru \(1952\) ?Not seen$/));
  expect(await savedTitles()).toEqual(["Ran", "Seven Samurai", "Vagabond", "Ikiru"]);
});

it("deletes a film, and brings back one whose delete fails", async () => {
  const { page, problems } = await openPage(app.url);
  const button = page.getByRole("button", { name: "Delete" }).first();
  const refetch = page.waitForEvent("requestfinished", (request) => request.url().includes("/api/films?"));
  await button.click();
  await refetch;
  expect(await savedTitles()).toEqual(["Seven Samurai", "Vagabond"]);
  expect(await rowsOf(page)).toHaveLength(2);

  await page.route("**/api/films/2", (route) => route.abort("internetdisconnected"));
  await button.click();
  await expect.poll(() => page.getByRole("alert").allTextContents(), PATIENT).toEqual(["That film was not deleted."]);
  expect(await rowsOf(page)).toHaveLength(2);
  expect(problems.splice(0)).toEqual([expect.stringContaining("ERR_INTERNET_DISCONNECTED")]);
});

it("keeps the visitor at the form until a slow save has ended", async () => {
  const { page } = await openPage(app.url);
  await page.getByRole("link", { name: "Ran", exact: true }).click();
  await page.getByLabel("Title").fill("Ikiru");
  const slowNetwork = Promise.withResolvers<void>();
  await page.route("**/api/films/1", (route) => slowNetwork.promise.then(() => route.continue()), { times: 1 });
  await Promise.all([page.waitForRequest("**/api/films/1"), page.getByText("Save").click()]);

  // Playwright declines the guard's question. The router undoes a step back that a guard refuses, which is a second event.
  await page.evaluate(async () => {
    const moved = () => new Promise((resolve) => addEventListener("popstate", resolve, { once: true }));
    history.back();
    await moved();
    await moved();
  });
  expect([page.url(), await page.getByLabel("Title").inputValue()]).toEqual([`${app.url}/films/1`, "Ikiru"]);
  slowNetwork.resolve();
  await expect.poll(() => rowsOf(page), PATIENT).toContain("Ikiru (1985) by Akira KurosawaNot seen");
});

it.each(["9", "abc"])("answers 404 for the film %s, which does not exist", async (id) => {
  expect((await fetch(`${app.url}/films/${id}`, { headers: { accept: "text/html" } })).status).toBe(404);
});

it("shows a write before the server has it, and takes back one that fails", async () => {
  const { page, problems } = await openPage(app.url);
  const button = page.getByRole("button").first();
  const slowNetwork = Promise.withResolvers<void>();
  await page.route("**/api/films/1", (route) => slowNetwork.promise.then(() => route.continue()), { times: 1 });

  await button.click();
  await expect.poll(() => button.textContent(), PATIENT).toBe("Seen");
  expect(await savedFilm()).toEqual(RAN);
  const refetch = page.waitForEvent("requestfinished", (request) => request.url().includes("/api/films?"));
  slowNetwork.resolve();
  await refetch;
  expect(await savedFilm()).toEqual({ ...RAN, seen: true });

  await page.route("**/api/films/1", (route) => route.abort("internetdisconnected"));
  await button.click();
  await expect.poll(() => page.getByRole("alert").allTextContents(), PATIENT).toEqual(["That was not saved."]);
  expect(await button.textContent()).toBe("Seen");
  expect(problems.splice(0)).toEqual([expect.stringContaining("ERR_INTERNET_DISCONNECTED")]);
});
