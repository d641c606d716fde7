import { invalidate } from "../query/invalidation";
import { watchDepartures } from "./lists";
import type { Target } from "./target";

/** However many events ask for a refetch, two are at least this far apart. */
const PAUSE_MS = 500;
/** A refetch cancels the one before it, so it waits for open requests, up to this long. */
const PATIENCE_MS = 10_000;
const CHECK_MS = 50;

/** A resource's lists, or all that the store shows. */
type Extent = "lists" | "all";

export interface Refetcher {
  /** The scope's clock as all was last refetched. What began before that may be older than what came. */
  refetchedAt: number;
  now(): void;
  soon(extent?: Extent): void;
  cancel(): void;
}

/** `flush` commits the events that wait, which would otherwise count as newer than the refetch. */
export function createRefetcher(target: Target, flush: () => void): Refetcher {
  const { store, cache } = target;
  let due: Extent | undefined;
  let evictDeparted: (() => void) | undefined;
  let lastTime = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function refetch(): void {
    flush();
    const isOfAll = due === "all";
    due = undefined;
    lastTime = Date.now();
    if (isOfAll) {
      refetcher.refetchedAt = store.scope.clock;
      evictDeparted ??= cache && watchDepartures(target, cache);
    }
    for (const action of Object.values(store.actions)) {
      if (isOfAll || action.key === "list") invalidate(action);
    }
  }

  function check(): void {
    const isQuiet = !store.open.size;
    if (isQuiet) {
      evictDeparted?.();
      evictDeparted = undefined;
    }
    if (due && Date.now() - lastTime >= (isQuiet ? PAUSE_MS : PATIENCE_MS)) refetch();
    timer = due || evictDeparted ? setTimeout(check, CHECK_MS) : undefined;
  }

  const refetcher: Refetcher = {
    refetchedAt: 0,
    now() {
      refetcher.soon();
      refetch();
    },
    soon(extent = "all") {
      if (due !== "all") due = extent;
      timer ??= setTimeout(check, CHECK_MS);
    },
    cancel() {
      clearTimeout(timer);
      timer = undefined;
      due = undefined;
      evictDeparted = undefined;
    },
  };
  return refetcher;
}
