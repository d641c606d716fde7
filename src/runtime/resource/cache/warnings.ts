import { type Fields, isPlain, own } from "../../data/fields";
import { equal } from "../../data/immutable";
import { at } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import type { RowAddress } from "../../model/changed-rows";
import { describe } from "../../shape/describe";
import { objectOf } from "../../shape/members";
import { knownKeys } from "../../shape/schema";
import type { ResourceCache } from "./cache";
import type { Origin } from "./merge/merge";
import { rowKey } from "./tables/models";
import { isComparable } from "./merge/version";

// In development alone.

/** Notes the fields of a reply's rows that the shape lacks, and that `replace` therefore cannot send back. */
export function noteStrayFields({ options, strayFields }: ResourceCache, rows: readonly unknown[]): void {
  const object = objectOf(options.shape);
  if (object.def.catchall) return;
  const known = new Set([...knownKeys(object), ...(options.listShape ? knownKeys(objectOf(options.listShape)) : [])]);
  for (const row of rows.filter(isPlain)) {
    for (const key in row) {
      if (!known.has(key)) strayFields.add(key);
    }
  }
}

export function warnOfStrayFields({ store, strayFields }: ResourceCache): void {
  if (!strayFields.size) return;
  const problem = `replies had ${[...strayFields].join(", ")}, which the shape lacks, so this PUT may erase them.`;
  log(store.scope, "warn", at(`${store.name}.replace`, `${problem} Add them to the shape, or use update.`));
}

/** Warns once, when two parents have brought different rows under one id. */
export function warnOfSharedId(
  cache: ResourceCache,
  address: RowAddress,
  { parent }: Origin,
  old: Fields,
  row: Fields,
): void {
  const earlier = cache.parents?.get(rowKey(address));
  if (!earlier || !parent || earlier === parent || equal(old, row)) return;
  cache.parents = undefined;
  const problem = `the parents ${earlier} and ${parent} have different rows with the id ${describe(address.id)}, and one has replaced the other.`;
  log(
    cache.store.scope,
    "warn",
    at(cache.store.name, `${problem} If ids are unique only within a parent, set perParent: true.`),
  );
}

export function warnOfUselessVersion({ options, store }: ResourceCache, row: Fields | undefined): void {
  const version = own(row, options.version ?? "");
  if (isComparable(version)) return;
  const problem = `version names "${options.version}", which is ${describe(version)}, so replies are ordered by their requests alone.`;
  log(store.scope, "warn", at(store.name, `${problem} Name a number or an instant.`));
}
