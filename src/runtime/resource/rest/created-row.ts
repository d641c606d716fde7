import type { Exchange, Run } from "../../action/context";
import { type PreparedRequest, prepareRequest } from "../../action/request";
import { type Fields, isList, isPlain, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { followLink } from "../../http/url";
import { knownFields } from "../../model/destination";
import { fieldsOfId, idKey, isIdField } from "../../model/identifier";
import { decode } from "../../shape/decode";
import { objectOf, objectOfReply } from "../../shape/members";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { addressOf, idOfRow, paramsOfRow } from "../cache/tables/tables";
import { refuseFailure, repliedFields } from "./acknowledgements";
import { fetchRow } from "./replies";

// Finding the row that a create has made, where its reply does not hold it.

/** A create's exchange, where its reply had no row and none could be fetched. */
export interface RowlessExchange extends Exchange {
  createdId?: unknown;
}

/** True unless the reply leaves out fields that a row must have. One with wrong values is left for the parser to refuse. */
function holdsRow(cache: ResourceCache, data: unknown, body: unknown): boolean {
  const { options, rows } = cache;
  // Several rows for one body are the whole collection, which does not say which one is new.
  if (isList(data)) return data.length === 1 || (data.length > 0 && isList(body));
  if (!isPlain(data)) return false;
  const member = objectOfReply(options.shape, data);
  const row = decode(member, data, {}) as Fields;
  const given = Object.keys(member.shape).filter((key) => row[key] !== undefined);
  // An envelope that `unwrap` does not name.
  if (!given.length) return Object.values(data).some((inner) => isPlain(inner) && holdsRow(cache, inner, body));
  if (given.every((key) => isIdField(rows.identifier, key)) && Object.keys(member.shape).length > given.length) {
    return false;
  }
  const issues = member.safeParse(row).error?.issues ?? [];
  return !issues.length || issues.some(({ path }) => path.length !== 1 || given.includes(String(path[0])));
}

/** An acknowledgement like `{ id, warnings }` passes for a row whose other fields are optional. It lacks most of what was sent. */
function isAcknowledgement(cache: ResourceCache, data: unknown, body: unknown): boolean {
  const { rows } = cache;
  const replied = repliedFields(cache, data);
  const sent = Object.entries(knownFields(rows, body)).filter(([, value]) => value && !equal(value, []));
  return (
    idOfRow(cache, replied) != null && sent.filter(([key]) => !Object.hasOwn(replied, key)).length > sent.length / 2
  );
}

/** A field of the new row's id, from a reply that is little else than that. */
function idInReply({ options }: ResourceCache, name: string, data: unknown): unknown {
  const object = objectOf(options.shape);
  const field = object.shape[name]!;
  const given = isPlain(data) ? (decode(object, data, {}) as Fields)[name] : decode(field, data, {});
  const text = typeof given === "string" ? given.trim() : undefined;
  const isStatusText = !isPlain(data) && text !== undefined && /^(?:ok|created|success|true|)$|\s/i.test(text);
  if (given == null || isStatusText) return;
  return field.safeParse(text ?? given).data ?? field.safeParse(idKey(text ?? given)).data;
}

/** The id that ends a `Location`, if the `get` of that id has this very path. */
function idInLocation(cache: ResourceCache, { call, signal }: Run, params: Fields, url: string, name: string): unknown {
  const { get } = cache.store.actions;
  const pathOf = (text: string): string => text.split("?")[0]!.replace(/\/$/, "");
  try {
    const id = idInReply(cache, name, decodeURIComponent(pathOf(url).split("/").at(-1)!));
    const { request } = prepareRequest({
      action: get!,
      signal,
      call: { params: { ...params, [isList(cache.rows.identifier) ? name : "id"]: id }, query: call.query },
    });
    return pathOf(request.url) === pathOf(url) ? id : undefined;
  } catch {
    // There is no `get`, or the path ends in no id.
    return undefined;
  }
}

/** The new row's id, from the reply, its `Location`, or what was sent. Of several fields, each may be in another place. */
function findCreatedId(
  cache: ResourceCache,
  run: Run,
  prepared: PreparedRequest,
  data: unknown,
  url?: string,
): unknown {
  const identifier = cache.rows.identifier!;
  const sent = {
    ...fieldsOfId(identifier, addressOf(cache, prepared.params).id),
    ...knownFields(cache.rows, prepared.body),
  };
  const params = isList(identifier) ? { ...prepared.params, ...sent } : prepared.params;
  function find(name: string): unknown {
    const given = isList(identifier) ? params[name] : sent[name];
    const located = url && idInLocation(cache, run, params, url, name);
    const replied = idInReply(cache, name, data);
    // A bare number beside either of the others may as well count the rows that were made.
    return isPlain(data) ? (replied ?? located ?? given) : (located ?? given ?? replied);
  }
  return idOfRow(cache, Object.fromEntries(toList(identifier).map((name) => [name, find(name)])));
}

/** The server has saved the row, so nothing that goes wrong from here on may fail the call. */
async function fetchCreatedRow(
  cache: ResourceCache,
  run: Run,
  prepared: PreparedRequest,
  exchange: Exchange,
  data: unknown,
): Promise<RowlessExchange> {
  const { request, response } = exchange;
  const { location } = response.headers;
  const link = location ? followLink(location, request.url) : undefined;
  const url = link?.replace(/\/$/, "") === request.url.replace(/\/$/, "") ? undefined : link;
  const id = findCreatedId(cache, run, prepared, data, url);
  const params = paramsOfRow(cache, prepared.params, id);

  let row: unknown;
  if (id != null && cache.store.actions.get) row = await fetchRow(run, params).catch(() => undefined);
  else if (url) row = await fetchRow(run, params, url).catch(() => undefined);
  const fits = isPlain(row) && cache.options.shape.safeParse(decode(cache.options.shape, row, {})).success;
  return fits
    ? { request, response: { ...response, data: row }, unwrapped: true }
    : { ...exchange, empty: true, createdId: id };
}

/** The exchange to commit for a create: its own, one with the row as it was fetched, or one with no row. */
export async function withCreatedRow(
  run: Run,
  prepared: PreparedRequest,
  exchange: Exchange,
  data: unknown,
): Promise<RowlessExchange> {
  const cache = cacheOf(run.action.store);
  const hasRow = holdsRow(cache, data, prepared.body);
  if (hasRow && !isAcknowledgement(cache, data, prepared.body)) return exchange;
  if (!hasRow) refuseFailure(run, exchange);
  const fetched = await fetchCreatedRow(cache, run, prepared, exchange, data);
  return fetched.empty && hasRow ? exchange : fetched;
}
