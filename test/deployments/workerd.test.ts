import { join } from "node:path";
import { buildVault, testVault } from "../support/vault";

testVault({
  args: [join(import.meta.dirname, "runtimes/workerd-host.mjs")],
  stopSignal: "SIGTERM",
  build: (env) => buildVault("workerd", { ...env, NITRO_PRESET: "cloudflare-module" }),
});
