import { join } from "node:path";
import { nuxt, ROOT } from "../../support/app";

export const APP = join(ROOT, "examples/back-office");

/** One build serves all files. `SKIP_BUILD=1` uses the last one, for work on the tests alone. */
export async function setup() {
  if (!process.env.SKIP_BUILD) await nuxt("build", APP);
}
