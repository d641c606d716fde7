import type { Run } from "../../../action/context";
import { isAbort } from "../../../diagnostics/errors";
import { markStale, refetchQueries } from "../../../query/invalidation";
import { RefetchScheduler } from "../../../query/refetch-scheduler";
import type { Owner } from "../owner";
import type { Tables } from "../tables/tables";

/** A write that is slower than this does not keep the others' results off the screen. */
const MAX_DELAY_MS = 2000;

/**
 * Only the server knows where a written row belongs, so the lists on screen refetch. Writes that overlap share one
 * refetch, after the last of them.
 */
export class Refetches implements Owner {
  private openWrites = 0;
  private readonly scheduler = new RefetchScheduler({
    isBusy: () => this.openWrites > 0,
    patienceMs: MAX_DELAY_MS,
    refetch: () => refetchQueries(this.tables.store.actions.list!, "write"),
  });

  constructor(private readonly tables: Tables) {}

  /** Call it as a write begins. */
  follow(run: Run): void {
    const { list } = this.tables.store.actions;
    if (!list) return;
    this.openWrites++;
    run.onEnd.push((error) => {
      this.openWrites--;
      if (run.answered) {
        markStale(list);
        this.scheduler.request();
      }
      // A reset cancels its writes, and must start no request as it does.
      if (!isAbort(error)) this.scheduler.check();
    });
  }

  // It has no state by row.
  rename(): void {}
  forget(): void {}

  reset(): void {
    this.scheduler.cancel();
  }
}
