import type { ActionState, Exchange } from "../action/context";
import type { LockedWrite, Locker } from "../action/lock";
import type { Fields } from "../data/fields";
import { equal } from "../data/immutable";
import { stableKey } from "../data/key";
import type { Side } from "../data/three-way";
import { toStorable } from "./describe";
import { type Entry, randomId } from "./entry";
import { toPrepared } from "./prepared";
import { actionOf, type Item, type Queue } from "./state";

// Entries of a resource that has `locking`. Its locker does all the comparing, so none of that code is here.

function lockerOf(entry: Entry, action: ActionState | undefined): Locker | undefined {
  return entry.base && action?.definition.plugin?.locker;
}

function toLocked(entry: Entry, action: ActionState): LockedWrite {
  const prepared = toPrepared(entry, action);
  const emptied = entry.options.emptied?.map((key) => [key, undefined]) ?? [];
  const body = emptied.length ? { ...Object.fromEntries(emptied), ...(prepared.body as Fields) } : prepared.body;
  return { base: entry.base!, prepared: { ...prepared, body } };
}

/** The entry for what `locking` has made of a write. Another request needs another key, once the old one has left. */
export function withLockedWrite(entry: Entry, { base, prepared }: LockedWrite): Entry {
  const body = entry.formData ? entry.body : toStorable(prepared.request.body, entry.store);
  const changed = { ...entry, base, body };
  if (equal(body, entry.body) && equal(base.condition, entry.base!.condition)) return changed;
  const key = entry.base!.condition ? randomId() : entry.key;
  return { ...changed, key, wrapped: undefined, reached: undefined, sentAt: Date.now(), doubts: undefined };
}

/** The conflicts that have stopped a write, and the row that it has met. */
export function conflictsOf(entry: Entry, action: ActionState | undefined): ReturnType<Locker["review"]> {
  return lockerOf(entry, action)?.review(toLocked(entry, action!));
}

/** The entry with its conflicts settled. Nothing where that leaves nothing to send. */
export function withConflictsResolved(entry: Entry, action: ActionState, side: Side): Entry | undefined {
  const resolved = lockerOf(entry, action)!.resolve(toLocked(entry, action), side);
  return resolved && { ...withLockedWrite(entry, resolved), reached: undefined };
}

/** The later writes to the row of one that has succeeded, as they are once they stand on its result. */
export function advanceLaterWrites(queue: Queue, { entry }: Item, exchange: Exchange): Map<Item, Entry> {
  const advanced = new Map<Item, Entry>();
  const action = actionOf(queue, entry);
  if (!lockerOf(entry, action)) return advanced;
  const earlier = { ...toLocked(entry, action!), exchange, action: entry.action };
  for (const item of queue.items.values()) {
    const other = item.entry;
    const isOfRow = other.id !== entry.id && other.store === entry.store && other.user === entry.user;
    if (!isOfRow || stableKey(other.params) !== stableKey(entry.params) || other.status !== "queued") continue;
    const otherAction = actionOf(queue, other);
    const locked = lockerOf(other, otherAction)?.advance(toLocked(other, otherAction!), earlier);
    if (locked) advanced.set(item, withLockedWrite(other, locked));
  }
  return advanced;
}
