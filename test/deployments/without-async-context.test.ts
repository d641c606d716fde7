import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildVault, PLACES_AFTER_AWAIT, PLACES_AT_ONCE, testVault, visitInParallel } from "../support/vault";

const start = testVault({
  build: (env) => buildVault("without-async-context", { ...env, VAULT_WITHOUT_ASYNC_CONTEXT: "1" }),
});

describe("on a runtime without AsyncLocalStorage", () => {
  let app;
  beforeAll(async () => {
    app = await start({}, ["--import", join(import.meta.dirname, "support/no-async-storage.mjs")]);
  });
  afterAll(() => app?.close());

  const visitFrom = (places) =>
    visitInParallel(app, 200, (index) => `/live/context?from=${places[index % places.length]}`);

  it("parallel visitors get their own data from a store that is found before the first await", async () => {
    const pages = await visitFrom(PLACES_AT_ONCE);
    expect(pages).toEqual(pages.map((_, index) => ({ status: 200, notes: [`notes of ${index}.`] })));
  });

  it("a store that is looked for after a shared await throws, and writes to nobody's page", async () => {
    const pages = await visitFrom(PLACES_AFTER_AWAIT);
    const foreign = pages.flatMap(({ notes }, index) => notes.filter((note) => note !== `notes of ${index}.`));
    expect([new Set(pages.map(({ status }) => status)), foreign]).toEqual([new Set([500]), []]);
    expect(app.output()).toMatch(/vault: no request or Nuxt app is current.*before the first await/);
  });

  it("no page has another visitor's data when both kinds run together", async () => {
    const pages = await visitFrom([...PLACES_AT_ONCE, ...PLACES_AFTER_AWAIT]);
    const foreign = pages.flatMap(({ notes }, index) => notes.filter((note) => note !== `notes of ${index}.`));
    expect([pages.filter(({ status }) => status === 200).length, foreign]).toEqual([100, []]);
  });
});
