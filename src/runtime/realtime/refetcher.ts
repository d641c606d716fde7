import { EVENTS } from "@harlem/core";
import { isReadAction } from "../action/context";
import { ActionApiError } from "../diagnostics/errors";
import { invalidate, invalidateStore } from "../query/invalidation";
import { hasRunningCalls, RefetchScheduler } from "../query/refetch-scheduler";
import type { Target } from "./target";

/** However many events ask for a refetch, two are at least this far apart. */
const PAUSE_MS = 500;
/** A refetch waits for the open requests, up to this long. */
const PATIENCE_MS = 10_000;

/** A resource's lists, or all that the store shows. */
type Extent = "lists" | "all";

export interface Refetcher {
  /** The scope's clock as all was last refetched. What began before that may be older than what came. */
  refetchedAt: number;
  now(): void;
  soon(extent?: Extent): void;
  close(): void;
}

/** `flush` commits the events that wait, which would otherwise count as newer than the refetch. */
export function createRefetcher({ store }: Target, flush: () => void): Refetcher {
  let isAllDue = false;
  /** True from a refetch of all until no call is running. */
  let isCatchingUp = false;

  function refetch(): void {
    flush();
    // The flush may have asked for the very refetch that now begins.
    scheduler.cancel();
    if (isAllDue) {
      isAllDue = false;
      refetcher.refetchedAt = store.scope.clock;
      invalidateStore(store, "gap");
      isCatchingUp = hasRunningCalls(store);
    } else if (store.actions.list) invalidate(store.actions.list, "event");
  }
  const scheduler = new RefetchScheduler({
    isBusy: () => hasRunningCalls(store),
    patienceMs: PATIENCE_MS,
    pauseMs: PAUSE_MS,
    refetch,
  });

  // A read that is answered 404 leaves its row in place for a write that is open. If that fails, the row is still there.
  const endings = store.harlem.on(EVENTS.action.after, (event) => {
    const { name, error } = event!.data as { name: string; error?: Error };
    const isFailedWrite = error instanceof ActionApiError && !isReadAction(store.actions[name]!.definition);
    if (isCatchingUp && isFailedWrite) refetcher.soon();
    isCatchingUp &&= hasRunningCalls(store);
  });

  const refetcher: Refetcher = {
    refetchedAt: 0,
    now() {
      isAllDue = true;
      scheduler.refetchNow();
    },
    soon(extent = "all") {
      isAllDue ||= extent === "all";
      scheduler.request();
    },
    close() {
      scheduler.cancel();
      endings.dispose();
    },
  };
  return refetcher;
}
