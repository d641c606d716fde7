import { isPlain, toList } from "../../../data/fields";
import { ActionCommitError, at } from "../../../diagnostics/errors";
import { type CommitSource, confirmedValue } from "../../../model/cell";
import { applyChange, type Change } from "../../../model/change";
import { type RowAddress, rowsIn, rowsNamedBy } from "../../../model/changed-rows";
import { tick, type Write } from "../../../model/commit";
import type { RequestOrder } from "../../../model/ordering";
import { findRow, type Rows, rowWithId } from "../../../model/row-index";
import { ingestReply } from "./reply";
import { metadataAt, forgetReplies, parentOf, type ResourceCache, subjectOf, writeTo } from "../cache";
import { noteEdit } from "../lists/recent-writes";
import { withMetadata } from "./metadata-changes";
import { type Origin, rowMerger } from "../merge/merge";
import { idSince } from "../identity/identity";
import { rowKey } from "../tables/models";

// Every write to `rows` comes through here, whoever makes it: merge by version and by what is known → commit. The
// journal then applies again what a late reply could not know, through `replayRows`.

/** A change of `rows` that a reply makes. */
export interface RowsChange extends Change {
  origin?: Origin;
  /** The scope's clock as it came through the door. Its ids are those that its rows had then. */
  ingestedAt?: number;
}

/** True when a later read has brought the row, so that the journal puts it back after this one has found it gone. */
function isBroughtSince({ rows }: ResourceCache, { group, id }: RowAddress, order?: RequestOrder): boolean {
  const addsRow = ({ mode, key, value }: Change): boolean =>
    mode === "add" && key === group && findRow(toList(value) as Rows, rows.identifier!, id) >= 0;
  return !!order?.read && rows.journal.some(({ at, change }) => at > order.began && addsRow(change));
}

function ingestRemoval(cache: ResourceCache, change: Change, order?: RequestOrder): Write[] {
  const addresses = rowsNamedBy(cache.rows, change) ?? [];
  forgetReplies(cache, addresses.map(subjectOf));
  const removed = addresses
    .filter((address) => metadataAt(cache, address) && !isBroughtSince(cache, address, order))
    .map(rowKey);
  return withMetadata(cache, { set: [], removed }, [writeTo(cache, cache.rows, change)]);
}

/** A direct write to rows that are kept per parent goes to the parent that its `params` name. */
function intoParent(cache: ResourceCache, change: Change, parent: string | undefined): Change {
  const isOfAllParents =
    !change.options?.params && (change.mode === "reset" || (change.mode === "set" && isPlain(change.value)));
  if (!cache.options.perParent || change.key !== undefined || isOfAllParents) return change;
  return { ...change, key: requireParent(cache, parent, cache.rows.where) };
}

export function requireParent(cache: ResourceCache, parent: string | undefined, where: string): string {
  if (parent !== undefined) return parent;
  const advice = `Name the parent with params: { ${cache.parentParams.join(", ")} }.`;
  throw new ActionCommitError(at(where, `its rows are kept per parent. ${advice}`));
}

/** The rows that a direct patch or add is about, also where it names them by another field. */
function rowsWrittenBy(cache: ResourceCache, change: Change): readonly RowAddress[] {
  const { mode, options, key: group, value } = change;
  const parts = toList(value);
  if ((mode !== "add" && mode !== "patch") || !parts.every(isPlain)) return [];
  const field = cache.rows.identifier!;
  const by = options?.by ?? field;
  const held = rowsIn(confirmedValue(cache.rows), group);
  const rows = by === field || mode === "add" ? parts : held.filter((row) => findRow(parts, by, row[by]) >= 0);
  return rows.map((row) => ({ group, id: row[field] }));
}

function ingestDirect(cache: ResourceCache, given: Change): Write[] {
  const parent = parentOf(cache, given.options?.params);
  const change = intoParent(cache, given, parent);
  if (cache.options.matches) {
    for (const address of rowsWrittenBy(cache, change)) {
      noteEdit(cache, address, { at: tick(cache.store.scope), parent });
    }
  }
  return [writeTo(cache, cache.rows, change)];
}

export function ingestRows(
  cache: ResourceCache,
  change: RowsChange,
  source: CommitSource,
  order?: RequestOrder,
): Write[] {
  if (change.origin) return ingestReply(cache, change, change.origin, order);
  if (source === "direct") return ingestDirect(cache, change);
  if (source === "reply" && change.mode === "remove") return ingestRemoval(cache, change, order);
  return [writeTo(cache, cache.rows, change)];
}

/** What came later is merged again, so that it takes no field that it never gave, and none of a newer version. */
export function replayRows(cache: ResourceCache, value: unknown, later: RowsChange, late: Change): unknown {
  const { origin, key: group, ingestedAt = Infinity } = later;
  const isOfOtherParent = group !== undefined && late.key !== undefined && group !== late.key;
  if (isOfOtherParent) return value;
  if (!origin || later.mode === "set") return applyChange(cache.rows, value, later);
  const field = cache.rows.identifier!;
  const held = rowsIn(value, group);
  const mergeRow = rowMerger(cache.options, origin);
  const rows = (toList(later.value) as Rows).flatMap((given) => {
    const id = idSince(cache, { group, id: given[field] }, ingestedAt);
    const incoming = id === given[field] ? given : { ...given, [field]: id };
    const row = rowWithId(held, field, id);
    if (!row) return later.mode === "add" ? [incoming] : [];
    return origin.isOldest ? [] : [mergeRow({ row, metadata: { detail: true } }, incoming).row];
  });
  return applyChange(cache.rows, value, { mode: "add", key: group, value: rows, upsert: true });
}
