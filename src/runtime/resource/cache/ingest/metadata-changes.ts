import { type Fields, filterFields, isList } from "../../../data/fields";
import { equal } from "../../../data/immutable";
import type { Write } from "../../../model/commit";
import { type ResourceCache, writeTo } from "../cache";
import type { RowMetadata, RowKey } from "../tables/models";

/** What one commit to `rows` changes in what is known about them. */
export interface MetadataChanges {
  set: RowMetadata[];
  removed: RowKey[];
}

function saysSomething(value: unknown): boolean {
  if (isList(value)) return value.length > 0;
  return typeof value === "object" ? Object.keys(value!).length > 0 : !!value;
}

function saysNothing(metadata: Fields): boolean {
  for (const name in metadata) if (saysSomething(metadata[name])) return false;
  return true;
}

/** Notes the metadata of a row that the cache holds. One that is simply known has none to store or send. */
export function noteMetadata(
  changes: MetadataChanges,
  key: RowKey,
  old: RowMetadata | undefined,
  next: Omit<RowMetadata, "key">,
): void {
  if (!old && saysNothing(next)) return;
  const said = filterFields(
    { ...next, key: undefined, sameAs: undefined, renamed: undefined } as Fields,
    saysSomething,
  );
  const metadata = Object.keys(said).length ? { ...said, key } : undefined;
  if (metadata && !equal(metadata, old)) changes.set.push(metadata);
  if (!metadata && old) changes.removed.push(key);
}

/** Facts that hide a row or lead to it go before the rows, and the rest after, so no watcher sees a row pass for more. */
export function withMetadata(
  cache: ResourceCache,
  { set, removed }: MetadataChanges,
  writes: readonly Write[],
): Write[] {
  const goesFirst = (metadata: RowMetadata): boolean => !!metadata.partial || metadata.sameAs !== undefined;
  const write = (mode: "add" | "remove", value: readonly object[]): Write[] =>
    value.length ? [writeTo(cache, cache.metadata, { mode, value, upsert: true })] : [];
  const first = set.filter(goesFirst);
  const last = set.filter((metadata) => !goesFirst(metadata));
  const gone = removed.map((key) => ({ key }));
  return [...write("add", first), ...writes, ...write("add", last), ...write("remove", gone)];
}
