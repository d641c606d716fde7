import { type Fields, filterFields, isList, isPlain, mapFields, own, toList } from "../data/fields";
import { equal, merge } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { ActionCommitError, at } from "../diagnostics/errors";
import { type CommitSource, confirmedValue } from "../model/cell";
import { applyChange, type Change } from "../model/change";
import { type RowAddress, rowsIn, rowsNamedBy } from "../model/changed-rows";
import type { Write } from "../model/commit";
import type { RequestOrder } from "../model/ordering";
import { findRow, idKey, type Rows, rowWithId } from "../model/row-index";
import { followRename } from "../optimistic/row-queue";
import { factsAt, forgetReplies, groupOf, parentOf, type ResourceCache, rowAt, subjectOf, writeTo } from "./cache";
import { noteEdit } from "./edits";
import { rewriteLists } from "./lists";
import { type Arrival, type MergedRow, rowMerger } from "./merge";
import { type RowFacts, type RowKey, rowKey } from "./state";
import { warnOfSharedId } from "./warnings";

// Every write to `rows` comes through here, whoever makes it: merge by version and by what is known → commit. The
// journal then applies again what a late reply could not know, through `replayRows`.

/** A change of `rows` that a reply makes. */
export interface RowsChange extends Change {
  arrival?: Arrival;
}

/** Drops what says nothing, so that a row that is simply known has no facts to store or send. */
function tidy(key: RowKey, facts: MergedRow["facts"]): RowFacts | undefined {
  const said = filterFields(facts as Fields, (value) =>
    typeof value === "object" ? Object.keys(value!).length : value,
  );
  return Object.keys(said).length ? { ...said, key } : undefined;
}

interface FactChanges {
  set: RowFacts[];
  removed: RowKey[];
}

function noteFacts(changes: FactChanges, key: RowKey, old: RowFacts | undefined, next: MergedRow["facts"]): void {
  const facts = tidy(key, { ...next, key: undefined, sameAs: undefined, renamed: undefined } as MergedRow["facts"]);
  if (facts && !equal(facts, old)) changes.set.push(facts);
  if (!facts && old) changes.removed.push(key);
}

/** Facts that hide a row or lead to it go before the rows, and the rest after, so no watcher sees a row pass for more. */
function aroundFacts(cache: ResourceCache, { set, removed }: FactChanges, writes: readonly Write[]): Write[] {
  const goesFirst = (facts: RowFacts): boolean => !!facts.partial || facts.sameAs !== undefined;
  const write = (mode: "add" | "remove", value: readonly object[]): Write[] =>
    value.length ? [writeTo(cache, cache.facts, { mode, value, upsert: true })] : [];
  return [
    ...write("add", set.filter(goesFirst)),
    ...writes,
    ...write(
      "add",
      set.filter((facts) => !goesFirst(facts)),
    ),
    ...write(
      "remove",
      removed.map((key) => ({ key })),
    ),
  ];
}

/** Gives a row its new id in every list, and leaves a pointer at the old one. */
function renameEverywhere(cache: ResourceCache, from: RowAddress, id: unknown, facts: FactChanges): Write[] {
  facts.set.push({ key: rowKey(from), sameAs: id, renamed: true });
  const earlier = cache.edits.get(rowKey(from));
  if (earlier) cache.edits.set(rowKey({ ...from, id }), { ...earlier, id });
  noteEdit(cache, from, { at: ++cache.store.scope.clock, renamed: true });
  forgetReplies(cache, [subjectOf(from)]);
  const isFormer = (other: unknown): boolean => idKey(other) === idKey(from.id);
  return rewriteLists(
    cache,
    (entry) => groupOf(cache, entry.parent) === from.group,
    (ids) => ids.map((other) => (isFormer(other) ? id : other)),
  );
}

/** A patch stays one, so that the journal can settle it with other writes field by field. */
function asPatch(incoming: Fields, old: Fields, merged: Fields): Fields {
  const removed = filterFields(old, (_, key) => !Object.hasOwn(merged, key));
  const added = filterFields(merged, (value, key) => !equal(value, own(old, key)));
  return { ...mapFields({ ...incoming, ...removed }, (_, key) => own(merged, key)), ...added };
}

function admitArrival(cache: ResourceCache, change: RowsChange, arrival: Arrival, order?: RequestOrder): Write[] {
  const { key: group, formerId } = change;
  const field = cache.rows.identifier!;
  const mergeRow = rowMerger(cache.options, arrival);
  const facts: FactChanges = { set: [], removed: [] };
  const rows: Fields[] = [];
  const outdated: string[] = [];

  for (const given of toList(change.value) as Rows) {
    const address = { group, id: given[field] };
    const source = formerId == null ? address : { group, id: formerId };
    const edit = cache.edits.get(rowKey(address));
    // Under the id that it has lost since, it would be a second row.
    if (edit?.renamed && order?.read && edit.at > order.began) continue;

    const row = rowAt(cache, source);
    const oldFacts = factsAt(cache, source);
    if (!order?.read) {
      const { parent, createdIn: list } = arrival;
      noteEdit(cache, address, { at: ++cache.store.scope.clock, parent, list, created: list ? true : undefined });
    }
    if (!row && arrival.kind === "patch") {
      rows.push(given);
      continue;
    }
    const incoming =
      row && change.options?.deep && arrival.kind === "patch"
        ? filterFields(merge(row, given, true), (_, key) => key in given)
        : given;
    const merged = mergeRow({ row, facts: row && oldFacts }, incoming);
    if (DEV && row && order?.read) warnOfSharedId(cache, address, arrival, row, merged.row);
    if (DEV && arrival.parent) cache.parents?.set(rowKey(address), arrival.parent);

    rows.push(arrival.kind === "patch" ? asPatch(incoming, row!, merged.row) : merged.row);
    noteFacts(
      facts,
      rowKey(address),
      formerId == null ? oldFacts : factsAt(cache, address),
      withVisit(merged.facts, row && oldFacts, arrival),
    );
    if (merged.outdated || !order?.read) outdated.push(subjectOf(address));
  }

  forgetReplies(cache, outdated);
  const renames =
    formerId == null || !rows[0] ? [] : renameEverywhere(cache, { group, id: formerId }, rows[0][field], facts);
  if (formerId != null) followRename(cache.store, writeTo(cache, cache.rows, change));
  const value = isList(change.value) ? rows : (rows[0] ?? []);
  const options = { ...change.options, deep: undefined };
  return aroundFacts(cache, facts, [writeTo(cache, cache.rows, { ...change, value, options }), ...renames]);
}

/** Adds which `get` has loaded the row, and that its parent has it. */
function withVisit(
  facts: MergedRow["facts"],
  old: RowFacts | undefined,
  { loadedBy, parent }: Arrival,
): MergedRow["facts"] {
  if (!old && !loadedBy) return facts;
  return {
    ...facts,
    loadedBy: [...new Set([...(old?.loadedBy ?? []), ...(loadedBy ? [loadedBy] : [])])],
    goneFrom: old?.goneFrom?.filter((other) => other !== parent),
  };
}

function admitRemoval(cache: ResourceCache, change: Change): Write[] {
  const addresses = rowsNamedBy(cache.rows, change) ?? [];
  forgetReplies(cache, addresses.map(subjectOf));
  const removed = addresses.filter((address) => factsAt(cache, address)).map(rowKey);
  return aroundFacts(cache, { set: [], removed }, [writeTo(cache, cache.rows, change)]);
}

/** A direct write to rows that are kept per parent goes to the parent that its `params` name. */
function intoParent(cache: ResourceCache, change: Change, parent: string | undefined): Change {
  const isOfAllParents =
    !change.options?.params && (change.mode === "reset" || (change.mode === "set" && isPlain(change.value)));
  if (!cache.options.perParent || change.key !== undefined || isOfAllParents) return change;
  return { ...change, key: requireParent(cache, parent, cache.rows.where) };
}

export function requireParent(cache: ResourceCache, parent: string | undefined, where: string): string {
  if (parent !== undefined) return parent;
  const advice = `Name the parent with params: { ${cache.parentParams.join(", ")} }.`;
  throw new ActionCommitError(at(where, `its rows are kept per parent. ${advice}`));
}

/** The rows that a direct patch or add is about, also where it names them by another field. */
function rowsWrittenBy(cache: ResourceCache, change: Change): readonly RowAddress[] {
  const { mode, options, key: group, value } = change;
  const parts = toList(value);
  if ((mode !== "add" && mode !== "patch") || !parts.every(isPlain)) return [];
  const field = cache.rows.identifier!;
  const by = options?.by ?? field;
  const held = rowsIn(confirmedValue(cache.rows), group);
  const rows = by === field || mode === "add" ? parts : held.filter((row) => findRow(parts, by, row[by]) >= 0);
  return rows.map((row) => ({ group, id: row[field] }));
}

function admitDirect(cache: ResourceCache, given: Change): Write[] {
  const parent = parentOf(cache, given.options?.params);
  const change = intoParent(cache, given, parent);
  if (cache.options.matches) {
    for (const address of rowsWrittenBy(cache, change)) {
      noteEdit(cache, address, { at: ++cache.store.scope.clock, parent });
    }
  }
  return [writeTo(cache, cache.rows, change)];
}

export function admitRows(
  cache: ResourceCache,
  change: RowsChange,
  source: CommitSource,
  order?: RequestOrder,
): Write[] {
  if (change.arrival) return admitArrival(cache, change, change.arrival, order);
  if (source === "direct") return admitDirect(cache, change);
  if (source === "reply" && change.mode === "remove") return admitRemoval(cache, change);
  return [writeTo(cache, cache.rows, change)];
}

/** What came later is merged again, so that it takes no field that it never gave, and none of a newer version. */
export function replayRows(cache: ResourceCache, value: unknown, later: RowsChange): unknown {
  const { arrival, key } = later;
  if (!arrival || later.mode === "set") return applyChange(cache.rows, value, later);
  const field = cache.rows.identifier!;
  const held = rowsIn(value, key);
  const mergeRow = rowMerger(cache.options, arrival);
  const rows = (toList(later.value) as Rows).flatMap((incoming) => {
    const row = rowWithId(held, field, incoming[field]);
    if (!row) return later.mode === "add" ? [incoming] : [];
    return [mergeRow({ row, facts: { detail: true } }, incoming).row];
  });
  return applyChange(cache.rows, value, { mode: "add", key, value: rows, upsert: true });
}
