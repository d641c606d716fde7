import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../../", import.meta.url)),
  test: {
    name: "examples",
    include: ["test/examples/*.test.ts"],
    globalSetup: "test/examples/support/build.ts",
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 420_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
