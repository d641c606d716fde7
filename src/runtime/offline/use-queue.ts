import { computed } from "vue";
import { currentScope } from "../scope/current";
import { hasStopped, randomId } from "./entry";
import { hasQueue, queueIn, resume } from "./queue";
import { discard, drain } from "./sender";
import { type Item, listWrites, type Queue } from "./state";
import { edit } from "./stored";
import type { OfflineOptions, UseOfflineQueue } from "./types";

async function requeue(queue: Queue, item: Item): Promise<void> {
  await edit(queue, () => {
    const { entry, slot } = item;
    if (slot === undefined || !entry.format || !hasStopped(entry)) return;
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
    async discard(id) {
      const item = listed(id);
      if (item) await discard(queue, item);
    },
  };
}
