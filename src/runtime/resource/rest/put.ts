import type { ZodObject, ZodType } from "zod";
import type { ActionPlugin, Exchange, PlannedWrite, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, filterFields, isPlain, mapFields, own, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { DEV } from "../../diagnostics/environment";
import type { ApiRequest } from "../../http/message";
import { encodeMultipart, hasFile } from "../../http/multipart";
import { decode } from "../../shape/decode";
import { holdsFile } from "../../shape/files";
import { objectOfReply, objectOfRow, objectsIn } from "../../shape/members";
import { knownKeys, metaOf, wireNameOf } from "../../shape/schema";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { idOfRow, rowAt } from "../cache/tables/tables";
import type { ResourceOptions } from "../options/options";
import type { RouteOptions } from "../options/route-options";
import { withoutAcknowledgement } from "./acknowledgements";
import { envelopeOf, withBody, wrapped } from "./envelope";
import { sendFollowUp, splitBody, splitFields } from "./follow-up";
import { sendForRow } from "./get";
import { onLoadedRow } from "./loaded-row";
import { editPlugin, planEdit } from "./write";

// A PUT stands for the whole row, so what it leaves out is gone.

/** `undefined` for the optional fields which neither a PUT's body nor its reply has. */
function clearedFields({ options }: ResourceCache, row: Fields, body: unknown): Fields {
  const cleared = filterFields<ZodType>(objectOfRow(options.shape, row).shape, (field, key) => {
    if (metaOf(field).readonly || own(row, key) !== undefined || own(body as Fields, key) !== undefined) return false;
    const { success, data } = field.safeParse(undefined);
    return success && data === undefined;
  });
  return mapFields(cleared, () => undefined);
}

/** Changes the fields that a reply patches its row with. */
function withFields(run: Run, planned: readonly PlannedWrite[], fieldsOf: (row: Fields) => Fields): PlannedWrite[] {
  return planned.map((write) => {
    const { cell, change } = write;
    if (cell !== cacheOf(run.action.store).rows || change.mode !== "patch" || !isPlain(change.value)) return write;
    return { ...write, change: { ...change, value: fieldsOf(change.value) } };
  });
}

export const replacePlugin: ActionPlugin = {
  ...editPlugin,
  start(call, { store }) {
    if (DEV) cacheOf(store).warnings!.warnOfStrayFields();
    return call;
  },
  plan(run, planned, exchange, prepared) {
    const cache = cacheOf(run.action.store);
    const writes = withFields(run, planned, (row) => ({ ...row, ...clearedFields(cache, row, prepared.body) }));
    return planEdit(run, writes, exchange, prepared);
  },
};

/** The names on the wire of the fields that a PUT must not send back. A reply gives a file as its URL. */
function unsendableKeys(object: ZodObject, emptied: readonly string[]): string[] {
  const fields = Object.entries<ZodType>(object.shape).filter(
    ([key, field]) => metaOf(field).readonly || holdsFile(field) || emptied.includes(key),
  );
  return fields.map(([key]) => wireNameOf(object, key));
}

/** The fields of a row that `parts` do not name. */
function fieldsBeside(parts: FormData, row: Fields, options: ResourceOptions): Fields {
  const depth = envelopeOf(options).length;
  const named = [...parts.keys()].map((name) => name.match(/[^.[\]]+/g)?.[depth]);
  return filterFields(row, (_, key) => !named.includes(key));
}

const PLACEHOLDER = "~file";

/** The parts of `body`, spelt as the request would spell them, with the `given` ones in place of theirs. */
function joinParts({ action, call }: Run, request: ApiRequest, body: Fields, given: FormData): FormData {
  const encoder = call.multipart ?? action.definition.options.multipart ?? action.store.scope.config.action.multipart;
  // An encoder leaves a body without a file alone.
  const withFile = { ...body, [PLACEHOLDER]: new Blob() };
  const parts = (encoder ?? encodeMultipart)({ ...request, body: withFile }).body as FormData;
  for (const name of [PLACEHOLDER, ...given.keys()]) parts.delete(name);
  for (const [name, value] of given) parts.append(name, value);
  return parts;
}

interface PutExchange extends Exchange {
  /** The whole row, where the one that was loaded stands in for the reply. */
  row?: Fields;
}

/** A patch would find no row where none is cached. */
function addingRow(cache: ResourceCache, write: PlannedWrite, row: Fields | undefined): PlannedWrite {
  const address = { group: write.change.key, id: idOfRow(cache, row) };
  if (!row || write.cell !== cache.rows || rowAt(cache, address)) return write;
  cache.retention.markEvictable(address.group, [address.id]);
  cache.retention.useRow(address);
  return { ...write, change: { ...write.change, mode: "add", value: row, formerId: undefined } };
}

/** Where the reply is empty, the row that was loaded for the PUT stands in for it, with the changes that fit its shape. */
function withLoadedRow(run: Run, { request }: PreparedRequest, exchange: Exchange, loaded: Fields): PutExchange {
  const cache = cacheOf(run.action.store);
  const { shape } = cache.options;
  const isEmpty = exchange.response.data == null && !run.call.transformer?.response;
  if (!isEmpty || !isPlain(request.body) || hasFile(request.body)) return exchange;

  const object = objectOfReply(shape, loaded);
  const emptied = (run.call.emptied ?? []).map((key) => wireNameOf(object, key));
  const data = filterFields({ ...loaded, ...request.body }, (_, name) => !emptied.includes(name));
  // Nothing says whether the server has taken another id.
  const idNames = toList(cache.rows.identifier!).map((key) => wireNameOf(object, key));
  const row = shape.safeParse(decode(shape, data, {})).data;
  if (!row || idNames.some((name) => !equal(data[name], loaded[name]))) return exchange;
  // The server may have changed more, such as the version, so this is no fresh read of the row.
  run.reply.stale = true;
  return { ...exchange, response: { ...exchange.response, data }, unwrapped: true, row };
}

/** An update for an API that has PUT alone: the row as the server has it now, with the changes on it. */
export const updateByPutPlugin: ActionPlugin = {
  ...editPlugin,
  async send(run, asked) {
    const { store, definition } = run.action;
    const { options } = cacheOf(store);
    const { input, fromRow } = definition.options as typeof definition.options & RouteOptions;
    const { row, unchanged, prepared } = await onLoadedRow(run, asked, (loaded) => fromRow?.(loaded, input) ?? loaded);
    const object = objectOfReply(options.shape, row);
    const given = prepared.request.body;
    const isFormData = given instanceof FormData;
    const changes = isFormData ? {} : (given as Fields);
    const member = objectOfReply(options.shape, { ...row, ...changes });
    const ofOtherMember = knownKeys(object).filter((key) => !knownKeys(member).includes(key));
    const objects = [object, ...(input ? objectsIn(input) : [])];
    const unsendable = [...objects.flatMap((part) => unsendableKeys(part, run.call.emptied ?? [])), ...ofOtherMember];
    const fields = { ...filterFields(unchanged, (_, key) => !unsendable.includes(key)), ...changes };

    const { upload, followUp } = isFormData
      ? splitFields(run, fieldsBeside(given, fields, options), true)
      : splitBody(run, fields, true);
    const whole = wrapped(options, upload, prepared.params);
    const body = isFormData ? joinParts(run, prepared.request, whole as Fields, given) : whole;
    const exchange = await sendFollowUp(run, prepared, await sendForRow(run, withBody(prepared, body)), followUp);
    return withLoadedRow(run, prepared, withoutAcknowledgement(run, prepared, exchange), row);
  },
  plan(run, planned, exchange: PutExchange, prepared) {
    const cache = cacheOf(run.action.store);
    const emptied = Object.fromEntries((run.call.emptied ?? []).map((key) => [key, undefined]));
    const writes = withFields(run, planned, (row) => ({ ...emptied, ...row }));
    return planEdit(
      run,
      writes.map((write) => addingRow(cache, write, exchange.row)),
      exchange,
      prepared,
    );
  },
};
