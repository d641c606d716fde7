import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { ROOT, run, startBuilt } from "../support/app";
import { openPage } from "../support/browser";
import { startBackend } from "./support/backend";
import { django } from "./support/django";
import { TICKETS } from "./support/seed";

// The steps of the README: a new app installs the packed module, and imports the live schema of Django.

const manifestOf = (dir) => JSON.parse(readFileSync(join(ROOT, dir, "package.json"), "utf8"));
const dir = mkdtempSync(join(tmpdir(), "shapestore-openapi-"));
const npx = (...args) => run("npx", ["--no", "--", ...args], dir);
const importSchema = (...more) =>
  npx("nuxt-shapestore", "import", `${server.url}/api/schema/`, "--out", "app/stores/api", ...more);
let server;
let app;

async function install() {
  const { name, version } = manifestOf(".");
  await run(join(ROOT, "node_modules/.bin/nuxt-module-build"), ["build"], ROOT);
  await run("npm", ["pack", "--ignore-scripts", "--pack-destination", dir], ROOT);
  const versions = ["nuxt", "zod"].map((each) => [each, manifestOf(`node_modules/${each}`).version]);
  const dependencies = { ...Object.fromEntries(versions), [name]: `file:${name}-${version}.tgz` };
  cpSync(join(ROOT, "test/backends/openapi"), dir, { recursive: true });
  writeFileSync(join(dir, "package.json"), JSON.stringify({ type: "module", dependencies }));
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"], dir);
}

beforeAll(async () => {
  server = await startBackend(django);
  await install();
  await importSchema();
  await npx("nuxt", "build");
  app = await startBuilt(dir, { NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: server.url });
}, 600_000);

afterAll(async () => {
  await app?.close();
  await server?.close();
  rmSync(dir, { recursive: true, force: true });
});

it("renders the list on the server, and saves an edit after the shape and Django have each refused one", async () => {
  const { page, html, requests, problems } = await openPage(app.url);
  const open = TICKETS.filter(({ project, status }) => project === "shop" && status === "open");
  expect(await page.locator("li").allTextContents()).toEqual(open.map(({ title }) => title));
  expect([html.includes(">Cart forgets items</a>"), requests]).toEqual([true, []]);

  async function save(title, slug) {
    await page.getByLabel("Title").fill(title);
    await page.getByLabel("Slug").fill(slug);
    await page.getByRole("button", { name: "Save" }).click();
  }
  const alert = () => page.locator("form [role=alert]").textContent();
  await page.getByRole("link", { name: "Cart forgets items" }).click();
  await save("Cart ".repeat(20), "cart");
  await expect.poll(alert).toContain("60");
  await save("Cart is fine", "login");
  await expect.poll(alert).toBe("This project already has a ticket with this slug.");
  expect(problems.splice(0)).toEqual([expect.stringContaining("400")]);

  await save("Cart is fine", "cart");
  await page.getByRole("link", { name: "Cart is fine" }).waitFor();
  expect(requests.filter((request) => request.startsWith("PATCH"))).toHaveLength(2);
  expect(server.tickets()).toEqual([{ ...TICKETS[0], title: "Cart is fine" }, ...TICKETS.slice(1)]);
});

it("ships no store or shape that its pages do not import", () => {
  const assets = join(dir, ".output/public/_nuxt");
  const scripts = readdirSync(assets).filter((file) => file.endsWith(".js"));
  const code = scripts.map((file) => readFileSync(join(assets, file), "utf8")).join("");
  const words = ["/tickets/", "updated_at", "/api/orders/", "zip_code"];
  expect(words.map((word) => code.includes(word))).toEqual([true, true, false, false]);
});

it("finds its files up to date", async () => {
  expect((await importSchema("--check")).stdout).toContain("is up to date");
});
