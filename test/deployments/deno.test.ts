import { buildVault, testVault } from "../support/vault";
import { program } from "./support/consumer";

process.env.DENO_NO_UPDATE_CHECK = "1";

testVault({
  command: program("deno"),
  args: ["run", "--cached-only", "--allow-net=127.0.0.1", "--allow-read", "--allow-env", "server/index.mjs"],
  build: (env) => buildVault("deno", { ...env, NITRO_PRESET: "deno-server" }),
});
