import { type Fields, isPlain, toList } from "../data/fields";
import { copy } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import type { RowAddress } from "../model/changed-rows";
import { tick } from "../model/commit";
import { fieldsOfId, idOf, nameOfIdentifier, toId } from "../model/identifier";
import { compareVersions, groupOf, parentOf, requireParent, type RowKey, rowKey } from "../resource/index";
import { objectOf } from "../shape/members";
import { parseRow } from "../shape/parse";
import { wireNameOf } from "../shape/schema";
import type { RealtimeEvent } from "./source";
import type { Target } from "./target";

/** The mode of the commit for each type of event. */
const MODES = { upsert: "add", patch: "patch", delete: "remove" } as const;

/** An event about one row, parsed. */
export interface RowEvent extends RowAddress {
  mode: (typeof MODES)[keyof typeof MODES];
  key: RowKey;
  parent?: string;
  /** For a delete, the identifier alone. */
  row: Fields;
  /** The row as it was sent, which tells given fields from defaults. */
  wire?: Fields;
  version?: unknown;
  /** The scope's clock as it came, and the time. */
  at: number;
  time: number;
}

/** True for a whole number that has lost digits, and for an object with one. */
function isInexact(value: unknown): boolean {
  if (isPlain(value)) return Object.values(value).some(isInexact);
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

/** It throws for an event that does not fit. */
export function parseEvent(
  { store, cell, where, cache }: Target,
  event: Exclude<RealtimeEvent, { type: "invalidate" }>,
  warn: (message: string) => void,
): RowEvent {
  const { identifier = "", definition } = cell;
  const mode = MODES[event?.type];
  const validate = store.actions.list?.definition.options.validate ?? store.scope.config.action.validate ?? true;
  // A source may go on using its own object.
  const wire = copy((event as { row?: Fields } | undefined)?.row);
  const row =
    mode === "add" || mode === "patch"
      ? parseRow(wire, {
          where,
          shape: definition.shape,
          identifier: toList(identifier)[0],
          validate,
          partial: mode === "patch",
          warn,
        })
      : fieldsOfId(identifier, mode === "remove" ? toId((event as { id: unknown }).id, identifier) : undefined);
  const id = idOf(row, identifier);
  if (id == null) {
    const advice = EXPLAINS && "Let parse give an upsert or a patch with a row, a delete with an id, or nothing.";
    throw new ShapeError(at(where, `an event has no known type, or no ${nameOfIdentifier(identifier)}.`, advice));
  }
  // As it came, since a shape may have turned it into a text.
  const sentId = wire && toList(identifier).map((field) => wire[wireNameOf(objectOf(definition.shape), field)]);
  if ([id, event.params, ...(sentId ?? [])].some(isInexact)) {
    const advice = EXPLAINS && "Have the server send it as a text.";
    throw new ShapeError(
      at(where, "an event has an id that is too large for a number, and may name another row.", advice),
    );
  }

  const parent = cache && parentOf(cache, event.params);
  if (cache?.options.perParent) requireParent(cache, parent, where);
  const address = { group: cache && groupOf(cache, parent), id };
  const version = cache?.options.version && row[cache.options.version];
  return {
    ...address,
    key: rowKey(address),
    mode,
    parent,
    row,
    wire,
    version,
    at: tick(store.scope),
    time: Date.now(),
  };
}

/** One event that does what two for the same row do. */
export function combine(first: RowEvent, second: RowEvent): RowEvent {
  const isLate = compareVersions(second.version, first.version) < 0;
  const [older, newer] = isLate ? [second, first] : [first, second];
  if (newer.mode !== "patch") return { ...newer, time: first.time };
  return {
    ...newer,
    mode: older.mode,
    parent: newer.parent ?? older.parent,
    row: { ...older.row, ...newer.row },
    wire: { ...older.wire, ...newer.wire },
    version: newer.version ?? older.version,
    time: first.time,
  };
}
