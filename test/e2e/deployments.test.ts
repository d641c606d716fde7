import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { nuxt, ROOT, startBuilt } from "../support/app";
import { openPage } from "../support/browser";
import { serveFiles } from "../support/files";

const fixture = (name) => join(ROOT, "test/fixtures", name);
const build = { timeout: 420_000 };

it("fails nuxt generate when a page load fails", build, async () => {
  await expect(nuxt("generate", fixture("static"), { API_DOWN: "1" })).rejects.toThrow(
    /books\.list: GET \/books answered 503[^]*failed to prerender/,
  );
});

it(
  "shows prerendered data on navigation with the API down, and keeps other stores, from a layer under a base URL",
  build,
  async () => {
    await nuxt("generate", fixture("static"));
    const host = await serveFiles(join(fixture("static"), ".output/public"), "/shop/");
    const { page, requests } = await openPage(`${host.url}/shop/start`);

    await page.click("#cart");
    await page.getByText("Suggested").click();
    expect(await page.textContent("h3")).toBe("1: Dune");
    await page.getByText("Books").click();
    await page.getByText("Dune: 9").click();
    expect(await page.textContent("h1")).toBe("Dune, unabridged");
    expect([await page.textContent("#cart"), requests]).toEqual(["1", []]);

    const direct = await openPage(`${host.url}/shop/books/1`);
    expect([direct.html.includes("<h1>Dune, unabridged</h1>"), direct.requests]).toEqual([true, []]);
  },
);

it("loads in the browser with ssr: false, from the app's own routes under a base URL", build, async () => {
  await nuxt("build", fixture("spa"));
  const app = await startBuilt(fixture("spa"));
  onTestFinished(app.close);
  const { page, html, requests } = await openPage(`${app.url}/shop/`);
  expect([html.includes("Dune"), await page.textContent("li a"), requests]).toEqual([
    false,
    "Dune: 9",
    ["GET /shop/api/books"],
  ]);
});
