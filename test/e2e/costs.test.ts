import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { payloadOf } from "../../bench/payload";
import { nuxt, ROOT, startBuilt } from "../support/app";
import { openPage } from "../support/browser";

const dir = join(ROOT, "bench/app");
let app;

beforeAll(async () => {
  await nuxt("build", dir);
  app = await startBuilt(dir);
});
afterAll(() => app?.close());

it("renders none of 1,000 rows for a refetch of equal data, and one for a patch of one", async () => {
  const { page, requests } = await openPage(`${app.url}/renders`);
  expect(await page.locator("p").count()).toBe(1000);
  expect([await page.evaluate("refetch()"), requests]).toEqual([{ byProp: 0, byId: 0 }, ["GET /api/rows?count=1000"]]);
  expect(await page.evaluate("patch()")).toEqual({ byProp: 1, byId: 1 });
  expect(await page.locator("p").nth(500).textContent()).toBe("777777");
});

it("sends each row once, the keys of all rows once, and nothing for unused stores", async () => {
  const read = async (path) => payloadOf(await (await fetch(app.url + path)).text(), true);
  const [store, resource, crowded] = await Promise.all(["/store", "/resource", "/crowd"].map(read));
  const count = (payload) => [payload.match(/Book number/g).length, payload.match(/inStock/g).length];
  expect(count(store)).toEqual([100, 1]);
  // A resource also notes which fields its list gave.
  expect(count(resource)).toEqual([100, 2]);
  expect(crowded).not.toContain("unused");
});

it("hydrates missing keys, undefined, -0, __proto__ and </script> as the server had them", async () => {
  const { page, html } = await openPage(`${app.url}/awkward`);
  expect(html).toContain("ShapestoreRows");
  await page.waitForFunction("window.expected");
  expect(await page.evaluate("hydrated")).toEqual(await page.evaluate("expected"));
  expect(await page.evaluate("sharesRow")).toBe(true);
});
