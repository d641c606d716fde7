import { type Fields, filterFields, isList } from "../../../data/fields";
import { equal } from "../../../data/immutable";
import type { Write } from "../../../model/commit";
import type { Metadata } from "../merge/metadata";
import type { RowKey, RowMetadata } from "../tables/models";
import { removeKeys, type Tables, writeTo } from "../tables/tables";

/** What one commit to `rows` changes in what is known about them. */
export interface MetadataChanges {
  set: RowMetadata[];
  removed: RowKey[];
}

function saysSomething(value: unknown): boolean {
  if (isList(value)) return value.length > 0;
  return typeof value === "object" ? Object.keys(value!).length > 0 : !!value;
}

function saysNothing(metadata: Metadata): boolean {
  for (const name in metadata) if (saysSomething(metadata[name as keyof Metadata])) return false;
  return true;
}

/** Notes the metadata of a row that the cache holds. One that is simply known has none to store or send. */
export function noteMetadata(
  changes: MetadataChanges,
  key: RowKey,
  old: RowMetadata | undefined,
  next: Metadata,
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

/** Metadata that hides a row or leads to it goes before the rows, so that no watcher takes a light row for a whole one. */
export function withMetadata(tables: Tables, { set, removed }: MetadataChanges, writes: readonly Write[]): Write[] {
  const goesFirst = (metadata: RowMetadata): boolean => !!metadata.partial || metadata.sameAs !== undefined;
  const add = (value: readonly RowMetadata[]): Write[] =>
    value.length ? [writeTo(tables, tables.metadata, { mode: "add", value, upsert: true })] : [];
  const first = set.filter(goesFirst);
  const last = set.filter((metadata) => !goesFirst(metadata));
  return [...add(first), ...writes, ...add(last), ...removeKeys(tables, tables.metadata, removed)];
}
