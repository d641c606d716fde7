import { type Fields, filterFields, isList, mapFields, own, toList } from "../../../data/fields";
import { equal, merge } from "../../../data/immutable";
import { DEV } from "../../../diagnostics/environment";
import type { Change } from "../../../model/change";
import type { RowAddress } from "../../../model/changed-rows";
import { tick, type Write } from "../../../model/commit";
import type { RequestOrder } from "../../../model/ordering";
import type { Rows } from "../../../model/row-index";
import { followRename } from "../../../optimistic/row-queue";
import { metadataAt, forgetReplies, rereadLists, type ResourceCache, rowAt, subjectOf, writeTo } from "../cache";
import { noteEdit, noteMatches } from "../lists/recent-writes";
import { type MetadataChanges, noteMetadata, withMetadata } from "./metadata-changes";
import { type Origin, type MergedRow, type MergeRow, rowMerger } from "../merge/merge";
import { idSince, renameEverywhere } from "../identity/identity";
import { type RowMetadata, rowKey } from "../tables/models";
import { compareVersions, takeComparable } from "../merge/version";
import { warnOfSharedId } from "../warnings";

/** One reply on its way through the door, and what it has changed so far. */
interface Admission {
  cache: ResourceCache;
  change: Change;
  origin: Origin;
  isRead: boolean;
  mergeRow: MergeRow;
  metadata: MetadataChanges;
  /** The subjects of the cached replies that it outdates. */
  outdated: string[];
}

/** A patch stays one, so that the journal can settle it with other writes field by field. */
function asPatch(incoming: Fields, old: Fields, merged: Fields): Fields {
  const removed = filterFields(old, (_, key) => !Object.hasOwn(merged, key));
  const added = filterFields(merged, (value, key) => !equal(value, own(old, key)));
  return { ...mapFields({ ...incoming, ...removed }, (_, key) => own(merged, key)), ...added };
}

/** Adds which `get` has loaded the row, and that its parent has it. */
function withVisit(
  metadata: MergedRow["metadata"],
  old: RowMetadata | undefined,
  { loadedBy, parent }: Origin,
): MergedRow["metadata"] {
  if (!old && !loadedBy) return metadata;
  return {
    ...metadata,
    loadedBy: [...new Set([...(old?.loadedBy ?? []), ...(loadedBy ? [loadedBy] : [])])],
    goneFrom: old?.goneFrom?.filter((other) => other !== parent),
  };
}

/** A reply's rows under the ids that they have now. Under one that it has lost since, a row would be there twice. */
function currentRows(cache: ResourceCache, change: Change, { kind }: Origin, order?: RequestOrder): Rows {
  const rows = toList(change.value) as Rows;
  if (!order || !cache.renames.length || change.formerId != null) return rows;
  const field = cache.rows.identifier!;
  return rows.flatMap((row) => {
    const id = idSince(cache, { group: change.key, id: row[field] }, order.began);
    if (id === row[field]) return [row];
    // In a list, the id may be another row's by now.
    return kind === "list" ? [] : [{ ...row, [field]: id }];
  });
}

/** True for the reply to a create, unless it may have saved over a row that was there before. */
function bringsNewRows(cache: ResourceCache, { sent }: Origin, rows: readonly RowAddress[], began = 0): boolean {
  const isNew = (row: RowAddress): boolean => !rowAt(cache, row) || (cache.firstSeen.get(rowKey(row)) ?? 0) >= began;
  return !!sent && !sent.includes(cache.rows.identifier!) && rows.every(isNew);
}

/** Notes when rows first came, for as long as a write is open, whose row one of them may be. */
function noteFirstSeen(cache: ResourceCache, rows: readonly RowAddress[]): void {
  const { open, scope } = cache.store;
  if ([...open].every(({ read }) => read)) return cache.firstSeen.clear();
  for (const row of rows) {
    if (!rowAt(cache, row)) cache.firstSeen.set(rowKey(row), scope.clock);
  }
}

function noteWrite(cache: ResourceCache, address: RowAddress, { parent, createdIn }: Origin, row: Fields): void {
  const created = createdIn ? true : undefined;
  noteEdit(cache, address, { at: tick(cache.store.scope), parent, list: createdIn, created });
  const list = cache.lists.get(createdIn!);
  if (list) noteMatches(cache, list, [row]);
}

/** A read may have brought a renamed row under its new id already, and in a newer version than the rename's reply. */
function withNewerEcho(cache: ResourceCache, address: RowAddress, renamed: MergedRow): MergedRow {
  const { version } = cache.options;
  const echo = rowAt(cache, address);
  const isNewer = version && echo && compareVersions(echo[version], renamed.row[version]) > 0;
  if (!isNewer || !cache.firstSeen.has(rowKey(address))) return renamed;
  const { unknown = [] } = metadataAt(cache, address) ?? {};
  const known = filterFields(echo, (_, key) => !unknown.includes(key));
  return rowMerger(cache.options, { kind: "patch" })(renamed, known);
}

/** Merges one row with what the cache holds, and returns what to commit for it. */
function ingestRow({ cache, change, origin, isRead, mergeRow, metadata, outdated }: Admission, given: Fields): Fields {
  const { kind, parent } = origin;
  const address = { group: change.key, id: given[cache.rows.identifier!] };
  const heldAt = change.formerId == null ? address : { ...address, id: change.formerId };
  const row = rowAt(cache, heldAt);
  const oldMetadata = row && metadataAt(cache, heldAt);
  if (!isRead) noteWrite(cache, heldAt, origin, given);
  if (!row && kind === "patch") return given;

  const isDeep = row && kind === "patch" && change.options?.deep;
  const incoming = isDeep ? filterFields(merge(row, given, true), (_, key) => key in given) : given;
  const held = { row, metadata: oldMetadata };
  const replied = mergeRow(isRead ? takeComparable(cache, heldAt, held) : held, incoming);
  const merged = change.formerId == null ? replied : withNewerEcho(cache, address, replied);
  if (DEV && row && isRead) warnOfSharedId(cache, address, origin, row, merged.row);
  if (DEV && parent) cache.parents?.set(rowKey(address), parent);

  noteMetadata(metadata, rowKey(address), metadataAt(cache, address), withVisit(merged.metadata, oldMetadata, origin));
  // A read has brought this write already, so no model changes. The lists must still hear of it.
  if (!isRead && row && equal(merged.row, row)) rereadLists(cache, [address]);
  if (merged.outdated || !isRead) outdated.push(subjectOf(address));
  return kind === "patch" ? asPatch(incoming, row!, merged.row) : merged.row;
}

/** The writes for the rows of a reply: find their ids → merge each → follow a rename → add what is known now. */
export function ingestReply(cache: ResourceCache, change: Change, given: Origin, order?: RequestOrder): Write[] {
  const { key: group, formerId } = change;
  const field = cache.rows.identifier!;
  const incoming = currentRows(cache, change, given, order);
  const addresses = incoming.map((row) => ({ group, id: row[field] }));
  const origin = bringsNewRows(cache, given, addresses, order?.began) ? { ...given, isOldest: true } : given;
  noteFirstSeen(cache, addresses);

  const metadata: MetadataChanges = { set: [], removed: [] };
  const mergeRow = rowMerger(cache.options, origin);
  const isRead = !!order?.read && !origin.pushed;
  const admission: Admission = { cache, change, origin, isRead, mergeRow, metadata, outdated: [] };
  const rows = incoming.map((row) => ingestRow(admission, row));
  forgetReplies(cache, admission.outdated);

  const renames = formerId == null ? [] : renameEverywhere(cache, { group, id: formerId }, rows[0]![field], metadata);
  if (formerId != null) followRename(cache.store, writeTo(cache, cache.rows, change));

  const value = isList(change.value) ? rows : (rows[0] ?? []);
  const options = { ...change.options, deep: undefined };
  const ingested = { ...change, value, options, origin, ingestedAt: cache.store.scope.clock };
  return withMetadata(cache, metadata, [writeTo(cache, cache.rows, ingested), ...renames]);
}
