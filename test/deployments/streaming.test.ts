import { buildVault, testVault } from "../support/vault";

testVault({ build: (env) => buildVault("streaming", { ...env, VAULT_STREAMS: "1" }), streams: true });
