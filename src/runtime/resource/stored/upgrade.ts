import type { ZodType } from "zod";
import { defined, type Fields, isList, isPlain, own } from "../../data/fields";
import { equal } from "../../data/immutable";
import { rowsAt } from "../../model/change";
import { idOf } from "../../model/identifier";
import type { Rows } from "../../model/row-index";
import { objectOfRow } from "../../shape/members";
import { hasDefault, zero } from "../../shape/zero";
import type { ResourceCache } from "../cache/cache";
import { type ListEntry, type Page, rowKey, type RowMetadata } from "../cache/tables/models";
import { parentOf } from "../cache/tables/tables";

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
    return unsure.length ? [{ key: rowKey({ id: idOf(row, identifier) }), unknown: unsure.map(([key]) => key) }] : [];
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
