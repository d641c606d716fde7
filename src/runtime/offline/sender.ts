import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { withLock } from "../extensions/persist/tabs";
import { looksTemporary } from "../optimistic/temporary-ids";
import { invalidate, invalidateTargets } from "../query/invalidation";
import { attempt } from "./attempt";
import { confirm } from "./confirm";
import { type Entry, hasStopped } from "./entry";
import { NAME } from "./records";
import { presentAll, relist } from "./screen";
import { actionOf, isOwn, type Item, noteAnswered, type Queue, whereOf } from "./state";
import { edit } from "./stored";
import { checkUser, maySend } from "./user";
import { afterFailure, afterInterruption, afterKeyExpiry, beforeAttempt, successOf } from "./verdict";

// One tab sends at a time, one write after the other.

const STORAGE_RETRY_MS = 5000;

export function asSender(task: () => Promise<void>): Promise<void> {
  return withLock(`${NAME}:sender`, task);
}

/** Stores what has become of a write, unless it was discarded meanwhile. */
async function update(queue: Queue, item: Item, entry: Entry): Promise<void> {
  const action = actionOf(queue, entry);
  if (action && entry.status === "unsure") noteAnswered(queue, action);
  await edit(queue, () => (item.slot === undefined ? undefined : { put: [[item.slot, entry]] })).catch(() => {
    // This tab goes on, so that a full storage can drain. The next page finds the write as it was before.
    item.entry = entry;
    item.isStopUnsaved = hasStopped(entry);
    presentAll(queue);
  });
}

function wakeAfter(queue: Queue, ms: number): void {
  clearTimeout(queue.timer);
  if (!queue.disposed) queue.timer = setTimeout(() => void drain(queue), Math.min(ms, 2 ** 30));
}

/** What is left of a queued write that can never go as it is. `missingRows` are those that earlier ones will create. */
function reasonToStop(entry: Entry, missingRows: Set<string>): Entry | undefined {
  if (entry.status !== "queued") return;
  if (!entry.needs.some((id) => looksTemporary(id) && !missingRows.has(id))) return afterKeyExpiry(entry);
  const advice = EXPLAINS && "Discard this write, and make it again.";
  const message = at(whereOf(entry), "a row that it names was never created, or its create gave no id.", advice);
  return { ...entry, status: "failed", error: { message } };
}

async function sendStored(queue: Queue, item: Item): Promise<void> {
  item.entry = beforeAttempt(item.entry);
  const outcome = await attempt(queue, item);
  const { entry } = outcome;
  const exchange = successOf(entry, outcome);
  if (!exchange) return update(queue, item, afterFailure(queue, entry, outcome));
  try {
    await edit(queue, () => confirm(queue, item, exchange, entry));
  } catch (error) {
    // It stays in the storage, and the server has it.
    item.entry = { ...item.entry, reached: true };
    throw error;
  }
}

/** Sends the current user's writes in order, until one must wait for the network, the server or its owner. */
async function pass(queue: Queue): Promise<void> {
  checkUser(queue);
  await edit(queue);
  const { forced, flushed, userChanges } = queue;
  queue.forced = false;
  queue.flushed = false;
  /** The rows that the writes which were passed over would create, and the stores that some of them wait for. */
  const missingRows = new Set<string>();
  const missingStores = new Set<string>();

  for (const item of queue.items.values()) {
    if (queue.disposed || queue.userChanges !== userChanges) return;
    if (item.slot === undefined || !isOwn(queue, item.entry)) continue;
    // No other tab is sending, so the one that marked it is gone.
    if (item.entry.status === "sending") await update(queue, item, afterInterruption(item.entry));
    const stopped = item.isStopUnsaved ? item.entry : reasonToStop(item.entry, missingRows);
    if (stopped) await update(queue, item, stopped);

    const { status, store, needs, needsStore, retryAt = 0, askedToWait } = item.entry;
    if (status === "queued" && needsStore && !actionOf(queue, item.entry)) missingStores.add(store);
    if (status === "queued" && !missingStores.has(store) && !needs.some((id) => missingRows.has(id))) {
      if (!maySend(queue, item.entry)) return;
      if (flushed || (forced && !askedToWait) || retryAt <= Date.now()) await sendStored(queue, item);
      if (item.slot === undefined) continue;
      if (item.entry.reply) missingStores.add(store);
      else if (item.entry.status === "queued") return wakeAfter(queue, item.entry.retryAt! - Date.now());
    }
    // Another tab would send it after those that passed it.
    if (item.isStopUnsaved) return wakeAfter(queue, STORAGE_RETRY_MS);
    for (const id of item.entry.creates) missingRows.add(String(id));
  }
}

/** Only the server knows where the rows belong now. Many writes share one refetch. */
export function refetch({ answered, scope }: Queue): void {
  for (const [action, cause] of answered) {
    const { list } = action.store.actions;
    if (list) invalidate(list, cause);
    scope.run(() => invalidateTargets(action));
  }
  answered.clear();
}

async function keepPassing(queue: Queue): Promise<void> {
  while (queue.again && !queue.disposed) {
    queue.again = false;
    await asSender(() => pass(queue)).catch(() => {
      if (queue.items.size) wakeAfter(queue, STORAGE_RETRY_MS);
    });
  }
  queue.draining = undefined;
  if (queue.relisting) relist(queue);
  if (!queue.disposed) refetch(queue);
}

/** Sends what can be sent. `force` skips the queue's own wait after a failure. It never rejects. */
export function drain(queue: Queue, force?: boolean): Promise<void> {
  if (queue.disposed) return Promise.resolve();
  queue.forced ||= force;
  queue.again = true;
  queue.draining ??= keepPassing(queue);
  return queue.draining;
}

export async function discard(queue: Queue, item: Item): Promise<void> {
  await edit(queue, () => (item.slot === undefined ? undefined : { remove: [item.slot, item.entry.id] }));
  void drain(queue);
}
