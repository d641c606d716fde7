import { type Fields, filterFields, isPlain } from "../data/fields";
import type { Change } from "./change";
import { type Identifier, idKey, idOf, isIdField } from "./identifier";

// The ordering rule: a reply never undoes a write that was confirmed, or made directly, after its request began.
// While requests are open, each model keeps a journal of its commits. A reply is applied, and then the entries that
// it could not have known of are applied again on top of it.

/** A request's place in the order of writes. Times are ticks of the scope's clock. */
export interface RequestOrder {
  began: number;
  read: boolean;
  /** The fields that a write sent. */
  sent?: readonly string[];
  /** It is no request: the server has pushed an event, which counts as a read of that moment. */
  pushed?: boolean;
}

export interface JournalEntry {
  /** When its data was true: the start of a read, the confirmation of a write, the moment of a direct commit. */
  at: number;
  change: Change;
  /** Absent for a direct commit. */
  order?: RequestOrder;
  /** What was confirmed while this write was on its way. The journal may forget those before it forgets this one. */
  overlapping?: readonly JournalEntry[];
}

/** True when the change replaces the whole model, or the whole list at its key. */
export function replaces({ mode }: Change): boolean {
  return mode === "set" || mode === "reset";
}

/** Keeps the journal in order of time, without what a later SET has made void. */
export function addEntry(journal: readonly JournalEntry[], entry: JournalEntry): JournalEntry[] {
  const { change, at, order } = entry;
  if (order && !order.read) entry.overlapping = journal.filter((old) => old.at > order.began);
  const isVoid = (old: JournalEntry): boolean =>
    replaces(change) && (change.key === undefined || change.key === old.change.key);
  return [...journal.filter((old) => old.at <= at && !isVoid(old)), entry, ...journal.filter((old) => old.at > at)];
}

/** The one row that a change is about. `null` for a whole list. */
function rowOf(change: Change, identifier: Identifier | undefined): unknown {
  return replaces(change) ? null : idKey(idOf(change.value as Fields | undefined, identifier));
}

/** A change to make a second time. A reply or a stored list may hold the row that it added already. */
export function repeated(change: Change): Change {
  return { ...change, upsert: change.upsert ?? !change.options?.unique };
}

/** A read gives way to every entry. A write that was answered late gives way again to what overtook it on its row. */
function afterRead({ change, order, overlapping = [] }: JournalEntry, identifier: Identifier | undefined): Change[] {
  const touchesRow = ({ change: other }: JournalEntry): boolean =>
    replaces(change) || (other.key === change.key && rowOf(other, identifier) === rowOf(change, identifier));
  return [repeated(change), ...changesAfter(overlapping.filter(touchesRow), change, order!, identifier)];
}

/** Of two patches, each stands for the fields that it sent, and the newer one for those they share and the rest. */
function fieldsThatStand(other: Change, theirs: RequestOrder, ours: RequestOrder, identifier?: Identifier): Fields {
  return filterFields(other.value as Fields, (_, field) => {
    if (isIdField(other.options?.by ?? identifier, field)) return true;
    const theySent = theirs.sent!.includes(field);
    const weSent = ours.sent!.includes(field);
    return theirs.began > ours.began ? theySent || !weSent : theySent && !weSent;
  });
}

/** What of another request's commit stands against the reply to a write. */
function afterWrite(entry: JournalEntry, change: Change, order: RequestOrder, identifier?: Identifier): Change[] {
  const other = entry.change;
  const otherOrder = entry.order!;
  // A read that overlapped the write may have missed it.
  if (otherOrder.read) return [];

  const row = rowOf(change, identifier);
  const otherRow = rowOf(other, identifier);
  if (row && otherRow && (row !== otherRow || change.key !== other.key)) return [];

  const bothPatch = change.mode === "patch" && other.mode === "patch" && isPlain(other.value);
  if (bothPatch && order.sent && otherOrder.sent) {
    return [{ ...repeated(other), value: fieldsThatStand(other, otherOrder, order, identifier) }];
  }
  const otherStands = otherOrder.began > order.began || (replaces(change) && !replaces(other));
  return otherStands ? [repeated(other)] : [];
}

/** What to apply again after `change`, the commit of a reply. */
export function changesAfter(
  journal: readonly JournalEntry[],
  change: Change,
  order: RequestOrder,
  identifier?: Identifier,
): Change[] {
  return journal.flatMap((entry) => {
    if (entry.at < order.began) return [];
    if (!entry.order) return [repeated(entry.change)];
    return order.read ? afterRead(entry, identifier) : afterWrite(entry, change, order, identifier);
  });
}
