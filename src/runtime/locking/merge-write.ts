import type { ZodType } from "zod";
import type { ActionState } from "../action/context";
import type { PreparedRequest } from "../action/request";
import { type Fields, filterFields, isPlain, own } from "../data/fields";
import { equal } from "../data/immutable";
import { isUnedited, keysOf, type Layout } from "../data/layout";
import { type Conflict, type MergeOptions, mergeThreeWay } from "../data/three-way";
import { cacheOf, withValues } from "../resource/index";
import { holdsFile } from "../shape/files";
import { layoutOf } from "../shape/layout";
import { objectOfRow } from "../shape/members";
import { type Basis, seenRow } from "./basis";

/** A write, and the row that it stands on. */
export interface Write {
  basis: Basis;
  prepared: PreparedRequest;
}

/** What a newer row means for a write. */
export interface Comparison {
  /** The write as it would be had it been made on that row. Where there is a conflict, it has its own value. */
  write: Write;
  conflicts: readonly Conflict[];
  /** Something in the row has changed. */
  hasChanged: boolean;
  /** A field that the write sends has changed. */
  touchesBody: boolean;
  /** The row is as the write would leave it. */
  isDone: boolean;
}

export function layoutFor({ store, definition }: ActionState): Layout {
  return layoutOf(cacheOf(store).options.shape, definition.options.input);
}

/** The fields that a write sets. A PUT also clears those that it leaves out, but for a stored file. */
export function fieldsOfWrite({ key, store, definition }: ActionState, { body }: PreparedRequest): Fields | undefined {
  if (key === "delete" || !isPlain(body)) return;
  const { options } = cacheOf(store);
  const declared = key === "replace" ? objectOfRow(definition.options.input ?? options.shape, body).shape : {};
  const cleared = Object.keys(filterFields<ZodType>(declared, (field) => !holdsFile(field)));
  const fields = { ...Object.fromEntries(cleared.map((name) => [name, undefined])), ...body };
  return filterFields(fields, (_, name) => name !== options.version);
}

export function compare(
  action: ActionState,
  write: Write,
  theirs: Fields,
  choose?: MergeOptions["choose"],
): Comparison {
  const base = seenRow(write.basis, theirs);
  const changed = keysOf(base, theirs).filter((key) => !equal(own(base, key), own(theirs, key)));
  const hasChanged = changed.length > 0;
  const basis = { row: theirs };
  const mine = fieldsOfWrite(action, write.prepared);

  // A delete, and a body that cannot be looked into, conflict with any change.
  if (!mine) {
    const { version } = cacheOf(action.store).options;
    const named = changed.length > 1 ? changed.filter((key) => key !== version) : changed;
    const conflicts = named.map((path) => ({
      path,
      base: own(base, path),
      mine: undefined,
      theirs: own(theirs, path),
    }));
    return { write: { ...write, basis }, conflicts, hasChanged, touchesBody: hasChanged, isDone: false };
  }

  const layout = layoutFor(action);
  const names = Object.keys(mine);
  const sentOf = (row: Fields): Fields => filterFields(row, (_, key) => names.includes(key));
  const { value, conflicts } = mergeThreeWay({ base: sentOf(base), mine, theirs: sentOf(theirs) }, { layout, choose });
  const merged = Object.fromEntries(
    names.filter((key) => !equal(value[key], mine[key])).map((key) => [key, value[key]]),
  );
  return {
    write: { basis, prepared: withValues(action, write.prepared, merged) },
    conflicts,
    hasChanged,
    touchesBody: changed.some((key) => names.includes(key)),
    isDone: isUnedited(value, sentOf(theirs), layout),
  };
}
