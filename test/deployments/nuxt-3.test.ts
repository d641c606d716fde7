import { run } from "../support/app";
import { testVault } from "../support/vault";
import { consumerApp, QUIETLY } from "./support/consumer";

const app = consumerApp({ dependencies: { nuxt: "~3.21.0" } });

testVault({
  async build(env) {
    await run("npm", ["install", ...QUIETLY], app.dir);
    return app.build(env);
  },
});
