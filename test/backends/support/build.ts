import { join } from "node:path";
import { nuxt, ROOT } from "../../support/app";

export const APP = join(ROOT, "test/backends/nuxt");

/** Vitest calls this once, so every test file and both back ends share one production build. */
export async function setup() {
  await nuxt("build", APP);
}
