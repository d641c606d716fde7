import { fileURLToPath } from "node:url";
import { defineVitestProject } from "@nuxt/test-utils/config";
import { defineConfig } from "vitest/config";

const alias = { "nuxt-shapestore/runtime": fileURLToPath(new URL("src/runtime/index.ts", import.meta.url)) };
const strictConsole = "test/support/console.ts";

function project(name: string, test: object = {}) {
  return { resolve: { alias }, test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: 30_000, ...test } };
}

export default defineConfig({
  test: {
    // The default leaves one of two cores idle, while most of the time goes to builds and installs.
    maxWorkers: 2,
    projects: [
      project("unit", { setupFiles: [strictConsole] }),
      project("dom", { setupFiles: ["test/support/dom.ts", strictConsole] }),
      project("cli", { setupFiles: [strictConsole], testTimeout: 180_000 }),
      project("types", {
        testTimeout: 180_000,
        typecheck: { enabled: true, include: ["test/types/*.test-d.ts"], tsconfig: "test/types/tsconfig.json" },
      }),
      project("e2e", { testTimeout: 120_000, hookTimeout: 420_000 }),
      project("package", { testTimeout: 420_000, hookTimeout: 420_000 }),
      await defineVitestProject({
        test: { name: "nuxt", include: ["test/nuxt/**/*.test.ts"], environment: "nuxt", hookTimeout: 120_000 },
      }),
    ],
  },
});
