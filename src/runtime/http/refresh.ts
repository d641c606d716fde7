import { abortable, wait } from "./wait";

/** One scope's renewal of credentials, shared by all its calls. */
export interface Refresh {
  /** The latest renewal. It stays after it has ended, for the 401s that are still on their way. */
  latest?: Promise<unknown>;
  running?: boolean;
  /** True during the synchronous part of `onUnauthorized`. */
  inside?: boolean;
}

/** What to await after a 401. It says whether to repeat the request. */
type Renewed = (renew: () => unknown) => Promise<boolean>;

/** A call that `onUnauthorized` made after an `await` cannot be told from others, and would wait for itself. */
const DEADLOCK_MS = 10_000;

/** Call it as a request sets out. A renewal that begins after that serves this request too, so many 401s cause one. */
export function watchRefresh(refresh: Refresh, signal: AbortSignal): Renewed {
  const { latest, running, inside } = refresh;
  return async (renew) => {
    if (inside) return false;
    if (running) {
      await wait(DEADLOCK_MS, signal, refresh.latest);
      return !refresh.running;
    }
    if (refresh.latest === latest) {
      refresh.running = true;
      refresh.inside = true;
      refresh.latest = (async () => renew())().finally(() => {
        refresh.running = false;
      });
      refresh.inside = false;
    }
    await abortable(refresh.latest, signal);
    return true;
  };
}
