import { type Fields, filterFields, isList, mapFields, own, toList } from "../../../data/fields";
import { equal, merge } from "../../../data/immutable";
import { DEV } from "../../../diagnostics/environment";
import type { Ingested, Note } from "../../../model/cell";
import type { Change } from "../../../model/change";
import type { RowAddress } from "../../../model/changed-rows";
import { tick, type Write } from "../../../model/commit";
import { isSameId, withId } from "../../../model/identifier";
import type { RequestOrder } from "../../../model/ordering";
import type { Rows } from "../../../model/row-index";
import { followRename } from "../../../optimistic/row-queue";
import type { ResourceCache } from "../cache";
import { knownPart, type MergedRow, type MergeRow, type Origin, rowMerger } from "../merge/merge";
import type { Metadata } from "../merge/metadata";
import { compareVersions } from "../merge/version";
import { type RowKey, rowKey } from "../tables/models";
import { groupOf, idOfRow, metadataAt, rewriteEntries, rowAt, writeTo } from "../tables/tables";
import { type MetadataChanges, noteMetadata, withMetadata } from "./metadata-changes";

/** One reply while it is ingested, and what has been found so far. */
interface Ingestion {
  cache: ResourceCache;
  change: Change;
  origin: Origin;
  /** False for the reply to a write, and for an event. Lists follow those. */
  isRead: boolean;
  mergeRow: MergeRow;
  metadata: MetadataChanges;
  /** The rows whose cached replies it outdates. */
  outdated: RowKey[];
  /** The written rows that a read has brought already, so that no model changes. */
  unchanged: RowAddress[];
  notes: Note[];
}

/** A patch stays one, so that the journal can settle it with other writes field by field. */
function asPatch(incoming: Fields, old: Fields, merged: Fields): Fields {
  const removed = filterFields(old, (_, key) => !Object.hasOwn(merged, key));
  const added = filterFields(merged, (value, key) => !equal(value, own(old, key)));
  return { ...mapFields({ ...incoming, ...removed }, (_, key) => own(merged, key)), ...added };
}

/** Adds which `get` has loaded the row, and that its parent has it. */
function withVisit(metadata: Metadata, old: Metadata | undefined, { loadedBy, parent }: Origin): Metadata {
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
  if (!order || !cache.identity.hasRenames || change.formerId != null) return rows;
  return rows.flatMap((row) => {
    const repliedId = idOfRow(cache, row);
    const id = cache.identity.idSince({ group: change.key, id: repliedId }, order.began);
    if (id === repliedId) return [row];
    // In a list, the id may be another row's by now.
    return kind === "list" ? [] : [withId(row, cache.rows.identifier!, id)];
  });
}

/** True for the reply to a create, unless it may have saved over a row that was there before. */
function bringsNewRows(cache: ResourceCache, { sent }: Origin, rows: readonly RowAddress[], began = 0): boolean {
  const isNew = (row: RowAddress): boolean => !rowAt(cache, row) || (cache.identity.firstSeenAt(row) ?? 0) >= began;
  return !!sent && !toList(cache.rows.identifier!).every((field) => sent.includes(field)) && rows.every(isNew);
}

/** A read may have brought a renamed row under its new id already, and in a newer version than the rename's reply. */
function withNewerEcho(cache: ResourceCache, address: RowAddress, renamed: MergedRow): MergedRow {
  const { version } = cache.options;
  const row = rowAt(cache, address);
  const isNewer = version && row && compareVersions(row[version], renamed.row[version]) > 0;
  if (!isNewer || cache.identity.firstSeenAt(address) === undefined) return renamed;
  const echo = knownPart({ row, metadata: metadataAt(cache, address) ?? {} });
  return rowMerger(cache.options, { kind: "patch" })(renamed, echo);
}

function noteWrite({ cache, origin: { parent, createdIn } }: Ingestion, address: RowAddress, row: Fields): void {
  cache.writes.note(address, { at: tick(cache.store.scope), parent, createdIn });
  cache.lists.noteMatches(createdIn, [row]);
}

/** Merges one row with the cached one, and returns what to commit for it. */
function ingestRow(ingestion: Ingestion, given: Fields, address: RowAddress): Fields {
  const { cache, change, origin, isRead, mergeRow, notes } = ingestion;
  const { kind, parent } = origin;
  const cachedAt = change.formerId == null ? address : { ...address, id: change.formerId };
  const row = rowAt(cache, cachedAt);
  const cached = { row, metadata: row && metadataAt(cache, cachedAt) };
  if (!isRead) notes.push(() => noteWrite(ingestion, cachedAt, given));
  if (!row && kind === "patch") return given;

  const isDeep = row && kind === "patch" && change.options?.deep;
  const incoming = isDeep ? filterFields(merge(row, given, true), (_, key) => key in given) : given;
  const replied = mergeRow(isRead ? cache.freshness.comparablePart(cachedAt, cached) : cached, incoming);
  const merged = change.formerId == null ? replied : withNewerEcho(cache, address, replied);
  if (DEV && parent) {
    notes.push(() => cache.warnings!.noteParent(address, parent, isRead ? row : undefined, merged.row));
  }

  const metadata = withVisit(merged.metadata, cached.metadata, origin);
  noteMetadata(ingestion.metadata, rowKey(address), metadataAt(cache, address), metadata);
  if (!isRead && row && equal(merged.row, row)) ingestion.unchanged.push(address);
  if (merged.outdated || !isRead) ingestion.outdated.push(rowKey(address));
  return kind === "patch" ? asPatch(incoming, row!, merged.row) : merged.row;
}

/** Gives a row its new id in every list and with every owner, and leaves a pointer at the old one. */
function ingestRename({ cache, change, metadata, notes }: Ingestion, to: RowAddress): Write[] {
  const from = { group: change.key, id: change.formerId };
  metadata.set.push({ key: rowKey(from), sameAs: to.id, renamed: true });
  notes.push(() => {
    for (const owner of cache.owners) owner.rename(from, to);
    followRename(cache.store, writeTo(cache, cache.rows, change));
  });
  return rewriteEntries(
    cache,
    (entry) => groupOf(cache, entry.parent) === from.group,
    (ids) => ids.map((id) => (isSameId(id, from.id) ? to.id : id)),
  );
}

function noteRows({ cache, origin, isRead, outdated, unchanged }: Ingestion, addresses: readonly RowAddress[]): void {
  cache.identity.noteSeen(addresses);
  cache.freshness.outdate(outdated);
  if (origin.kind !== "patch") cache.freshness.confirm(addresses, isRead);
  if (unchanged.length) cache.lists.reread(unchanged);
}

/** The rows of a reply or an event: find their ids → merge each → follow a rename → add what is known now. */
export function ingestReply(cache: ResourceCache, change: Change, given: Origin, order?: RequestOrder): Ingested {
  const incoming = currentRows(cache, change, given, order);
  const addresses = incoming.map((row) => ({ group: change.key, id: idOfRow(cache, row) }));
  const origin = bringsNewRows(cache, given, addresses, order?.began) ? { ...given, isOldest: true } : given;
  const ingestion: Ingestion = {
    cache,
    change,
    origin,
    isRead: !!order?.read && !order.pushed,
    mergeRow: rowMerger(cache.options, origin),
    metadata: { set: [], removed: [] },
    outdated: [],
    unchanged: [],
    notes: [],
  };

  const rows = incoming.map((row, index) => ingestRow(ingestion, row, addresses[index]!));
  ingestion.notes.push(() => noteRows(ingestion, addresses));
  const renames =
    change.formerId == null ? [] : ingestRename(ingestion, { ...addresses[0]!, id: idOfRow(cache, rows[0]) });

  const value = isList(change.value) ? rows : (rows[0] ?? []);
  const options = { ...change.options, deep: undefined };
  const ingested = { ...change, value, options, origin, ingestedAt: cache.store.scope.clock };
  const writes = withMetadata(cache, ingestion.metadata, [writeTo(cache, cache.rows, ingested), ...renames]);
  return { writes, notes: ingestion.notes };
}
