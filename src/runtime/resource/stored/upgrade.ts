import type { ZodType } from "zod";
import { defined, type Fields, isList, isPlain, own } from "../../data/fields";
import { equal, merge } from "../../data/immutable";
import { type Cell, type CellRules, confirmedValue } from "../../model/cell";
import { applyChange, rowsAt } from "../../model/change";
import type { RowAddress } from "../../model/changed-rows";
import type { Rows } from "../../model/row-index";
import { objectOfRow } from "../../shape/members";
import { hasDefault, zero } from "../../shape/zero";
import { allEntries, metadataAt, groupOf, parentOf, type ResourceCache, rowGroups } from "../cache/cache";
import { type ListEntry, type Page, type RowMetadata, rowKey, type RowKey } from "../cache/tables/models";

// What `persist` needs to know of a resource.

interface OldPage {
  size?: number;
  next?: string | number;
}

/** Format 1 kept each page under a key like `0[{},{}]`: its index, then the parameters and the query as JSON. */
function upgradeLists(
  cache: ResourceCache,
  ids: Record<string, Rows>,
  records: Record<string, OldPage[]>,
): ListEntry[] {
  const firstPages = Object.keys({ ...ids, ...records }).filter((key) => key.startsWith("0["));
  return firstPages.map((firstPage) => {
    const key = firstPage.slice(1);
    const pages: Page[] = [];
    do {
      const pageIds = rowsAt(ids, pages.length + key).map(({ id }) => id);
      pages.push({ ids: pageIds, size: 0, ...own(records, pages.length + key)?.[0] });
    } while (pages.at(-1)!.next !== undefined && own(records, pages.length + key)?.length);
    const [params] = JSON.parse(key) as [Fields];
    return defined({ key, parent: parentOf(cache, params), pages });
  });
}

/** Format 1 did not say which fields a reply had given. One that is absent or holds its default may not have been. */
function guessMetadata({ options, rows: { identifier } }: ResourceCache, rows: Rows): RowMetadata[] {
  return rows.flatMap((row) => {
    const fields = Object.entries<ZodType>(objectOfRow(options.shape, row).shape);
    const unsure = fields.filter(
      ([key, field]) => row[key] === undefined || (hasDefault(field) && equal(row[key], zero(field))),
    );
    return unsure.length ? [{ key: rowKey({ id: row[identifier!] }), unknown: unsure.map(([key]) => key) }] : [];
  });
}

/** Turns the models of format 1 into those of format 2. */
export function upgradeStored(cache: ResourceCache, stored: Fields): Fields {
  const { $ids, $pages, $asked, ...models } = stored;
  if (isPlain($ids)) {
    models.$lists = upgradeLists(cache, $ids as Record<string, Rows>, ($pages ?? {}) as Record<string, OldPage[]>);
  }
  if ($asked) models.$current = $asked;
  if (isList(models.rows)) models.$facts = guessMetadata(cache, models.rows.filter(isPlain));
  return models;
}

/** The rows that replies have brought to this page, by parent. */
function repliedRows(cache: ResourceCache): [group: string | undefined, rows: Rows][] {
  const listed = new Set(
    allEntries(cache).flatMap(({ parent, pages }) =>
      pages.flatMap(({ ids }) => ids.map((id) => rowKey({ group: groupOf(cache, parent), id }))),
    ),
  );
  return rowGroups(cache).map(([group, rows]) => {
    const isReplied = (address: RowAddress): boolean =>
      listed.has(rowKey(address)) || !!metadataAt(cache, address)?.detail;
    return [group, rows.filter((row) => isReplied({ group, id: row[cache.rows.identifier!] }))];
  });
}

function upsert(cell: Cell, stored: unknown, rows: readonly unknown[], key?: string): unknown {
  return applyChange(cell, stored, { mode: "add", key, value: rows, upsert: true });
}

/** What the server has said to this page is newer than what an earlier visit stored. */
export function restoreRules(
  cache: ResourceCache,
): Record<"rows" | "metadata" | "entries" | "current", CellRules["restore"]> {
  return {
    rows: (stored, first) =>
      first
        ? repliedRows(cache).reduce((value, [group, rows]) => upsert(cache.rows, value, rows, group), stored)
        : stored,
    metadata(stored, first) {
      if (!first) return stored;
      const field = cache.rows.identifier!;
      const replied = new Set(
        repliedRows(cache).flatMap(([group, rows]) => rows.map((row) => rowKey({ group, id: row[field] }))),
      );
      const kept = (stored as Rows).filter(({ key }) => !replied.has(key as RowKey));
      return upsert(
        cache.metadata,
        kept.length === (stored as Rows).length ? stored : kept,
        confirmedValue(cache.metadata) as Rows,
      );
    },
    entries: (stored, first) =>
      upsert(
        cache.entries,
        stored,
        allEntries(cache).filter(({ key }) => first || cache.lists.get(key)?.began.length),
      ),
    // Another tab's current list and row are not this one's.
    current: (stored) => merge(stored as Fields, confirmedValue(cache.current) as Fields),
  };
}
