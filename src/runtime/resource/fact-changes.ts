import { type Fields, filterFields, isList } from "../data/fields";
import { equal } from "../data/immutable";
import type { Write } from "../model/commit";
import { type ResourceCache, writeTo } from "./cache";
import type { RowFacts, RowKey } from "./state";

/** What one commit to `rows` changes in what is known about them. */
export interface FactChanges {
  set: RowFacts[];
  removed: RowKey[];
}

function saysSomething(value: unknown): boolean {
  if (isList(value)) return value.length > 0;
  return typeof value === "object" ? Object.keys(value!).length > 0 : !!value;
}

function saysNothing(facts: Fields): boolean {
  for (const name in facts) if (saysSomething(facts[name])) return false;
  return true;
}

/** Notes the facts of a row that the cache holds. One that is simply known has none to store or send. */
export function noteFacts(
  changes: FactChanges,
  key: RowKey,
  old: RowFacts | undefined,
  next: Omit<RowFacts, "key">,
): void {
  if (!old && saysNothing(next)) return;
  const said = filterFields(
    { ...next, key: undefined, sameAs: undefined, renamed: undefined } as Fields,
    saysSomething,
  );
  const facts = Object.keys(said).length ? { ...said, key } : undefined;
  if (facts && !equal(facts, old)) changes.set.push(facts);
  if (!facts && old) changes.removed.push(key);
}

/** Facts that hide a row or lead to it go before the rows, and the rest after, so no watcher sees a row pass for more. */
export function withFacts(cache: ResourceCache, { set, removed }: FactChanges, writes: readonly Write[]): Write[] {
  const goesFirst = (facts: RowFacts): boolean => !!facts.partial || facts.sameAs !== undefined;
  const write = (mode: "add" | "remove", value: readonly object[]): Write[] =>
    value.length ? [writeTo(cache, cache.facts, { mode, value, upsert: true })] : [];
  const first = set.filter(goesFirst);
  const last = set.filter((facts) => !goesFirst(facts));
  const gone = removed.map((key) => ({ key }));
  return [...write("add", first), ...writes, ...write("add", last), ...write("remove", gone)];
}
