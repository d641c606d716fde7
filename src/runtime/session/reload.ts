import { isUnauthorized } from "../action/send";
import { at, messageOf } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import type { Scope } from "../scope/scope";

/** `"refused"` is a 401, which is an answer too: nobody is signed in. */
export type ReloadOutcome = "answered" | "refused" | "failed";

/** Runs the app's `reload`, and knows when it does. */
export interface Reloader {
  readonly isRunning: boolean;
  /** True during its synchronous part, so every call that is made now is its own. */
  readonly isInside: boolean;
  run(): Promise<ReloadOutcome>;
}

export function createReloader(scope: Scope, reload: () => unknown): Reloader {
  let running = 0;
  let isInside = false;

  function begin(): unknown {
    isInside = true;
    try {
      return scope.enter(reload);
    } finally {
      isInside = false;
    }
  }

  return {
    get isRunning() {
      return running > 0;
    },
    get isInside() {
      return isInside;
    },
    async run() {
      running++;
      try {
        await begin();
        return "answered";
      } catch (error) {
        if (isUnauthorized(scope, error)) return "refused";
        log(scope, "warn", at("useStoreSession", `reload() failed: ${messageOf(error)}`));
        return "failed";
      } finally {
        running--;
      }
    },
  };
}
