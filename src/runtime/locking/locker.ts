import type { ActionState } from "../action/context";
import type { LockedWrite, Locker } from "../action/lock";
import { cacheOf } from "../resource/index";
import { type Basis, restoreBasis, storeBasis } from "./basis";
import { conditionFor } from "./conditions";
import { compare, type Write } from "./merge-write";
import { advance, changeBy } from "./own-writes";
import type { Lock } from "./send-locked";

export function toStored({ store }: ActionState, { basis, prepared }: Write): LockedWrite {
  return { base: storeBasis(cacheOf(store), basis), prepared };
}

export function fromStored({ store }: ActionState, { base, prepared }: LockedWrite): Write {
  return { basis: restoreBasis(cacheOf(store), base), prepared };
}

/** What the offline queue and autosave need for the writes of one action. */
export function createLocker(action: ActionState, lock: Lock, basisOf: (call: object) => Basis): Locker {
  return {
    async prepare(params) {
      const cached = lock.rows.cached({ params });
      if (lock.kind === "reload" || !cached || conditionFor(action, lock.kind, cached)) return;
      await lock.rows.load({ action, call: {} }, { params });
    },

    baseOf: (call) => storeBasis(cacheOf(action.store), basisOf(call)),

    review(stored) {
      if (!stored.base.theirs) return;
      const write = fromStored(action, stored);
      const row = write.basis.theirs!;
      return { row, conflicts: compare(action, write, row).conflicts };
    },

    resolve(stored, side) {
      const write = fromStored(action, stored);
      const { write: resolved, conflicts, isDone } = compare(action, write, write.basis.theirs!, () => side);
      // Only what cannot be merged in parts is left with conflicts.
      const isGivenUp = side === "theirs" && (conflicts.length > 0 || action.key === "delete");
      return isDone || isGivenUp ? undefined : toStored(action, resolved);
    },

    advance(stored, earlier) {
      const earlierAction = action.store.actions[earlier.action]!;
      const change = changeBy(earlierAction, fromStored(earlierAction, earlier), earlier.exchange);
      return toStored(action, advance(action, fromStored(action, stored), change));
    },
  };
}
