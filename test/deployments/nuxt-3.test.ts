import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { ROOT, run } from "../support/app";
import { testVault, VAULT } from "../support/vault";

const { name, version, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const dir = mkdtempSync(join(tmpdir(), "shapestore-"));
afterAll(() => rmSync(dir, { recursive: true, force: true }));

testVault({
  async build(env) {
    await run("npm", ["run", "build"], ROOT);
    await run("npm", ["pack", "--ignore-scripts", "--pack-destination", dir], ROOT);
    for (const part of ["app", "server", "shared", "nuxt.config.ts"])
      cpSync(join(VAULT, part), join(dir, part), { recursive: true });
    const dependencies = { nuxt: "~3.21.0", zod: devDependencies.zod, [name]: `file:${name}-${version}.tgz` };
    writeFileSync(join(dir, "package.json"), JSON.stringify({ type: "module", dependencies }));
    await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"], dir);
    await run(join(dir, "node_modules/.bin/nuxt"), ["build"], dir, { ...env, VAULT_MODULE: name });
    return join(dir, ".output/build");
  },
});
