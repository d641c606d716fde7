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

it("sends each row once, in at most 1.1 times the payload of useFetch, and nothing for unused stores", async () => {
  const read = async (path) => payloadOf(await (await fetch(app.url + path)).text(), path !== "/fetch");
  const [peer, ours, crowded] = await Promise.all(["/fetch", "/store", "/crowd"].map(read));
  // The payload shares equal strings, so it is the rows' own keys that tell whether one is there twice.
  expect([ours.match(/Book number/g).length, ours.match(/"inStock":/g).length]).toEqual([100, 100]);
  expect(ours.length / peer.length).toBeLessThanOrEqual(1.1);
  expect(crowded).not.toContain("unused");
});
