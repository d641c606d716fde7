import { isPlain, toList } from "../../../data/fields";
import { type CommitSource, confirmedValue, type Ingested } from "../../../model/cell";
import { applyChange, type Change } from "../../../model/change";
import { type RowAddress, rowsIn, rowsNamedBy } from "../../../model/changed-rows";
import { tick } from "../../../model/commit";
import { idOf, withId } from "../../../model/identifier";
import type { RequestOrder } from "../../../model/ordering";
import { findRow, type Rows, rowWithId } from "../../../model/row-index";
import type { ResourceCache } from "../cache";
import { type Origin, rowMerger } from "../merge/merge";
import { rowKey } from "../tables/models";
import { idOfRow, metadataAt, parentOf, requireParent, writeTo } from "../tables/tables";
import { withMetadata } from "./metadata-changes";
import { ingestReply } from "./reply";

// Every write to `rows` comes through here, whoever makes it. Ingest only reads the cache. It returns the writes to
// commit, and notes for the owners, which the commit calls as it applies.

/** A change of `rows` that a reply, an event or an embedded row makes. */
export interface RowsChange extends Change {
  origin?: Origin;
  /** The scope's clock as it was ingested. Its ids are those that its rows had then. */
  ingestedAt?: number;
}

/** True when a later read has brought the row, so that the journal puts it back after this one has found it gone. */
function isBroughtSince({ rows }: ResourceCache, { group, id }: RowAddress, order?: RequestOrder): boolean {
  const addsRow = ({ mode, key, value }: Change): boolean =>
    mode === "add" && key === group && findRow(toList(value) as Rows, rows.identifier!, id) >= 0;
  return !!order?.read && rows.journal.some(({ at, change }) => at > order.began && addsRow(change));
}

function ingestRemoval(cache: ResourceCache, change: Change, order?: RequestOrder): Ingested {
  const addresses = rowsNamedBy(cache.rows, change) ?? [];
  const removed = addresses
    .filter((address) => metadataAt(cache, address) && !isBroughtSince(cache, address, order))
    .map(rowKey);
  return {
    writes: withMetadata(cache, { set: [], removed }, [writeTo(cache, cache.rows, change)]),
    notes: [() => cache.freshness.outdate(addresses.map(rowKey))],
  };
}

/** A direct write to rows that are kept per parent goes to the parent that its `params` name. */
function intoParent(cache: ResourceCache, change: Change, parent: string | undefined): Change {
  const isOfAllParents =
    !change.options?.params && (change.mode === "reset" || (change.mode === "set" && isPlain(change.value)));
  if (!cache.options.perParent || change.key !== undefined || isOfAllParents) return change;
  return { ...change, key: requireParent(cache, parent, cache.rows.where) };
}

/** The rows that a direct patch or add is about, also where it names them by another field. */
function rowsWrittenBy(cache: ResourceCache, { mode, options, key: group, value }: Change): readonly RowAddress[] {
  const parts = toList(value);
  if ((mode !== "add" && mode !== "patch") || !parts.every(isPlain)) return [];
  const by = options?.by ?? cache.rows.identifier!;
  const rows =
    by === cache.rows.identifier || mode === "add"
      ? parts
      : rowsIn(confirmedValue(cache.rows), group).filter((row) => findRow(parts, by, idOf(row, by)) >= 0);
  return rows.map((row) => ({ group, id: idOfRow(cache, row) }));
}

function ingestDirect(cache: ResourceCache, given: Change): Ingested {
  const parent = parentOf(cache, given.options?.params);
  const change = intoParent(cache, given, parent);
  const written = cache.options.matches ? rowsWrittenBy(cache, change) : [];
  return {
    writes: [writeTo(cache, cache.rows, change)],
    notes: written.map((address) => () => cache.writes.note(address, { at: tick(cache.store.scope), parent })),
  };
}

export function ingest(cache: ResourceCache, change: RowsChange, source: CommitSource, order?: RequestOrder): Ingested {
  if (change.origin) return ingestReply(cache, change, change.origin, order);
  if (source === "direct") return ingestDirect(cache, change);
  if (source === "reply" && change.mode === "remove") return ingestRemoval(cache, change, order);
  return { writes: [writeTo(cache, cache.rows, change)], notes: [] };
}

/**
 * The journal applies again what a `late` reply could not know. That is merged again, so that it takes no field that
 * it never gave, and none of a newer version.
 */
export function replayRows(cache: ResourceCache, value: unknown, later: RowsChange, late: Change): unknown {
  const { origin, key: group, ingestedAt = Infinity } = later;
  const isOfOtherParent = group !== undefined && late.key !== undefined && group !== late.key;
  if (isOfOtherParent) return value;
  if (!origin || later.mode === "set") return applyChange(cache.rows, value, later);
  const field = cache.rows.identifier!;
  const cached = rowsIn(value, group);
  const mergeRow = rowMerger(cache.options, origin);
  const rows = (toList(later.value) as Rows).flatMap((given) => {
    const givenId = idOf(given, field);
    const id = cache.identity.idSince({ group, id: givenId }, ingestedAt);
    const incoming = id === givenId ? given : withId(given, field, id);
    const row = rowWithId(cached, field, id);
    if (!row) return later.mode === "add" ? [incoming] : [];
    return origin.isOldest ? [] : [mergeRow({ row, metadata: { detail: true } }, incoming).row];
  });
  return applyChange(cache.rows, value, { mode: "add", key: group, value: rows, upsert: true });
}
