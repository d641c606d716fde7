import { isList } from "../data/fields";
import { emptyHead, type Entry, FORMAT, type Head, LIMIT, readEntry } from "./entry";
import type { Records } from "./records";

// Reading a queue that may have lost a part: a browser or an app can remove or damage any one record.

/** The revision of a head that stands in for one which cannot be read. */
const LOST = "lost";

/** No queue has used this many slots. */
const MAX_END = 100 * LIMIT;

/** How many slots are searched where a storage cannot list its keys, and there is no sign that it ever had a queue. */
const FIRST_SEARCH = 1000;

export async function readHead(records: Records, known: Head): Promise<Head> {
  const stored = (await records.get("head")) as Head | null | undefined;
  if (stored && stored.format > FORMAT) throw new Error(`it has format ${stored.format}.`);
  const isReadable = stored && Number.isInteger(stored.end) && stored.end >= 0 && stored.end < MAX_END;
  if (isReadable && isList(stored.ids) && stored.ids.every(isList)) return stored;
  // Without the head, the entries may be anywhere.
  const end = stored == null ? known.end + FIRST_SEARCH : 2 * LIMIT;
  return { ...emptyHead(), revision: LOST, end };
}

/** Reads the slots that the head covers, and goes on while they have entries, since the head may be wrong. */
async function searchSlots(records: Records, { end, revision }: Head): Promise<unknown[]> {
  const step = revision === LOST ? FIRST_SEARCH : 1;
  const read = (from: number, length: number): Promise<unknown[]> =>
    Promise.all(Array.from({ length }, (_, index) => records.get(from + index)));
  let found = await read(0, end + 1);
  while (found.slice(-step).some((record) => record != null)) found = found.concat(await read(found.length, step));
  return found;
}

/** Every entry, by its slot. */
export async function readEntries(records: Records, head: Head): Promise<[slot: number, entry: Entry][]> {
  const slots = (await records.slots?.())?.sort((a, b) => a - b);
  const found = await (slots ? Promise.all(slots.map((slot) => records.get(slot))) : searchSlots(records, head));
  return found.flatMap((record, index): [number, Entry][] => {
    const slot = slots?.[index] ?? index;
    return record == null ? [] : [[slot, readEntry(record, slot)]];
  });
}
