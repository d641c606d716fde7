import { type Fields, isPlain } from "../data/fields";
import { stableKey } from "../data/key";
import type { Write } from "../model/commit";
import { idKey, idOf, isSameId, withId } from "../model/identifier";
import type { OptimisticStore } from "./context";
import { rewriteLayers } from "./layers";

// Writes to one row go out in the order of their calls. Writes to different rows go out together.

function keyOf({ cell, change }: Write, id: unknown): string {
  return stableKey([cell.key, change.key, idKey(id)]);
}

/**
 * Puts a write in line for its row until `ended`. When other writes are before it, it returns a promise that resolves
 * after them: to the row's new id, if one of them renamed it.
 */
export function joinRowQueue(
  store: OptimisticStore,
  writes: readonly Write[],
  id: unknown,
  ended: Promise<unknown>,
): Promise<unknown> | undefined {
  const keys = writes.map((write) => keyOf(write, id));
  const waiting = keys.flatMap((key) => store.queues.get(key) ?? []);
  const earlier = Promise.all(waiting.map(({ last }) => last));
  const last = Promise.all([earlier, ended]);
  for (const key of keys) store.queues.set(key, Object.assign(store.queues.get(key) ?? {}, { last }));

  void last.then(() => {
    for (const key of keys) {
      if (store.queues.get(key)?.last === last) store.queues.delete(key);
    }
  });
  return waiting.length ? earlier.then(() => waiting[0]!.renamedTo) : undefined;
}

/** Sends the writes that wait for a row, and their layers, after it to its new id. */
export function followRename(store: OptimisticStore, write: Write): void {
  const { cell, change: rename } = write;
  const field = cell.identifier!;
  const id = idOf(rename.value as Fields, field);
  const queue = store.queues.get(keyOf(write, rename.formerId));
  if (queue) {
    queue.renamedTo = id;
    void joinRowQueue(store, [write], id, queue.last);
  }

  rewriteLayers(cell, ({ change }) => {
    const { key, value } = change;
    if (key !== rename.key || !isPlain(value) || !isSameId(change.id ?? idOf(value, field), rename.formerId)) {
      return change;
    }
    return { ...change, value: withId(value, field, id), id: change.id == null ? undefined : id };
  });
}

export function hasQueuedWrites(store: OptimisticStore, write: Write, id: unknown): boolean {
  return store.queues.has(keyOf(write, id));
}
