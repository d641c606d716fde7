import { computed } from "vue";
import type { Side } from "../data/three-way";
import { at } from "../diagnostics/errors";
import { currentScope } from "../scope/current";
import { hasStopped, randomId } from "./entry";
import { conflictsOf, withConflictsResolved } from "./locked";
import { hasQueue, queueIn, resume } from "./queue";
import { discard, drain } from "./sender";
import { actionOf, type Item, listWrites, type Queue } from "./state";
import { edit } from "./stored";
import type { OfflineOptions, UseOfflineQueue } from "./types";

/** `side` settles its conflicts first, which may leave nothing to send. */
async function requeue(queue: Queue, item: Item, side?: Side): Promise<void> {
  await edit(queue, () => {
    const { slot } = item;
    if (slot === undefined || !item.entry.format || !hasStopped(item.entry)) return;
    const action = actionOf(queue, item.entry);
    if (side && !conflictsOf(item.entry, action)) return;
    const entry = side ? withConflictsResolved(item.entry, action!, side) : item.entry;
    if (!entry) return { remove: [slot, item.entry.id] };
    // A server may remember a refusal under its key. Only a key that may have been applied must stay.
    const key = entry.reached ? entry.key : randomId();
    const anew = { error: undefined, tries: 0, doubts: 0, retryAt: 0, sentAt: undefined };
    return { put: [[slot, { ...entry, ...anew, key, status: "queued" }]] };
  });
}

/**
 * The writes that wait for the server. It also starts the queue, so that a page sends them without their stores. Such
 * a page gives the `options` that the stores have, unless it has loaded the code of one.
 * @example const { writes, online, flush, retry, discard } = useOfflineQueue();
 */
export function useOfflineQueue(options?: OfflineOptions): UseOfflineQueue {
  const queue = queueIn(currentScope("useOfflineQueue"), options);

  async function flush(): Promise<void> {
    resume(queue);
    if (!hasQueue(queue)) return;
    queue.flushed = true;
    await drain(queue, true);
  }
  /** A write that has left meanwhile needs nothing, and another user's is not this one's to touch. */
  const listed = (id: string): Item | undefined => queue.items.get(id)?.write && queue.items.get(id);

  return {
    writes: computed(() => listWrites(queue)),
    online: computed(() => queue.online.value),
    flush,
    async retry(id) {
      const item = listed(id);
      if (!item) return;
      await requeue(queue, item);
      await flush();
    },
    async resolve(id, side) {
      if (side !== "mine" && side !== "theirs") {
        throw new TypeError(at("useOfflineQueue", 'resolve takes a write\'s id, and then "mine" or "theirs".'));
      }
      const item = listed(id);
      if (!item) return;
      await requeue(queue, item, side);
      await flush();
    },
    async discard(id) {
      const item = listed(id);
      if (item) await discard(queue, item);
    },
  };
}
