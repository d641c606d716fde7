import { EVENTS } from "@harlem/core";
import { isReadAction } from "../action/context";
import { ActionApiError } from "../diagnostics/errors";
import { invalidate } from "../query/invalidation";
import { watchDepartures } from "./lists";
import type { Target } from "./target";

/** However many events ask for a refetch, two are at least this far apart. */
const PAUSE_MS = 500;
/** A refetch cancels the one before it, so it waits for open requests, up to this long. */
const PATIENCE_MS = 10_000;
/** A refetch that has failed is tried again after this long. */
const RETRY_MS = 5000;
const CHECK_MS = 50;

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
export function createRefetcher(target: Target, flush: () => void): Refetcher {
  const { store, cache } = target;
  const actions = Object.values(store.actions);
  let due: Extent | undefined;
  /** True from a refetch of all until no request is open. */
  let isCatchingUp = false;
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
      isCatchingUp = true;
      if (cache && !cache.relations) evictDeparted ??= watchDepartures(target, cache);
    }
    if (cache) cache.refetchesAfterWrite = !isOfAll;
    for (const action of actions) {
      if (isOfAll || action.key === "list") invalidate(action);
    }
    if (cache) cache.refetchesAfterWrite = false;
  }

  function check(): void {
    const isQuiet = !store.open.size && actions.every(({ subscribers }) => !subscribers.size);
    if (isQuiet) {
      isCatchingUp = false;
      evictDeparted?.();
      evictDeparted = undefined;
    }
    if (due && Date.now() - lastTime >= (isQuiet ? PAUSE_MS : PATIENCE_MS)) refetch();
    timer = due || isCatchingUp ? setTimeout(check, CHECK_MS) : undefined;
  }

  // A read that has failed has not caught up. Nor has a 404 that left its row in place for a write, which then failed.
  const failures = store.harlem.on(EVENTS.action.error, (event) => {
    const { name, error } = event!.data as { name: string; error: Error };
    if (!isCatchingUp || !(error instanceof ActionApiError)) return;
    const isRead = isReadAction(store.actions[name]!.definition);
    if (isRead && error.status! < 500) return;
    if (isRead) lastTime = Date.now() + RETRY_MS;
    refetcher.soon();
  });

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
    close() {
      clearTimeout(timer);
      failures.dispose();
    },
  };
  return refetcher;
}
