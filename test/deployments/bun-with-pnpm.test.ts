import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { run } from "../support/app";
import { testVault } from "../support/vault";
import { consumerApp, program, versionOf } from "./support/consumer";

// One build serves both: pnpm decides what the build can import, and Bun runs what it made.

const app = consumerApp({ dependencies: { nuxt: versionOf("nuxt") } });

testVault({
  command: program("bun"),
  args: ["--no-install", "server/index.mjs"],
  async build(env) {
    const { stdout: registry } = await run("npm", ["config", "get", "registry"], app.dir);
    const options = ["--prefer-offline", "--ignore-scripts", "--config.update-notifier=false"];
    await run(program("pnpm"), ["install", ...options, `--registry=${registry.trim()}`], app.dir);
    return app.build({ ...env, NITRO_PRESET: "bun" });
  },
});

it("was built without the module's own dependencies in the app's node_modules", () => {
  const has = (name) => existsSync(join(app.dir, "node_modules", name));
  expect([".pnpm", "nuxt-shapestore", "@harlem/core", "ofetch"].map(has)).toEqual([true, true, false, false]);
});
