import { invalidateStore } from "../../query/invalidation";
import { hasRunningCalls, RefetchScheduler } from "../../query/refetch-scheduler";
import type { ResourceCache } from "../cache/cache";
import { hasDisagreement } from "./join";

/** For how long after a reply another tab's different row may as well be the older one. */
const DOUBT_MS = 10_000;
const PAUSE_MS = 1000;
/** A field that differs in every reply would make two tabs refetch in turn for ever. */
const MAX_IN_A_ROW = 3;

/** Two tabs that load a row at about the same time may get different values. Only the server knows which is newer. */
export class Doubts {
  private lastReplyTime = -Infinity;
  private lastDoubtTime = -Infinity;
  private inARow = 0;
  /** The rows that the storage was last known to hold. */
  private storedRows: unknown;
  private readonly scheduler = new RefetchScheduler({
    isBusy: () => hasRunningCalls(this.cache.store),
    patienceMs: DOUBT_MS,
    pauseMs: PAUSE_MS,
    refetch: () => {
      this.inARow++;
      invalidateStore(this.cache.store, "gap");
    },
  });

  constructor(private readonly cache: ResourceCache) {}

  noteReply(): void {
    this.lastReplyTime = Date.now();
  }

  noteSave(rows: unknown): void {
    this.storedRows = rows;
  }

  /** Call it with the rows that the storage holds, before they go into the store. */
  check(rows: unknown): void {
    const { cache, storedRows: before } = this;
    this.storedRows = rows;
    const mayBeOlder = cache.store.open.size > 0 || Date.now() - this.lastReplyTime < DOUBT_MS;
    if (!before || !mayBeOlder || !hasDisagreement(cache, before, rows)) return;
    if (Date.now() - this.lastDoubtTime > DOUBT_MS) this.inARow = 0;
    this.lastDoubtTime = Date.now();
    if (this.inARow < MAX_IN_A_ROW) this.scheduler.request();
  }

  stop(): void {
    this.scheduler.cancel();
  }
}
