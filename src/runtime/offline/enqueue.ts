import type { Finish, Run } from "../action/context";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at, messageOf } from "../diagnostics/errors";
import { idKey } from "../model/identifier";
import { rowsOfLayer } from "../optimistic/layer-index";
import { looksTemporary } from "../optimistic/temporary-ids";
import { cacheOf, storedRow } from "../resource/index";
import { attempt } from "./attempt";
import { confirm } from "./confirm";
import { describeWrite, findNeeds } from "./describe";
import { hasStopped, LIMIT, withKnownIds } from "./entry";
import { hide, leave, present, presentAll, render, show } from "./screen";
import { asSender, discard, drain, refetch } from "./sender";
import { addItem, isOwn, type Item, type Queue, ROW_WRITES, storedItems, whereOf } from "./state";
import { edit } from "./stored";
import type { OfflineOptions } from "./types";
import { maySend } from "./user";

/** Shows a new write, and notes the rows that it creates, and what its call resolves to unless the server answers. */
function showNew(queue: Queue, item: Item, { action }: Run): void {
  const { entry } = item;
  const cache = cacheOf(action.store);
  const layer = show(queue, item, action).pending.layers.find(({ cell }) => cell === cache.rows);
  if (layer?.change.mode === "add") {
    entry.creates = rowsOfLayer(layer)?.map(({ id }, index) => idKey(entry.creates[index] ?? id)) ?? [];
  }
  present(queue, item);
  render(queue);
  const row = entry.action === "delete" ? undefined : storedRow(cache, layer, entry.params);
  item.finish = () => (ROW_WRITES.includes(entry.action) ? row : { rows: row });
}

function mayStillGo({ entry, isStopUnsaved }: Item): boolean {
  return !hasStopped(entry) || !!isStopUnsaved;
}

/** For a write that the storage has refused. It must not overtake those that are queued. */
async function sendUnstored(queue: Queue, item: Item, cause: unknown): Promise<void> {
  await drain(queue, true);
  await asSender(async () => {
    // Another tab may have stored a write since.
    await edit(queue).catch(() => {});
    item.entry = withKnownIds(queue.scope, item.entry);
    const { entry } = item;
    const isBehind = storedItems(queue).some((other) => isOwn(queue, other.entry) && mayStillGo(other));
    const namesMissingRow = entry.needs.some((id) => looksTemporary(id) || queue.creating.has(id));
    if (isBehind || namesMissingRow || !queue.items.has(entry.id) || !maySend(queue, entry)) {
      const problem = `it can be neither sent nor stored: ${messageOf(cause)}`;
      const advice = EXPLAINS && "Free some storage, or allow it for this site.";
      throw new ActionApiError(at(whereOf(entry), problem, advice), { cause });
    }
    const { exchange, error } = await attempt(queue, item);
    item.entry = { ...entry, reached: !!exchange };
    if (!exchange) throw error;
    confirm(queue, item, exchange);
  });
}

/** Resolves to false when the storage has refused the write, which was then sent without it. */
async function store(queue: Queue, item: Item, { signal }: Run): Promise<boolean> {
  const { scope } = queue;
  // A store without `offline` may be creating a row that it names.
  const foreign = item.entry.needs.filter((id) => !queue.creating.has(id));
  await Promise.all(foreign.map((id) => scope.temporaryIds.get(id)?.created));

  let isFull = false;
  try {
    await edit(queue, () => {
      isFull = queue.items.size > LIMIT && storedItems(queue).length >= LIMIT;
      if (isFull || signal.aborted) return;
      const { end } = queue.head;
      // The call may have been made before this tab knew of the row that it names.
      const entry = withKnownIds(scope, { ...item.entry, needs: findNeeds(queue, item.entry) });
      return { put: [[end, entry]], head: { end: end + 1 } };
    });
  } catch (cause) {
    await sendUnstored(queue, item, cause);
    return false;
  }
  if (!isFull) return item.slot !== undefined;
  const advice = EXPLAINS && "Nothing queued is lost. Go online, or discard some.";
  throw new ActionApiError(at(whereOf(item.entry), `the offline queue is full, with ${LIMIT} writes.`, advice));
}

/** Waits for as long as the write may still be answered now. A refusal then is the caller's, and is not kept. */
async function waitForAnswer(queue: Queue, item: Item, { signal, action }: Run, userChanges: number): Promise<void> {
  const interrupted = new Promise<void>((resolve) => {
    item.onFailed = resolve;
    signal.addEventListener("abort", () => resolve());
  });
  if (!signal.aborted) await Promise.race([drain(queue), item.ended, interrupted]);
  // Another tab has sent it, and its reply is about to come.
  if (item.slot === undefined) await item.ended;
  await queue.editing;

  const refusal = item.entry.status === "failed" ? item.write?.error : undefined;
  // A sign-out cancels the call and keeps the write.
  const isCancelled = signal.aborted && queue.userChanges === userChanges && !queue.disposed;
  if (refusal || isCancelled) await discard(queue, item);
  else if (item.cancelled) {
    item.cancelled = false;
    presentAll(queue);
  }
  if (refusal) throw refusal;
  // Its caller may read at once, and must get no cached reply. Overlapping calls leave that to the last.
  if (action.subscribers.size === 1) refetch(queue);
}

/** describe → show → store → wait for the answer, if one can come. */
export async function enqueue(queue: Queue, run: Run, options: OfflineOptions): Promise<Finish> {
  const { user } = options;
  const { scope, userChanges } = queue;
  if (queue.user === "") {
    const advice = EXPLAINS && "A queued write needs an owner, and user() gave none. Sign in first.";
    throw new ActionApiError(at(run.action.where, "nobody is signed in.", advice));
  }
  if (user && String(scope.enter(user)) !== queue.user) {
    const advice = EXPLAINS && "An app has one queue. Give every offline() the same user.";
    throw new ActionApiError(at(run.action.where, "its user is not the queue's.", advice));
  }
  const item = addItem(queue, describeWrite(queue, run, options));
  item.call = run.call;
  let isStored = false;
  run.signal.addEventListener("abort", () => {
    if (item.slot === undefined) item.controller?.abort();
    // Before its caller hears of it, who would take the row as it is shown for a saved one.
    item.cancelled = true;
    hide(item);
    render(queue);
  });
  try {
    scope.run(() => showNew(queue, item, run));
    const storing = Promise.resolve(queue.storing).then(() => store(queue, item, run));
    queue.storing = storing.catch(() => {});
    isStored = await storing;
  } finally {
    if (!isStored) {
      leave(queue, item);
      render(queue);
      refetch(queue);
    }
  }
  if (isStored) await waitForAnswer(queue, item, run, userChanges);
  return item.finish!;
}
