import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { nuxt, ROOT, startBuilt } from "../support/app";
import { openPage } from "../support/browser";

const dir = join(ROOT, "test/fixtures/mini");
let app;

beforeAll(async () => {
  await nuxt("build", dir);
  app = await startBuilt(dir);
});
afterAll(() => app?.close());

/** The scripts that the first page needs: the entry chunk, all that it imports, and the page's own. */
function firstScripts(output: string) {
  const read = (path: string) => readFileSync(join(dir, output, "public", path), "utf8");
  const tags = read("index.html").matchAll(/<(?:script|link rel="modulepreload")[^>]* (?:src|href)="([^"]+\.js)"/g);
  return [...new Set([...tags].map(([, path]) => path!))].map(read);
}

it("ships the plugins, and neither Zod, Harlem nor a store's code, to a first page that uses no store", () => {
  const first = firstScripts(".output").join();
  const assets = join(dir, ".output/public/_nuxt");
  const all = readdirSync(assets).map((name) => (name.endsWith(".js") ? readFileSync(join(assets, name), "utf8") : ""));
  expect(first).toContain("shapestore:prerender");
  for (const mark of ["ZodMiniType", "mutation:before", "two different stores have this name"]) {
    expect([mark, all.join().includes(mark), first.includes(mark)]).toEqual([mark, true, false]);
  }
});

it("ships none of classic Zod to an app on zod/mini with a resource and a form", () => {
  const assets = join(dir, ".output/public/_nuxt");
  const scripts = readdirSync(assets).filter((name) => name.endsWith(".js"));
  const code = scripts.map((name) => readFileSync(join(assets, name), "utf8")).join();
  // Each class of Zod is made with its name.
  expect(code.match(/(?<=["`])Zod(?:Mini)?Type(?=["`])/g)).toEqual(["ZodMiniType"]);
});

it("sets up the stores on the first navigation to a page that has one", async () => {
  const { page } = await openPage(app.url);
  await page.click("a");
  await page.getByText("a1 Emma").waitFor();
  await page.fill("input", "P");
  await page.getByText("Use at least 2 characters.").waitFor();
  await page.fill("input", "Persuasion");
  await page.press("input", "Enter");
  await page.getByText("a2 Persuasion").waitFor();
  expect(await (await fetch(`${app.url}/api/books`)).json()).toContainEqual({ isbn: "a2", book_title: "Persuasion" });
});
