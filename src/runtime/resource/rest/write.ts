import type { ZodType } from "zod";
import type { ActionPlugin, ActionStore, PlannedWrite, RowKnowledge, Run, Subscriber } from "../../action/context";
import { invoke } from "../../action/invoke";
import { type PreparedRequest, resolveOption } from "../../action/request";
import { type Fields, filterFields, isPlain, own, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { paramsIn } from "../../http/url";
import type { RowAddress } from "../../model/changed-rows";
import { knownFields } from "../../model/destination";
import { idKey } from "../../model/identifier";
import { rowsOfLayer } from "../../optimistic/layer-index";
import type { Layer } from "../../optimistic/layers";
import { sourceOf } from "../../query/freshness";
import { refetchQueries } from "../../query/invalidation";
import { objectOfReply } from "../../shape/members";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { subjectOf } from "../cache/freshness";
import { branchOf, covers, fieldsOfReply, type FieldTree } from "../cache/merge/field-tree";
import { rowKey } from "../cache/tables/models";
import { addressOf, idOfRow, metadataAt, paramsOfRow, parentOf, rowAt, tracked } from "../cache/tables/tables";
import { idParamsOf } from "../options/options";
import type { ResourceCall } from "./call";
import { mayErase } from "./dropped-fields";
import { envelopeOf, withBody, wrapped } from "./envelope";
import { sendFollowUp, splitBody } from "./follow-up";
import { sendForRow } from "./get";
import { onLoadedRow } from "./loaded-row";
import { rowsOfWrite, shapeForLists, storedRow, withOrigin, writeToRows } from "./replies";

/** A row's actions name it by its parameters, wherever the URL has those, and however the server spells it. */
function nameUrlRow(cache: ResourceCache, prepared: PreparedRequest): PreparedRequest {
  const requested = addressOf(cache, prepared.params);
  if (requested.id == null) return prepared;
  const metadata = rowAt(cache, requested) ? undefined : metadataAt(cache, requested);
  const id = (metadata?.renamed ? undefined : metadata?.sameAs) ?? requested.id;
  // A name like "me" may stand for another row next time, which is no rename.
  const isOwnId = String(idKey(id)).toLowerCase() === String(idKey(requested.id)).toLowerCase();
  const names = toList(idParamsOf(cache.rows.identifier));
  const { param = "", endsPath = false } = prepared.urlRow ?? {};
  return { ...prepared, urlRow: { param: names.at(-1)!, id, endsPath: endsPath && names.includes(param) && isOwnId } };
}

/** Lets lists follow an optimistic write. */
export function noteLayers(run: Run, layers: readonly Layer[], params: Fields): void {
  const cache = cacheOf(run.action.store);
  const { createdIn } = run.call as ResourceCall;
  const parent = parentOf(cache, params);
  for (const layer of layers.filter(({ cell }) => cell === cache.rows)) {
    layer.parent = parent;
    for (const row of rowsOfLayer(layer) ?? []) cache.writes.note(row, { at: 0, parent, createdIn });
  }
}

/** The same for a write that is on its way, whose row the server may already have. */
export function noteOptimistic(run: Run, layers: readonly Layer[], { params }: PreparedRequest): void {
  const cache = cacheOf(run.action.store);
  const layer = layers.find(({ cell }) => cell === cache.rows);
  if (layer) cache.echoes.expect(run, layer);
  noteLayers(run, layers, params);
}

/** The fields that a write's reply has, at any depth, beside those of its member of the shape. */
function readFields({ options }: ResourceCache, data: Fields): { given: FieldTree; declared: Record<string, ZodType> } {
  const member = objectOfReply(options.shape, data);
  return { given: branchOf(fieldsOfReply(options.shape, [data]), options.shape, member), declared: member.shape };
}

/** A reply may be as light as a list's row. Only a value that was sent is taken whole, whatever it lacks. */
function unsentFields(cache: ResourceCache, write: PlannedWrite | undefined, body: unknown): FieldTree | undefined {
  if (!isPlain(write?.data) || !isPlain(body)) return;
  const { given } = readFields(cache, write.data);
  return filterFields(given, (node, key) => node !== true && own(body, key) === undefined);
}

/** True when a write's reply has every field of the row, but for optional ones that the row is known to lack. */
function isWholeRow(cache: ResourceCache, write: PlannedWrite, address: RowAddress): boolean {
  if (!isPlain(write.data)) return false;
  const { given, declared } = readFields(cache, write.data);
  const row = rowAt(cache, address);
  const { unknown = [] } = metadataAt(cache, address) ?? {};
  return Object.entries(declared).every(([key, field]) => {
    const node = own(given, key);
    if (covers(node, field)) return true;
    if (!row) return !!node;
    if (unknown.includes(key)) return false;
    const [replied] = rowsOfWrite(write);
    return node ? equal(row[key], replied![key]) : row[key] === undefined;
  });
}

/** Makes a `get` of the row fresh, as if it had just been answered. */
function rememberAsRead(cache: ResourceCache, { call, reply }: Run, params: Fields, address: RowAddress): void {
  const { store } = cache;
  const get = store.actions.get;
  const row = rowAt(cache, address);
  if (!get || !row || reply.stale || metadataAt(cache, address)?.versions) return;
  const { url, template, staleTime } = get.definition.options;
  const names = paramsIn({ url: resolveOption<string>(store, url)!, template }).map(({ name }) => name);
  const read = {
    params: paramsOfRow(
      cache,
      filterFields(params, (_, name) => names.includes(name)),
      address.id,
    ),
    headers: call.headers,
  };
  store.replies.set(store.replies.keyOf(get, read), {
    action: get.key,
    subject: subjectOf(rowKey(address)),
    result: row,
    began: store.scope.clock,
    time: Date.now(),
    staleTime,
    source: sourceOf(get),
    variant: reply.variant,
    targets: [["rows", address.group]],
    holders: 0,
  });
}

/** Only the server knows what became of a field that was sent and not taken in, so the rows on screen ask again. */
function reloadIfUnanswered(cache: ResourceCache, run: Run, write: PlannedWrite | undefined, body: unknown): void {
  const { get } = cache.store.actions;
  const [row] = rowsOfWrite(write);
  const isAnswered = Object.keys(knownFields(cache.rows, body)).every((key) => row && Object.hasOwn(row, key));
  if (!get || !row || isAnswered) return;
  for (const { run: read } of get.subscribers) read.reply.stale = true;
  run.onEnd.push(() => refetchQueries(get));
}

export const planEdit: NonNullable<ActionPlugin["plan"]> = (run, planned, _, prepared) => {
  const cache = cacheOf(run.action.store);
  const write = writeToRows(planned);
  const [row] = rowsOfWrite(write);
  const address = { group: write?.change.key, id: idOfRow(cache, row) };
  const isPatch = write?.change.mode === "patch";
  const formerId = write?.change.formerId;
  const heldAt = formerId == null ? address : { ...address, id: formerId };
  const isWhole = isPatch && isWholeRow(cache, write, heldAt);

  // A row that no query has loaded is kept too, when the reply has all of it. An old reply may be of a deleted row.
  const isNew = isWhole && !run.reply.stale && !rowAt(cache, heldAt);
  const writes = planned.map((other) =>
    isNew && other === write
      ? { ...other, change: { ...other.change, mode: "add" as const, formerId: undefined } }
      : other,
  );
  if (isNew) cache.retention.markEvictable(address.group, [address.id]);
  if (isNew) cache.retention.useRow(address);
  if (isPatch && !isWhole) reloadIfUnanswered(cache, run, write, prepared.body);
  return {
    writes: withOrigin(run, writes, prepared, { unsent: unsentFields(cache, write, prepared.body) }),
    result() {
      if (isWhole) rememberAsRead(cache, run, prepared.params, address);
      return storedRow(cache, write, prepared.params);
    },
  };
};

function describeRow(store: ActionStore, params: Fields): RowKnowledge {
  const cache = cacheOf(store);
  const { get } = store.actions;
  const address = cache.identity.locate(addressOf(cache, params), tracked);
  const isOfRow = ({ call }: Subscriber): boolean =>
    rowKey(cache.identity.locate(addressOf(cache, call.params))) === rowKey(address);
  const read: ResourceCall = { params, background: true };
  return {
    row: rowAt(cache, address, tracked),
    // Without a `get`, a list says all there is to know.
    unknown: (get && metadataAt(cache, address, tracked)?.unknown) ?? [],
    namesOtherParent: (other) => addressOf(cache, other).group !== address.group,
    isLoading: () => [...(get?.subscribers ?? [])].some(isOfRow),
    load: get && (() => invoke(get, read, { force: true, owner: read })),
  };
}

const rowWrite = {
  ordered: true,
  onOptimistic: noteOptimistic,
  prepare: ({ action }, prepared) => nameUrlRow(cacheOf(action.store), prepared),
} satisfies ActionPlugin;

/** True for an update that would erase nested fields which the shape lacks, and so loads the row first. */
export function loadsBeforeUpdate({ action, call }: Run, { request }: PreparedRequest): boolean {
  const { key, store } = action;
  return key === "update" && !!store.actions.get && (!!call.loadsFirst || mayErase(cacheOf(store), request.body));
}

/** What `update` and `replace` share. */
export const editPlugin: ActionPlugin = {
  ...rowWrite,
  describeRow,
  plan: planEdit,
  envelope: (store) => envelopeOf(cacheOf(store).options),
  async send(run, given) {
    const { prepared } = loadsBeforeUpdate(run, given) ? await onLoadedRow(run, given) : { prepared: given };
    const { upload, followUp } = splitBody(run, prepared.request.body);
    const body = wrapped(cacheOf(run.action.store).options, upload, prepared.params);
    return sendFollowUp(run, prepared, await sendForRow(run, withBody(prepared, body)), followUp);
  },
};

export const deletePlugin: ActionPlugin = { ...rowWrite, plan: () => ({ result: () => undefined }) };

/** For the actions that a resource's own `action` factory adds. */
export const ownWritePlugin: ActionPlugin = {
  ordered: true,
  onOptimistic: noteOptimistic,
  plan: (run, planned, _, prepared) => ({ writes: withOrigin(run, planned, prepared) }),
};

export const ownReadPlugin: ActionPlugin = { shapeFor: shapeForLists, plan: ownWritePlugin.plan };
