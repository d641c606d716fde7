import { readDate } from "../../../shape/date";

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
