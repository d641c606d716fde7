import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, inject } from "vitest";
import { ROOT, run } from "../../support/app";
import { VAULT } from "../../support/vault";

const MODULE = "nuxt-shapestore";

export const QUIETLY = ["--prefer-offline", "--no-audit", "--no-fund"];

/** The version of a package in this checkout. */
export function versionOf(name: string): string {
  return JSON.parse(readFileSync(join(ROOT, "node_modules", name, "package.json"), "utf8")).version;
}

/** The path of Bun, Deno or pnpm, which `npm run test:deployments` installs. */
export function program(name: string) {
  return join(ROOT, "test/deployments/runtimes/node_modules/.bin", name);
}

/** A copy of the app with secrets, outside the checkout, that has the packed module as a dependency. */
export function consumerApp(manifest: { dependencies: Record<string, string> }) {
  const dir = mkdtempSync(join(tmpdir(), "shapestore-"));
  afterAll(() => rmSync(dir, { recursive: true, force: true }), 120_000);
  for (const part of ["app", "server", "shared", "nuxt.config.ts"]) {
    cpSync(join(VAULT, part), join(dir, part), { recursive: true });
  }
  const dependencies = { zod: versionOf("zod"), ...manifest.dependencies, [MODULE]: `file:${inject("tarball")}` };
  writeFileSync(join(dir, "package.json"), JSON.stringify({ type: "module", ...manifest, dependencies }));

  async function build(env: Record<string, string>) {
    await run(join(dir, "node_modules/.bin/nuxt"), ["build"], dir, { ...env, VAULT_MODULE: MODULE });
    return join(dir, ".output/build");
  }
  return { dir, build };
}
