import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { buildVault, main, testVault } from "../support/vault";

const start = testVault({
  build: (env) => buildVault("netlify", { ...env, NITRO_PRESET: "netlify" }),
  args: [join(import.meta.dirname, "support/netlify-host.mjs")],
  isFunction: true,
});

it("renders as nobody the pages that it tells Netlify's CDN to keep, and no others", async () => {
  const app = await start();
  onTestFinished(app.close);
  async function visit(path) {
    const response = await fetch(app.url + path, { headers: { cookie: "visitor=ada" } });
    return [response.headers.has("netlify-cdn-cache-control"), main(await response.text())];
  }
  expect([await visit("/isr/mine"), await visit("/live/mine")]).toEqual([
    [true, "notes of nobody."],
    [false, "notes of ada."],
  ]);
});
