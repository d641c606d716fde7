import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished, vi } from "vitest";
import { ROOT, run, startBuilt, startDev } from "../support/app";
import { newVisitor, openPage } from "../support/browser";
import { serveFiles } from "../support/files";
import { listen } from "../support/server";

// These tests install and build whole apps.
vi.setConfig({ testTimeout: 420_000 });

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const versionOf = (name) => JSON.parse(readFileSync(join(ROOT, "node_modules", name, "package.json"), "utf8")).version;
const work = mkdtempSync(join(tmpdir(), "shapestore-"));
const tarball = inject("tarball");
const api = await listen(({ json }) =>
  json([{ id: 1, title: "Dune", price: 9 }], 200, { "access-control-allow-origin": "*" }),
);
const env = { NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: api.url };
const exec = (dir, command, ...args) => run(join(dir, "node_modules/.bin", command), args, dir, { VITE_API: api.url });

afterAll(async () => {
  await api.close();
  rmSync(work, { recursive: true, force: true });
}, 120_000);

/** A new app outside the checkout, with the example's store and pages. */
async function createApp(name, source, nuxt) {
  const dir = join(work, name);
  cpSync(join(ROOT, "test/fixtures/example/app"), join(dir, "app"), { recursive: true });
  const tools = Object.fromEntries(["zod", "typescript", "vue-tsc"].map((tool) => [tool, versionOf(tool)]));
  const files = {
    "package.json": JSON.stringify({ type: "module", dependencies: { nuxt, [manifest.name]: source, ...tools } }),
    "tsconfig.json": '{ "extends": "./.nuxt/tsconfig.json" }',
    "nuxt.config.ts": `export default defineNuxtConfig({ modules: ["nuxt-shapestore"], srcDir: "app", compatibilityDate: "2026-12-01", shapestore: { action: { timeout: 9000 } } });`,
    // Fails the type check if auto-imports, or the marks that `.meta()` leaves in types, come out as `any`.
    "app/stores/typed.ts": `const notes = createResource({ name: "notes", url: "/notes", shape: shape((f) => ({ id: f.number(), at: f.date().meta({ readonly: true }) })) });
      export const good = () => notes.action.create({ body: {} });
      // @ts-expect-error: the parameter is missing
      export const bad = () => bookStore.action.get();`,
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(dir, file), text);
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"], dir);
  return dir;
}

async function expectExample(app) {
  onTestFinished(app.close);
  const { page, html, requests } = await openPage(app.url);
  expect([html.includes("Dune: 9"), await page.textContent("li a"), requests]).toEqual([true, "Dune: 9", []]);
}

async function checkBuildAndServe(dir) {
  await exec(dir, "nuxt", "prepare");
  await exec(dir, "vue-tsc", "--noEmit");
  await exec(dir, "nuxt", "build");
  await expectExample(await startBuilt(dir, env));
}

describe("the tarball", () => {
  let dir;
  beforeAll(async () => void (dir = await createApp("nuxt-4", `file:${tarball}`, versionOf("nuxt"))));

  it("passes publint and attw", async () => {
    expect((await exec(ROOT, "publint", "run", tarball, "--strict")).stdout).toContain("All good");
    expect((await exec(ROOT, "attw", tarball, "--profile", "esm-only", "--format", "ascii")).stdout).toContain(
      "nuxt-shapestore/runtime",
    );
  });

  it("brings no Node of its own, and no any in its types", () => {
    const dist = join(dir, "node_modules", manifest.name, "dist");
    const types = readdirSync(dist, { recursive: true }).filter((file) => /\.d\.m?ts$/.test(file));
    const isAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, isAny);
    const hasAny = (file) =>
      isAny(ts.createSourceFile(file, readFileSync(join(dist, file), "utf8"), ts.ScriptTarget.Latest));
    expect(types).toContain("runtime/index.d.ts");
    expect([existsSync(join(dir, "node_modules/node")), types.filter(hasAny)]).toEqual([false, []]);
  });

  it("type-checks, builds and serves the example on Nuxt 4", () => checkBuildAndServe(dir));

  it("serves it under nuxt dev", async () =>
    expectExample(await startDev(dir, env, join(dir, "node_modules/nuxt/bin/nuxt.mjs"))));

  it("imports and runs in plain Node", async () => {
    const script = `import { configureStores, createResource, shape } from "nuxt-shapestore/runtime";
      configureStores({ action: { endpoint: "${api.url}" } });
      const books = createResource({ name: "books", url: "/books", shape: shape((f) => ({ id: f.number(), title: f.string() })) });
      console.log(JSON.stringify(await books.action.list()));`;
    const { stdout } = await run(process.execPath, ["--input-type=module", "--eval", script], dir);
    expect(JSON.parse(stdout)).toEqual([{ id: 1, title: "Dune" }]);
  });

  it("works in a plain Vite and Vue app", async () => {
    cpSync(join(ROOT, "test/fixtures/vite"), join(dir, "vite"), { recursive: true });
    await exec(dir, "vite", "build", "vite");
    const page = await (await newVisitor()).newPage();
    await page.goto((await serveFiles(join(dir, "vite/dist"))).url);
    await page.getByText("Dune").click();
    await expect.poll(() => page.locator("button").count()).toBe(0);
  });
});

it(
  "installs from a git URL, and type-checks, builds and serves the example on Nuxt 3.21",
  { timeout: 600_000 },
  async () => {
    // A repository of the files as they are now, so that changes which are not committed yet are tested too.
    const repository = join(work, "repository");
    mkdirSync(repository);
    const { stdout } = await run("git", ["ls-files", "--cached", "--others", "--exclude-standard"], ROOT);
    for (const file of stdout.trim().split("\n"))
      if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
    for (const args of ["init -q", "add -A", "-c user.name=test -c user.email=test@example.com commit -qm copy"])
      await run("git", args.split(" "), repository);

    await checkBuildAndServe(await createApp("nuxt-3", `git+${pathToFileURL(repository)}`, "~3.21.0"));
  },
);
