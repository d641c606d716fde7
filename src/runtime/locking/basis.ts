import type { ZodType } from "zod";
import type { StoredBase } from "../action/lock";
import type { InternalCall } from "../action/options";
import { type Fields, filterFields, own, put } from "../data/fields";
import { equal } from "../data/immutable";
import { addressOf, metadataAt, parseWireRow, type ResourceCache, rowAt, untracked } from "../resource/index";
import { encode } from "../shape/encode";
import { objectOfRow } from "../shape/members";
import type { Condition } from "./conditions";

/** What a write stands on: the row as its author has seen it. */
export interface Basis {
  row: Fields;
  /** The fields that no reply had given, so that nothing can be said to have changed in them. `true` for all. */
  unseen?: readonly string[] | true;
  /** What names `row` to the server. Set once a request with it may have left, so that a repeat is the same request. */
  condition?: Condition;
  /** The newer row that has stopped the write. */
  theirs?: Fields;
}

/** What a call stands on as it is made. Optimistic writes before it are left out, since those may yet fail. */
export function basisOf(cache: ResourceCache, { params, seen = {} }: InternalCall): Basis {
  const address = cache.identity.locate(addressOf(cache, params));
  const confirmed = rowAt(cache, address);
  const shown = rowAt(cache, address, untracked);
  const { shape } = objectOfRow(cache.options.shape, confirmed ?? seen);
  // A form may be behind the store, or have its row from elsewhere.
  const older = filterFields(seen, (value, key) => own(shape, key) && (!shown || !equal(value, own(shown, key))));
  if (!confirmed && !Object.keys(older).length) return { row: {}, unseen: true };

  const lacking = confirmed ? (metadataAt(cache, address)?.unknown ?? []) : Object.keys(shape);
  return { row: { ...confirmed, ...older }, unseen: lacking.filter((key) => !Object.hasOwn(older, key)) };
}

/** The row that a write stands on, with `theirs` in the fields that its author could not see. */
export function seenRow({ row, unseen = [] }: Basis, theirs: Fields): Fields {
  return unseen === true ? theirs : { ...row, ...Object.fromEntries(unseen.map((key) => [key, own(theirs, key)])) };
}

/** A row as JSON. */
interface StoredRow {
  /** The fields that JSON holds as they are. */
  plain: Fields;
  /** The others, such as dates, as the API sends them. */
  encoded: Fields;
}

function isJson(value: unknown): boolean {
  try {
    return equal(JSON.parse(JSON.stringify(value)), value);
  } catch {
    // It holds a bigint.
    return false;
  }
}

/** `lost` gets the fields that can be stored in neither way. */
function storeRow({ options, store }: ResourceCache, row: Fields, lost: string[]): StoredRow {
  const object: ZodType = objectOfRow(options.shape, row);
  const stored: StoredRow = { plain: {}, encoded: {} };
  for (const [key, value] of Object.entries(row)) {
    if (value === undefined) continue;
    try {
      const encoded = isJson(value) ? undefined : encode({ [key]: value }, object, store.name);
      if (!encoded) put(stored.plain, key, value);
      else if (isJson(encoded)) Object.assign(stored.encoded, encoded);
      else lost.push(key);
    } catch {
      // A one-way transform has made it.
      lost.push(key);
    }
  }
  return stored;
}

export function storeBasis(cache: ResourceCache, { row, unseen = [], condition, theirs }: Basis): StoredBase {
  const lost: string[] = [];
  const rows = { row: storeRow(cache, row, lost), theirs: theirs && storeRow(cache, theirs, lost) };
  return JSON.parse(JSON.stringify({ ...rows, condition, unseen: unseen === true || [...unseen, ...lost] })) as Fields;
}

export function restoreBasis(cache: ResourceCache, base: StoredBase): Basis {
  const { row, theirs, ...rest } = base as Omit<Basis, "row" | "theirs"> & { row: StoredRow; theirs?: StoredRow };
  const restore = ({ plain, encoded }: StoredRow): Fields => ({ ...parseWireRow(cache, encoded), ...plain });
  return { ...rest, row: restore(row), theirs: theirs && restore(theirs) };
}
