import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL("../../", import.meta.url));
const limits = { testTimeout: 60_000, hookTimeout: 120_000, expect: { poll: { timeout: 10_000 } } };

export default defineConfig({
  root,
  test: {
    maxWorkers: 2,
    projects: [
      {
        root,
        test: {
          ...limits,
          name: "backends",
          include: ["test/backends/*.test.ts"],
          globalSetup: "test/backends/support/build.ts",
        },
      },
      // Imported stores and their forms run in components, and need no build.
      {
        root,
        resolve: { alias: { "nuxt-shapestore/runtime": `${root}src/runtime/index.ts` } },
        test: {
          ...limits,
          name: "imported",
          include: ["test/backends/imported/*.test.ts"],
          setupFiles: ["test/support/dom.ts", "test/support/console.ts"],
        },
      },
    ],
  },
});
