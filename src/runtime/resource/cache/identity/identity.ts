import type { Run } from "../../../action/context";
import type { Call } from "../../../action/options";
import type { RowAddress } from "../../../model/changed-rows";
import { tick, type Write } from "../../../model/commit";
import { idKey } from "../../../model/row-index";
import { addressOf } from "../../rest/replies";
import {
  metadataAt,
  forgetReplies,
  groupOf,
  locateRow,
  rereadLists,
  type ResourceCache,
  rowAt,
  subjectOf,
} from "../cache";
import type { MetadataChanges } from "../ingest/metadata-changes";
import { rewriteLists } from "../lists/lists";
import { rowKey } from "../tables/models";

/** A row's change of id, kept while a request that began before it is open. */
export interface Rename {
  from: RowAddress;
  to: unknown;
  /** The scope's clock as it was confirmed. */
  at: number;
}

/** A rename that has been sent, and not answered. */
export interface PendingRename {
  from: RowAddress;
  /** It asks for an id that the row had before. */
  goesBack: boolean;
  ended: Promise<unknown>;
}

/** The id that a row has now, given the one that it had at some time of the scope's clock. */
export function idSince({ renames }: ResourceCache, { group, id }: RowAddress, time: number): unknown {
  let current = id;
  for (const { from, to, at } of renames) {
    if (at > time && from.group === group && idKey(from.id) === idKey(current)) current = to;
  }
  return current;
}

export function wasRenamedSince({ renames }: ResourceCache, address: RowAddress, time: number): boolean {
  return renames.some(({ from, at }) => at > time && rowKey(from) === rowKey(address));
}

/** Gives a row its new id in every list, and leaves a pointer at the old one. */
export function renameEverywhere(
  cache: ResourceCache,
  from: RowAddress,
  to: unknown,
  metadata: MetadataChanges,
): Write[] {
  const { scope, open } = cache.store;
  const oldestRequest = Math.min(...[...open].map(({ began }) => began));
  cache.renames = [...cache.renames.filter(({ at }) => at > oldestRequest), { from, to, at: tick(scope) }];

  const edit = cache.edits.get(rowKey(from));
  if (edit) cache.edits.set(rowKey({ ...from, id: to }), { ...edit, id: to });
  const firstSeen = cache.firstSeen.get(rowKey(from));
  if (firstSeen) cache.firstSeen.set(rowKey({ ...from, id: to }), firstSeen);
  for (const { matched } of cache.lists.values()) {
    if (matched?.has(idKey(from.id))) matched.add(idKey(to));
  }
  metadata.set.push({ key: rowKey(from), sameAs: to, renamed: true });
  forgetReplies(cache, [subjectOf(from)]);
  return rewriteLists(
    cache,
    (entry) => groupOf(cache, entry.parent) === from.group,
    (ids) => ids.map((id) => (idKey(id) === idKey(from.id) ? to : id)),
  );
}

/**
 * A list that is read during a rename may have the new id already. It shows the row under its old one until the reply,
 * so that the row is there once, and further writes to it wait their turn.
 */
export function trackRename(cache: ResourceCache, run: Run, from: RowAddress, to: unknown): void {
  const target = { ...from, id: to };
  const key = rowKey(target);
  if (to == null || key === rowKey(from) || rowAt(cache, target) || cache.pendingRenames.has(key)) return;
  const goesBack = rowKey(locateRow(cache, target)) === rowKey(from);
  cache.pendingRenames.set(key, { from, goesBack, ended: new Promise((resolve) => run.onEnd.push(resolve)) });
  run.onEnd.push(() => {
    cache.pendingRenames.delete(key);
    rereadLists(cache);
  });
}

/** The id under which a row is shown while its rename to this address is on its way. */
export function idBeforeRename({ pendingRenames }: ResourceCache, address: RowAddress): unknown {
  return pendingRenames.size ? pendingRenames.get(rowKey(address))?.from.id : undefined;
}

/** Resolves when the rename of this row that is on its way has ended. */
export function pendingRenameOf({ pendingRenames }: ResourceCache, address: RowAddress): Promise<unknown> | undefined {
  return [...pendingRenames.values()].find(({ from }) => rowKey(from) === rowKey(address))?.ended;
}

/** A write to a renamed row's old id goes to the new one while a component still shows the row under the old. */
export function followHeldRename(cache: ResourceCache, call: Call): Call {
  const address = addressOf(cache, call.params);
  const isShown = cache.heldRows.get(rowKey(address))?.holders;
  if (!isShown || !metadataAt(cache, address)?.renamed) return call;
  return { ...call, params: { ...call.params, id: locateRow(cache, address).id } };
}
