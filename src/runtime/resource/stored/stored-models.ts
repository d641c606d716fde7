import { defined, type Fields, isList, mapFields } from "../../data/fields";
import { type Cell, confirmedValue } from "../../model/cell";
import { applyChange } from "../../model/change";
import { type RowAddress, rowsIn } from "../../model/changed-rows";
import { type Rows, rowWithId } from "../../model/row-index";
import { checkOutput } from "../../shape/output";
import { type ListEntry, type RowKey, rowKey, type RowMetadata } from "../cache/tables/models";
import { groupOf, idOfRow, metadataAt, rowAt, type Tables } from "../cache/tables/tables";

// A resource's models as a storage has them.

/**
 * The key of a stored list that no query asks for. It has the rows that were used by themselves, least recently used
 * first, and those that were deleted. So each row that the server has given is in some stored list, and an id without
 * its row tells other tabs of a delete.
 */
const SINGLE_ROWS = "$single";

export interface SingleRow extends RowAddress {
  isDeleted?: boolean;
}

/** The keys of the rows that these lists have. */
export function keysIn(tables: Tables, entries: Iterable<ListEntry>): Set<RowKey> {
  const keys = new Set<RowKey>();
  for (const { parent, pages } of entries) {
    const group = groupOf(tables, parent);
    for (const { ids } of pages) for (const id of ids) keys.add(rowKey({ group, id }));
  }
  return keys;
}

export function isOfSingleRows({ key }: ListEntry): boolean {
  return key.startsWith(SINGLE_ROWS);
}

/** An earlier version of the app may have had another `listMeta`. Its list still opens, without what does not fit. */
export function withFittingMeta({ options: { listMeta } }: Tables, entry: ListEntry): ListEntry {
  if (entry.meta === undefined) return entry;
  try {
    return defined({ ...entry, meta: listMeta && checkOutput(listMeta, entry.meta) });
  } catch {
    return defined({ ...entry, meta: undefined });
  }
}

/** One entry for each parent whose rows are kept apart. */
export function entriesOfSingleRows(addresses: readonly RowAddress[]): ListEntry[] {
  const byGroup = new Map<string | undefined, unknown[]>();
  for (const { group, id } of addresses) {
    if (!byGroup.has(group)) byGroup.set(group, []);
    byGroup.get(group)!.push(id);
  }
  return [...byGroup].map(([parent, ids]) =>
    defined({ key: SINGLE_ROWS + (parent ?? ""), parent, pages: [{ ids, size: ids.length }] }),
  );
}

/** A row with all that is stored about it. A pointer to a renamed row has metadata alone. */
export interface StoredRow {
  address: RowAddress;
  row?: Fields;
  metadata?: RowMetadata;
}

export function readRow(tables: Tables, address: RowAddress): StoredRow {
  return { address, row: rowAt(tables, address), metadata: metadataAt(tables, address) };
}

/** The values of `rows` and `$facts`. */
export interface RowModels {
  rows: unknown;
  $facts: readonly RowMetadata[];
}

export function rowModelsOf({ rows, metadata }: Tables): RowModels {
  return { rows: confirmedValue(rows), $facts: confirmedValue(metadata) as RowMetadata[] };
}

export function findRowIn({ rows: cell }: Tables, { rows, $facts }: RowModels, address: RowAddress): StoredRow {
  return {
    address,
    row: rowWithId(rowsIn(rows, address.group), cell.identifier!, address.id),
    metadata: rowWithId($facts as unknown as Rows, "key", rowKey(address)) as RowMetadata | undefined,
  };
}

/** The models without these rows. */
export function withoutRows(tables: Tables, { rows, $facts }: RowModels, keys: ReadonlySet<RowKey>): RowModels {
  if (!keys.size) return { rows, $facts };
  const filter = (list: Rows, group?: string): Rows =>
    list.filter((row) => !keys.has(rowKey({ group, id: idOfRow(tables, row) })));
  return {
    rows: isList(rows) ? filter(rows as Rows) : mapFields(rows as Record<string, Rows>, filter),
    $facts: $facts.filter(({ key }) => !keys.has(key)),
  };
}

/** The models with these rows, in place of their namesakes or at the end. */
export function withRows(tables: Tables, models: RowModels, added: readonly StoredRow[]): RowModels {
  if (!added.length) return models;
  const upsert = (cell: Cell, value: unknown, rows: readonly unknown[], key?: string): unknown =>
    applyChange(cell, value, { mode: "add", key, value: rows, upsert: true });

  const byGroup = new Map<string | undefined, Fields[]>();
  for (const { address, row } of added) {
    if (!byGroup.has(address.group)) byGroup.set(address.group, []);
    if (row) byGroup.get(address.group)!.push(row);
  }
  const plain = new Set(added.filter(({ metadata }) => !metadata).map(({ address }) => rowKey(address)));
  const others = models.$facts.filter(({ key }) => !plain.has(key));
  return {
    rows: [...byGroup].reduce((value, [group, rows]) => upsert(tables.rows, value, rows, group), models.rows),
    $facts: upsert(
      tables.metadata,
      others,
      added.flatMap(({ metadata }) => metadata ?? []),
    ) as RowMetadata[],
  };
}
