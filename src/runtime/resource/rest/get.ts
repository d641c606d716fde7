import type { ActionPlugin, Exchange, Run } from "../../action/context";
import { type PreparedRequest, prepareRequest } from "../../action/request";
import { send } from "../../action/send";
import { isList, own } from "../../data/fields";
import { stableKey } from "../../data/key";
import { DEV } from "../../diagnostics/environment";
import { ActionApiError, at, isNotFound, ShapeError } from "../../diagnostics/errors";
import type { RowAddress } from "../../model/changed-rows";
import { commit, type Write } from "../../model/commit";
import { knownFields } from "../../model/destination";
import { idKey } from "../../model/row-index";
import { layersOfRow } from "../../optimistic/layer-index";
import { hasQueuedWrites } from "../../optimistic/row-queue";
import {
  allEntries,
  cacheOf,
  metadataAt,
  locateRow,
  parentOf,
  type ResourceCache,
  rowAt,
  subjectOf,
  writeTo,
} from "../cache/cache";
import type { RowsChange } from "../cache/ingest/ingest";
import { markFetched, rowUsage } from "../cache/retention/eviction";
import { type ResourceCall, rewriteLists } from "../cache/lists/lists";
import { idSince, pendingRenameOf, trackRename, wasRenamedSince } from "../cache/identity/identity";
import { type ListEntry, rowKey } from "../cache/tables/models";
import { noteReadContext } from "../cache/merge/version";
import {
  addressOf,
  idsOfWrite,
  rowsOfWrite,
  setCurrentRow,
  storedRow,
  unwrapReply,
  withOrigin,
  writeToRows,
} from "./replies";
import { placeOfId } from "./sent";

/** Tells apart the `get`s of one row that may have different answers. */
function readKey(cache: ResourceCache, { params, query = {} }: Pick<PreparedRequest, "params" | "query">): string {
  return stableKey([parentOf(cache, params), query]);
}

/** A 404 means that the row is gone only where this very read has found it before, and no write is in between. */
function isGone(cache: ResourceCache, { reply }: Run, prepared: PreparedRequest, address: RowAddress): boolean {
  const write = writeTo(cache, cache.rows, { mode: "remove", key: address.group });
  const isBeingWritten = hasQueuedWrites(cache.store, write, address.id) || layersOfRow(cache.rows, address).length > 0;
  const wasWrittenSince = (cache.edits.get(rowKey(address))?.at ?? 0) > reply.began;
  const wasRenamed = metadataAt(cache, addressOf(cache, prepared.params))?.renamed;
  const wasFound = metadataAt(cache, address)?.loadedBy?.includes(readKey(cache, prepared));
  return !!wasFound && !isBeingWritten && !wasWrittenSince && !wasRenamed;
}

/** Takes a row out of its parent's lists, and out of the cache unless another parent lists it. */
function removeGoneRow(cache: ResourceCache, { reply }: Run, parent: string | undefined, address: RowAddress): void {
  const isRow = (id: unknown): boolean => idKey(id) === idKey(address.id);
  const isOfParent = (entry: ListEntry): boolean => parent === undefined || entry.parent === parent;
  const isListedElsewhere =
    !cache.options.perParent &&
    allEntries(cache).some((entry) => !isOfParent(entry) && entry.pages.some(({ ids }) => ids.some(isRow)));
  const metadata = metadataAt(cache, address)!;
  const removal = isListedElsewhere
    ? writeTo(cache, cache.metadata, {
        mode: "patch",
        value: { key: metadata.key, goneFrom: [...(metadata.goneFrom ?? []), parent] },
      })
    : writeTo(cache, cache.rows, {
        mode: "remove",
        key: address.group,
        value: { [cache.rows.identifier!]: address.id },
      });
  const unlisting = rewriteLists(cache, isOfParent, (ids) => ids.filter((id) => !isRow(id)));
  commit(cache.store.scope, [removal, ...unlisting], "reply", { read: true, began: reply.began });
}

/** Sends a request about one row. An API that finds rows by a filter says "not found" with an empty list. */
export async function sendForRow(run: Run, prepared: PreparedRequest): Promise<Exchange> {
  const cache = cacheOf(run.action.store);
  const sentId = own(knownFields(cache.rows, prepared.body), cache.rows.identifier!);
  if (prepared.urlRow?.endsPath) trackRename(cache, run, addressOf(cache, prepared.params), sentId);
  const exchange = await send(run, prepared);
  const data = unwrapReply(cache.options.unwrap?.item, exchange.response.data);
  if (!isList(data) || data.length || placeOfId(run.action) !== "query") return exchange;
  throw new ActionApiError(at(run.action.where, "the reply is an empty list, so there is no such row. Check the id."), {
    status: 404,
  });
}

/** A row that is not found has been renamed by a write that overtook this read, or may be gone. */
async function readRow(run: Run, prepared: PreparedRequest): Promise<Exchange> {
  const cache = cacheOf(run.action.store);
  const sentAt = cache.store.scope.clock;
  try {
    return await sendForRow(run, prepared);
  } catch (error) {
    if (!isNotFound(error)) throw error;
    const requested = addressOf(cache, prepared.params);
    await pendingRenameOf(cache, requested);
    if (run.signal.aborted) throw error;

    if (wasRenamedSince(cache, requested, sentAt)) {
      const params = { ...prepared.params, id: idSince(cache, requested, sentAt) };
      return readRow(run, prepareRequest({ ...run, call: { ...run.call, params } }));
    }
    const address = locateRow(cache, requested);
    if (isGone(cache, run, prepared, address)) removeGoneRow(cache, run, parentOf(cache, prepared.params), address);
    throw error;
  }
}

/** The reply has another id than was asked for: the row was renamed, or the server spells it otherwise. */
function linkIds(
  cache: ResourceCache,
  requested: RowAddress,
  id: unknown,
  { urlRow }: PreparedRequest,
  began: number,
): Write[] {
  if (idKey(requested.id) === idKey(id) || wasRenamedSince(cache, requested, began)) return [];
  markFetched(cache, requested.group, [requested.id]);
  if (!rowAt(cache, requested)) {
    return [
      writeTo(cache, cache.metadata, { mode: "add", value: { key: rowKey(requested), sameAs: id }, upsert: true }),
    ];
  }
  if (!urlRow?.endsPath) return [];
  const value = { [cache.rows.identifier!]: id };
  return [
    writeTo(cache, cache.rows, {
      mode: "patch",
      key: requested.group,
      value,
      formerId: requested.id,
      origin: { kind: "patch" },
    } as RowsChange),
  ];
}

export const getPlugin: ActionPlugin = {
  start(call: ResourceCall, { store }) {
    const cache = cacheOf(store);
    if (!call.background) setCurrentRow(cache, call.params);
    const usage = rowUsage(cache, addressOf(cache, call.params));
    if (DEV) usage.call = { params: { ...call.params }, query: call.query };
    return call;
  },

  send: readRow,

  plan(run, planned, { empty }, prepared) {
    const cache = cacheOf(run.action.store);
    const write = writeToRows(planned);
    if (rowsOfWrite(write).length > 1) {
      const advice = "Check that the API filters by the id in the URL of routes.get.";
      throw new ShapeError(at(run.action.where, `the reply is a list of several rows, expected one.\n${advice}`));
    }
    const requested = addressOf(cache, prepared.params);
    const [id = locateRow(cache, requested).id] = idsOfWrite(write, run.action.where);
    noteReadContext(cache, run.reply);
    run.reply.subject = subjectOf({ ...requested, id });
    markFetched(cache, requested.group, [id]);

    const writes = withOrigin(run, planned, prepared, { kind: "whole", loadedBy: readKey(cache, prepared) });
    return {
      writes: empty ? [] : [...linkIds(cache, requested, id, prepared, run.reply.began), ...writes],
      result() {
        // A list has brought a newer version of some of its fields.
        if (metadataAt(cache, { ...requested, id })?.versions) run.reply.stale = true;
        return storedRow(cache, write, prepared.params);
      },
    };
  },
};
