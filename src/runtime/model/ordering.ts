import { type Fields, filterFields, isPlain } from "../data/fields";
import type { Change } from "./change";
import { idKey } from "./row-index";

// The ordering rule: a reply never undoes a write that was confirmed, or made directly, after its request began.
// While requests are open, each model keeps a journal of its commits. A reply is applied, and then the entries that
// it could not have known of are applied again on top of it.

/** The request behind a reply. Times are ticks of the scope's clock. */
export interface Origin {
  began: number;
  read: boolean;
  /** The fields that a write sent. */
  sent?: readonly string[];
}

export interface JournalEntry {
  /** When its data was true: the start of a read, the confirmation of a write, the moment of a direct commit. */
  at: number;
  change: Change;
  origin?: Origin;
  /** What was confirmed while this write was on its way. The journal may forget those before it forgets this one. */
  rivals?: readonly JournalEntry[];
}

/** True when the change replaces the whole model, or the whole list at its key. */
export function replaces({ mode }: Change): boolean {
  return mode === "set" || mode === "reset";
}

/** Keeps the journal in order of time, without what a later SET has made void. */
export function addEntry(journal: readonly JournalEntry[], entry: JournalEntry): JournalEntry[] {
  const { change, at, origin } = entry;
  if (origin && !origin.read) entry.rivals = journal.filter((old) => old.at > origin.began);
  const isVoid = (old: JournalEntry): boolean =>
    replaces(change) && (change.key === undefined || change.key === old.change.key);
  return [...journal.filter((old) => old.at <= at && !isVoid(old)), entry, ...journal.filter((old) => old.at > at)];
}

/** What to apply again after `change`, the commit of a reply. */
export function changesAfter(
  journal: readonly JournalEntry[],
  change: Change,
  origin: Origin,
  identifier?: string,
): Change[] {
  const rowOf = (of: Change): unknown => (replaces(of) ? null : idKey((of.value as Fields | undefined)?.[identifier!]));
  return journal.flatMap(({ at, change: other, origin: rival, rivals = [] }) => {
    if (at < origin.began) return [];
    // The reply may hold the added row already.
    const again = { ...other, upsert: other.upsert ?? !other.options?.unique };
    if (!rival) return [again];
    if (origin.read) {
      // A write that was answered late gives way again to what overtook it, but to nothing that it does not touch.
      const overtaking = rivals.filter((entry) => replaces(other) || rowOf(entry.change) === rowOf(other));
      return [again, ...changesAfter(overtaking, other, rival, identifier)];
    }
    // Writes to two different rows have nothing to settle.
    if (rowOf(change) && rowOf(other) && rowOf(change) !== rowOf(other)) return [];

    const newer = rival.began > origin.began;
    // A read that overlapped a write may have missed it, so the write's reply stands.
    if (rival.read) return [];
    // Of two writes, each stands for the fields that it sent, and the newer one for those they share and the rest.
    if (change.mode === "patch" && other.mode === "patch" && isPlain(other.value) && rival.sent && origin.sent) {
      const stands = (field: string): boolean => {
        const theirs = rival.sent!.includes(field);
        const ours = origin.sent!.includes(field);
        return newer ? theirs || !ours : theirs && !ours;
      };
      return [
        {
          ...again,
          value: filterFields(other.value, (_, field) => field === (other.options?.by ?? identifier) || stands(field)),
        },
      ];
    }
    return newer || (replaces(change) && !replaces(other)) ? [again] : [];
  });
}
