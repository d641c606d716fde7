import type { Exchange } from "../action/context";
import { isList } from "../data/fields";
import { log } from "../diagnostics/log";
import { withLock } from "../extensions/persist/tabs";
import { emptyHead, type Entry, FORMAT, hasStopped, type Head, LIMIT, randomId, readEntry } from "./entry";
import { NAME, openRecords, type Records } from "./records";
import { bindId, commitExchange, hide, leave, present, presentAll, render } from "./screen";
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
    items.set(entry.id, Object.assign(item, { slot, entry }));
    queue.scope.run(() => present(queue, item));
  }
  for (const [temporary, real] of head.ids) bindId(queue, temporary, real);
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

async function catchUp(queue: Queue, records: Records): Promise<void> {
  const stored = ((await records.get("head")) ?? emptyHead()) as Head;
  if (stored.format > FORMAT) throw new Error(`it has format ${stored.format}.`);
  const isReadable = Number.isInteger(stored.end) && isList(stored.ids);
  // Without the head, the entries may be anywhere.
  const head = isReadable ? stored : { format: FORMAT, revision: "lost", end: 2 * LIMIT, ids: [] };
  if (head.revision === queue.head.revision) return;

  const slots = await Promise.all(Array.from({ length: head.end }, (_, slot) => records.get(slot)));
  if (queue.disposed) return;
  const entries = slots.flatMap((record, slot): Required<Edit>["put"] =>
    record == null ? [] : [[slot, readEntry(record, slot)]],
  );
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
  const head = { ...base, ...changes, revision: randomId() };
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

/** Catches up with the storage, and then makes the edit that `plan` returns. It rejects when the storage fails. */
export async function edit(queue: Queue, plan?: () => Edit | undefined): Promise<void> {
  async function run(): Promise<void> {
    const records = queue.records ?? (await openRecords(queue.options.storage));
    // After a failure the next edit opens it again: the browser may have closed the database.
    queue.records = undefined;
    await catchUp(queue, records);
    queue.records = records;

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
