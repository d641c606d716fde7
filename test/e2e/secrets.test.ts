import { buildVault, testVault } from "../support/vault";

testVault({ build: (env) => buildVault("node", env) });
