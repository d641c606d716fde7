// Gives Node the stand-in for AsyncLocalStorage that Nitro bundles for a runtime without one.
import hooks from "node:async_hooks";
import { syncBuiltinESMExports } from "node:module";
import { AsyncLocalStorage } from "unenv/node/async_hooks";

Object.defineProperty(hooks, "AsyncLocalStorage", { value: AsyncLocalStorage });
syncBuiltinESMExports();
