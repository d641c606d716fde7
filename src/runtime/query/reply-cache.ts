import type { ActionStore, Reply, ReplyCache } from "../action/context";
import { SERVER } from "../diagnostics/environment";
import { isAbort } from "../diagnostics/errors";
import { callKey, findEqualRun, findFreshReply, isCurrent, isFresh, sourceOf } from "./freshness";
import { invalidate, invalidateTargets } from "./invalidation";

/** How long a reply, or a resource's list or row, is kept after its last use. */
export const KEEP_MS = 5 * 60_000;

/** Replies that land together share one look for the unused ones. */
const SWEEP_PAUSE_MS = 1000;

function evictUnused(entries: Map<string, Reply>): void {
  const now = Date.now();
  for (const [key, { time, staleTime = 0, holders, rendered }] of entries) {
    if (!holders && !rendered && now - time > Math.max(staleTime, KEEP_MS)) entries.delete(key);
  }
}

/** A reply in another language has overwritten rows that the earlier ones brought. */
function outdateOtherVariants(entries: Map<string, Reply>, reply: Reply): void {
  const sharesTarget = ({ targets }: Reply): boolean =>
    targets.some(([model, key]) => reply.targets.some((target) => target[0] === model && target[1] === key));
  for (const other of entries.values()) {
    if (other.variant !== reply.variant && sharesTarget(other)) other.stale = true;
  }
}

function remember(entries: Map<string, Reply>, key: string, reply: Reply): void {
  reply.time = Date.now();
  outdateOtherVariants(entries, reply);
  const newerHasLanded = (entries.get(key)?.began ?? 0) > reply.began;
  if (newerHasLanded) return;
  if (SERVER || reply.holders || reply.staleTime !== undefined) entries.set(key, reply);
  else entries.delete(key);
}

function forget(entries: Map<string, Reply>, subjects: readonly string[]): void {
  if (!subjects.length) return;
  const forgotten = new Set(subjects);
  for (const [key, { subject }] of entries) {
    if (forgotten.has(subject!)) entries.delete(key);
  }
}

export function createReplyCache(store: ActionStore): ReplyCache {
  const entries = new Map<string, Reply>();
  let lastSweep = 0;
  function sweep(): void {
    if (Date.now() - lastSweep < SWEEP_PAUSE_MS) return;
    lastSweep = Date.now();
    evictUnused(entries);
  }
  return {
    entries,
    set: (key, reply) => void entries.set(key, reply),
    forget: (subjects) => forget(entries, subjects),
    clear: () => entries.clear(),
    keyOf: callKey,
    findFresh: findFreshReply,
    findRunning: findEqualRun,
    isCurrent: (reply) => isCurrent(store, reply),
    isFresh: (reply, staleTime) => isFresh(store, reply, staleTime),
    invalidate,
    track(run) {
      const { action, key, reply } = run;
      run.onEnd.push((error) => {
        if (run.answered) invalidateTargets(action, run.byQuery);
        if (!key || isAbort(error)) return;
        sweep();
        remember(entries, key, reply);
      });
      if (key) reply.source = sourceOf(action);
    },
  };
}
