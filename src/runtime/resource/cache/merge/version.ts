import type { Reply } from "../../../action/context";
import { equal } from "../../../data/immutable";
import type { RowAddress } from "../../../model/changed-rows";
import { readDate } from "../../../shape/date";
import { type ResourceCache, rowGroups } from "../cache";
import type { CachedRow } from "./merge";
import { rowKey } from "../tables/models";

/** A version as two numbers to compare. The second is the part of a millisecond, which a `Date` drops. */
function rank(version: unknown): [number | bigint, number] {
  if (typeof version === "bigint") return [version, 0];
  if (typeof version !== "string") return [version == null ? NaN : Number(version), 0];
  if (/^\d+$/.test(version)) return [BigInt(version), 0];
  if (version.endsWith(" GMT")) return [Date.parse(version), 0];
  return [Number(readDate(version)), Number(`0.${/:\d\d\.\d{3}(\d+)/.exec(version)?.[1] ?? 0}`)];
}

/** Below 0 when `a` is the older. 0 for a tie, and where one is missing: then the order of requests decides. */
export function compareVersions(a: unknown, b: unknown): number {
  const [first, firstFraction] = rank(a);
  const [second, secondFraction] = rank(b);
  if (first < second) return -1;
  if (first > second) return 1;
  return Number.isNaN(first) || Number.isNaN(second) ? 0 : firstFraction - secondFraction;
}

export function isComparable(version: unknown): boolean {
  return version == null || !Number.isNaN(rank(version)[0]);
}

/** Call it as a read's reply comes. Another tenant's row with the same id may well have a lower version. */
export function noteReadContext(cache: ResourceCache, { variant }: Reply): void {
  const context = { invalidations: cache.store.scope.invalidations, variant };
  if (!cache.options.version || equal(context, cache.readContext)) return;
  cache.readContext = context;
  for (const [group, rows] of rowGroups(cache)) {
    for (const row of rows) cache.incomparable.add(rowKey({ group, id: row[cache.rows.identifier!] }));
  }
}

/** What the cache holds of a row, less the versions that the next origin must not be compared with. */
export function takeComparable(
  { incomparable, options }: ResourceCache,
  address: RowAddress,
  held: CachedRow,
): CachedRow {
  if (!incomparable.size || !incomparable.has(rowKey(address))) return held;
  incomparable.delete(rowKey(address));
  return held.row
    ? { row: { ...held.row, [options.version!]: undefined }, metadata: { ...held.metadata, versions: undefined } }
    : held;
}
