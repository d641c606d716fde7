import type { Exchange } from "../action/context";
import { log } from "../diagnostics/log";
import { withLock } from "../extensions/persist/tabs";
import { bindRealId } from "../optimistic/temporary-ids";
import { type Entry, FORMAT, hasStopped, type Head, randomId } from "./entry";
import { NAME, openRecords, type Records } from "./records";
import { readEntries, readHead } from "./recover";
import { commitExchange, hide, leave, present, presentAll, render } from "./screen";
import { addItem, type Item, type Queue, storedItems } from "./state";

// The storage is the queue. A tab changes it under a lock, after it has caught up, and then tells the others. They
// read it again whenever the revision shows that they have missed something, so no message is needed to be right.

/** How long a write that another tab has removed stays on screen, for the message with its reply to come. */
const REPLY_GRACE_MS = 1000;

export interface Edit {
  put?: [slot: number, entry: Entry][];
  /** A write that leaves, and the reply that has confirmed it. */
  remove?: [slot: number, id: string, exchange?: Exchange];
  head?: Partial<Head>;
}

/** An edit as other tabs hear of it. */
export interface Message extends Edit {
  head: Head;
  /** The revision that it was made on. */
  base?: string;
}

function take(queue: Queue, head: Head, entries: Edit["put"] = [], reorders?: boolean): void {
  const { items } = queue;
  queue.head = head;
  let isRetried = false;
  for (const [slot, entry] of entries) {
    const item = items.get(entry.id) ?? addItem(queue, entry);
    isRetried ||= entry.status === "queued" && hasStopped(item.entry);
    if (reorders || item.slot === undefined) items.delete(entry.id);
    items.set(entry.id, Object.assign(item, { slot, entry, isStopUnsaved: false }));
    queue.scope.run(() => present(queue, item));
  }
  for (const [temporary, real] of head.ids) bindRealId(queue.scope, temporary, real);
  if (!isRetried) return render(queue);
  // Its layers belong under those of the later writes.
  items.forEach(hide);
  presentAll(queue);
}

function retire(queue: Queue, item: Item): void {
  item.slot = undefined;
  item.entry = { ...item.entry, reached: true };
  setTimeout(() => {
    if (queue.items.get(item.entry.id) !== item) return;
    leave(queue, item);
    render(queue);
    queue.onRetired?.();
  }, REPLY_GRACE_MS);
}

/** A full storage lets a write leave without a new revision, so the head alone does not show that it has. */
async function hasLeft(records: Records, item: Item | undefined): Promise<boolean> {
  return item?.slot !== undefined && (await records.get(item.slot)) == null;
}

async function catchUp(queue: Queue, records: Records, reliedOn?: Item): Promise<void> {
  const head = await readHead(records, queue.head);
  if (head.revision === queue.head.revision && !(await hasLeft(records, reliedOn))) return;

  const entries = await readEntries(records, head);
  if (queue.disposed) return;
  const ids = new Set(entries.map(([, { id }]) => id));
  for (const item of storedItems(queue)) {
    if (!ids.has(item.entry.id)) retire(queue, item);
  }
  for (const [, { format, id, error }] of entries) {
    if (!format && !queue.items.has(id)) log(queue.scope, "warn", error!.message);
  }
  take(queue, { ...head, end: (entries.at(-1)?.[0] ?? -1) + 1 }, entries, true);
}

/** The steps come in an order that may stop anywhere: the head covers a slot before that is filled. */
async function write(queue: Queue, records: Records, { put = [], remove, head: changes }: Edit): Promise<Head> {
  const base = queue.head;
  const head = { ...base, ...changes, format: FORMAT, revision: randomId() };
  if (put.length) await records.put("head", head);
  for (const [slot, entry] of put) await records.put(slot, entry);
  if (remove) await records.delete(remove[0]);
  if (remove?.[0] === head.end - 1) {
    head.end = (storedItems(queue).findLast(({ slot }) => slot !== remove[0])?.slot ?? -1) + 1;
  }
  if (put.length) return head;
  // A full storage must still let writes leave, and users change.
  return records.put("head", head).then(
    () => head,
    () => ({ ...head, revision: base.revision }),
  );
}

/** One step at a time, since each builds on what this tab knows after the one before. */
function inTurn(queue: Queue, step: () => unknown): Promise<unknown> {
  const done = Promise.resolve(queue.editing).then(step);
  queue.editing = done.catch(() => {});
  return done;
}

function apply(queue: Queue, { put, remove, head }: Message): void {
  const removed = remove && queue.items.get(remove[1]);
  if (removed) leave(queue, removed);
  take(queue, head, put);
}

/**
 * Catches up with the storage, and then makes the edit that `plan` returns. It rejects when the storage fails.
 * `reliedOn` is a write that must not have left unnoticed.
 */
export async function edit(queue: Queue, plan?: () => Edit | undefined, reliedOn?: Item): Promise<void> {
  async function run(): Promise<void> {
    queue.records ??= openRecords(queue.options.storage);
    const { records } = queue;
    try {
      await catchUp(queue, records, reliedOn);
    } catch (error) {
      // The next edit opens it again.
      records.close?.();
      queue.records = undefined;
      throw error;
    }

    const planned = !queue.disposed && plan?.();
    if (!planned) return;
    const message = { ...planned, base: queue.head.revision, head: await write(queue, records, planned) };
    if (queue.disposed) return;
    apply(queue, message);
    queue.channel?.postMessage(message);
  }
  await inTurn(queue, () => withLock(NAME, run));
}

/** Takes in another tab's edit. */
export function hear(queue: Queue, message: Message): void {
  void inTurn(queue, () => {
    const [, id, exchange] = message.remove ?? [];
    const item = queue.items.get(id!);
    if (item && exchange) commitExchange(queue, item, exchange);
    if (item) leave(queue, item);
    if (message.base && message.base === queue.head.revision) return apply(queue, message);
    render(queue);
    edit(queue).catch(() => {});
  });
}
