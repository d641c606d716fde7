import type { ActionPlugin, Exchange, Run } from "../../action/context";
import { type PreparedRequest, prepareRequest } from "../../action/request";
import { send } from "../../action/send";
import { isList } from "../../data/fields";
import { stableKey } from "../../data/key";
import { DEV } from "../../diagnostics/environment";
import { ActionApiError, at, isNotFound, ShapeError } from "../../diagnostics/errors";
import type { RowAddress } from "../../model/changed-rows";
import { commit, type Write } from "../../model/commit";
import { fieldsOfId, isSameId } from "../../model/identifier";
import { layersOfRow } from "../../optimistic/layer-index";
import { hasQueuedWrites } from "../../optimistic/row-queue";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { subjectOf } from "../cache/freshness";
import type { RowsChange } from "../cache/ingest/ingest";
import { type ListEntry, rowKey } from "../cache/tables/models";
import {
  addressOf,
  allEntries,
  metadataAt,
  paramsOfRow,
  parentOf,
  rewriteEntries,
  rowAt,
  writeTo,
} from "../cache/tables/tables";
import type { ResourceCall } from "./call";
import { idsOfWrite, rowsOfWrite, setCurrentRow, storedRow, unwrapReply, withOrigin, writeToRows } from "./replies";
import { filtersById, sentIdOf } from "./sent";

/** Tells apart the `get`s of one row that may have different answers. */
function readKey(cache: ResourceCache, { params, query = {} }: Pick<PreparedRequest, "params" | "query">): string {
  return stableKey([parentOf(cache, params), query]);
}

/** A 404 means that the row is gone only where this very read has found it before, and no write is in between. */
function isGone(cache: ResourceCache, { reply }: Run, prepared: PreparedRequest, address: RowAddress): boolean {
  const write = writeTo(cache, cache.rows, { mode: "remove", key: address.group });
  const isBeingWritten = hasQueuedWrites(cache.store, write, address.id) || layersOfRow(cache.rows, address).length > 0;
  const wasWrittenSince = cache.writes.wasWrittenSince(address, reply.began);
  const wasRenamed = metadataAt(cache, addressOf(cache, prepared.params))?.renamed;
  const wasFound = metadataAt(cache, address)?.loadedBy?.includes(readKey(cache, prepared));
  return !!wasFound && !isBeingWritten && !wasWrittenSince && !wasRenamed;
}

/** Takes a row out of its parent's lists, and out of the cache unless another parent lists it. */
function removeGoneRow(cache: ResourceCache, { reply }: Run, parent: string | undefined, address: RowAddress): void {
  const isRow = (id: unknown): boolean => isSameId(id, address.id);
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
        value: fieldsOfId(cache.rows.identifier!, address.id),
      });
  const unlisting = rewriteEntries(cache, isOfParent, (ids) => ids.filter((id) => !isRow(id)));
  commit(cache.store.scope, [removal, ...unlisting], "reply", { read: true, began: reply.began });
}

/** Tells the cache of a write whose body gives its row another id. */
function trackRename(cache: ResourceCache, run: Run, prepared: PreparedRequest): void {
  const end = cache.identity.beginRename(addressOf(cache, prepared.params), sentIdOf(cache, prepared));
  if (!end) return;
  run.onEnd.push(() => {
    end();
    cache.lists.reread();
  });
}

/** Sends a request about one row. An API that finds rows by a filter says "not found" with an empty list. */
export async function sendForRow(run: Run, prepared: PreparedRequest): Promise<Exchange> {
  const cache = cacheOf(run.action.store);
  if (prepared.urlRow?.endsPath) trackRename(cache, run, prepared);
  const exchange = await send(run, prepared);
  const data = unwrapReply(cache.options.unwrap?.item, exchange.response.data);
  if (!isList(data) || data.length || !filtersById(run.action)) return exchange;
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
    await cache.identity.whenRenamed(requested);
    if (run.signal.aborted) throw error;

    if (cache.identity.wasRenamedSince(requested, sentAt)) {
      const params = paramsOfRow(cache, prepared.params, cache.identity.idSince(requested, sentAt));
      return readRow(run, prepareRequest({ ...run, call: { ...run.call, params } }));
    }
    const address = cache.identity.locate(requested);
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
  if (isSameId(requested.id, id) || cache.identity.wasRenamedSince(requested, began)) return [];
  cache.retention.markEvictable(requested.group, [requested.id]);
  if (!rowAt(cache, requested)) {
    return [
      writeTo(cache, cache.metadata, { mode: "add", value: { key: rowKey(requested), sameAs: id }, upsert: true }),
    ];
  }
  if (!urlRow?.endsPath) return [];
  const value = fieldsOfId(cache.rows.identifier!, id);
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
    const described = DEV ? { params: { ...call.params }, query: call.query } : undefined;
    cache.retention.useRow(addressOf(cache, call.params), described);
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
    const [id = cache.identity.locate(requested).id] = idsOfWrite(write, run.action.where);
    cache.freshness.noteReadContext(run.reply);
    run.reply.subject = subjectOf(rowKey({ ...requested, id }));
    cache.retention.markEvictable(requested.group, [id]);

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
