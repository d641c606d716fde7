import type { RowAddress } from "../../model/changed-rows";
import { invalidateStore } from "../../query/invalidation";
import { hasRunningCalls, RefetchScheduler } from "../../query/refetch-scheduler";
import type { ResourceCache } from "../cache/cache";
import { rowAt } from "../cache/tables/tables";
import { hasDisagreement } from "./join";

/** For how long after a reply another tab's different row may as well be the older one. */
const DOUBT_MS = 10_000;
const PAUSE_MS = 1000;
/** Web Storage has no lock. So for a moment after a delete, another tab's save may still have the row. */
const RACE_MS = 2000;
/** A field that differs in every reply would make two tabs refetch in turn for ever. */
const MAX_IN_A_ROW = 3;

/** Two tabs that load a row at about the same time may get different values. Only the server knows which is newer. */
export class Doubts {
  private lastReplyTime = -Infinity;
  private lastDoubtTime = -Infinity;
  private inARow = 0;
  private deletes: { address: RowAddress; time: number }[] = [];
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

  noteDelete(address: RowAddress): void {
    this.deletes.push({ address, time: Date.now() });
  }

  /** The rows that the server has just deleted, which no other tab brings back. */
  justDeleted(): RowAddress[] {
    this.dropOldDeletes();
    return this.deletes.map(({ address }) => address).filter((address) => !rowAt(this.cache, address));
  }

  noteSave(rows: unknown): void {
    this.storedRows = rows;
    this.dropOldDeletes();
  }

  private dropOldDeletes(): void {
    this.deletes = this.deletes.filter(({ time }) => Date.now() - time < RACE_MS);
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
