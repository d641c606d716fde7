import { triggerRef } from "vue";
import type { ActionState, Exchange, Invocation } from "../action/context";
import type { ActionCall } from "../action/options";
import { destinationsOf } from "../action/plan";
import { commitReply } from "../action/reply";
import { createRun } from "../action/run";
import { isPlain } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { openRequest, tick } from "../model/commit";
import { everyCell, removeLayer, showLayers } from "../optimistic/layers";
import { createPendingWrite } from "../optimistic/pending-write";
import { looksTemporary } from "../optimistic/temporary-ids";
import { cacheOf, noteLayers, type ResourceCall, showable } from "../resource/index";
import type { Entry } from "./entry";
import { conflictsOf } from "./locked";
import { toPrepared } from "./prepared";
import { actionOf, isOwn, type Item, noteAnswered, type Queue, type Shown, whereOf } from "./state";

// Queued writes in their stores: as layers while they wait, and through ingest once they are answered.

/** Listing the writes costs as much as there are, so a long queue that drains is listed only now and then. */
const LONG_QUEUE = 500;
const RELIST_MS = 200;

/** Makes the layers of a write. The first time, that gives its new rows their temporary ids. */
export function show(queue: Queue, item: Item, action: ActionState): Shown {
  const { entry } = item;
  const { store, where, definition } = action;
  const { optimistic } = definition.options;
  const prepared = toPrepared(entry, action);
  const { params, query, body } = prepared;
  const call: ResourceCall = { ...entry.options, ...item.call, params, query, body, createdIn: entry.list };
  const run = createRun({ action, call, caller: {} } as Invocation);

  const ofBody = showable(cacheOf(store).options.shape, body);
  const isOwnGuess = typeof optimistic === "function";
  const data = isOwnGuess ? optimistic(call as ActionCall<never>) : ofBody;
  const guess = { where, data, params, fromBody: !isOwnGuess && entry.action !== "create", method: entry.method };
  const pending = createPendingWrite(store, destinationsOf(run, prepared), guess, item.ended, entry.creates);
  for (const layer of pending.layers) layer.temporaryIds = [...entry.needs, ...entry.creates.map(String)];
  noteLayers(run, pending.layers, params);
  item.shown = { run, pending };
  return item.shown;
}

export function hide(item: Item): void {
  const { shown } = item;
  if (!shown) return;
  item.shown = undefined;
  shown.pending.layers.forEach(removeLayer);
  shown.request?.close();
  for (const listener of shown.run.onEnd.reverse()) listener();
}

/** Gives the request its place in the order of writes, and has its echo held back. */
export function noteSending({ entry, shown }: Item): void {
  if (!shown || shown.request) return;
  const { store, definition } = shown.run.action;
  const prepared = toPrepared(entry, shown.run.action);
  const { body } = prepared;
  const order = { began: tick(store.scope), read: false, sent: isPlain(body) ? Object.keys(body) : undefined };
  shown.request = { order, close: openRequest(store, order) };
  definition.plugin!.onOptimistic?.(shown.run, shown.pending.layers, prepared);
}

function listedError(entry: Entry, action: ActionState | undefined): ActionApiError | undefined {
  if (entry.error) return new ActionApiError(entry.error.message, { ...entry.error, ...conflictsOf(entry, action) });
  if (action || !entry.needsStore) return;
  const advice = EXPLAINS && "It waits for a page that uses it. If the store is gone, discard the write.";
  return new ActionApiError(at(whereOf(entry), "its store is not loaded.", advice));
}

/** Brings the layers and the listing of a write in line with its entry. `render` then shows that. */
export function present(queue: Queue, item: Item): void {
  const { scope } = queue;
  const { entry } = item;
  const { id, store, params, body, status } = entry;
  const action = actionOf(queue, entry);
  const isVisible = isOwn(queue, entry);
  for (const created of entry.creates.map(String)) {
    queue.creating.add(created);
    const isNewTemporary = looksTemporary(created) && !scope.temporaryIds.has(created);
    if (isNewTemporary) scope.temporaryIds.set(created, { created: item.ended });
  }
  const isListed = isVisible || !entry.format;
  item.write = isListed
    ? { id, store, action: entry.action, params, body, status, error: listedError(entry, action) }
    : undefined;

  if (!isVisible || status === "failed" || item.shown?.run.action !== action) hide(item);
  // An unsure row stays on screen until a read says what is true, and is not shown anew.
  const waits = !item.cancelled && (status === "queued" || status === "sending");
  if (isVisible && waits && action && !item.shown) observe(scope, action.where, () => show(queue, item, action));
  if (status === "sending") return noteSending(item);
  if (item.shown) {
    item.shown.request?.close();
    item.shown.request = undefined;
  }
  if (status === "failed") item.onFailed?.();
}

/** Tells the readers of `writes`. */
export function relist(queue: Queue): void {
  clearTimeout(queue.relisting);
  queue.relisting = undefined;
  triggerRef(queue.changed);
}

export function render(queue: Queue): void {
  everyCell(queue.scope, (store, cell) => showLayers(store, cell, "queue"));
  if (queue.draining && queue.items.size > LONG_QUEUE) queue.relisting ??= setTimeout(relist, RELIST_MS, queue);
  else relist(queue);
}

export function presentAll(queue: Queue): void {
  queue.scope.run(() => queue.items.forEach((item) => present(queue, item)));
  render(queue);
  // At once, since the user may have changed.
  relist(queue);
}

/** Commits the reply to a write that is on screen, whichever tab sent it. It returns the call's result. */
export function commitExchange(queue: Queue, item: Item, exchange: Exchange): unknown {
  const { entry, shown } = item;
  if (!shown) return;
  noteSending(item);
  const { run, pending, request } = shown;
  // The reply to a repeat may be as old as the first attempt, so it must not pass for a fresh read of the row.
  run.reply.stale = !item.call || entry.reached;
  noteAnswered(queue, run.action, "write");
  const context = { prepared: toPrepared(entry, run.action), order: request!.order, pending };
  try {
    const result = queue.scope.run(() => commitReply(run, exchange, context));
    item.isCommitted = true;
    item.finish = () => result;
    return result;
  } catch (error) {
    // The server has the write, so it leaves the queue all the same.
    item.finish = () => {
      throw error;
    };
  }
}

/** Takes a write out of this tab's queue. */
export function leave(queue: Queue, item: Item): void {
  const { entry } = item;
  const action = actionOf(queue, entry);
  const mayHaveArrived = entry.status === "sending" || entry.reached;
  if (action && isOwn(queue, entry) && mayHaveArrived && !item.isCommitted) noteAnswered(queue, action);
  hide(item);
  for (const id of entry.creates) queue.creating.delete(String(id));
  queue.items.delete(entry.id);
  item.slot = undefined;
  item.controller?.abort();
  item.end();
}
