import type { ActionPlugin, Exchange, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { send } from "../../action/send";
import { defined, type Fields, isList, isPlain, own } from "../../data/fields";
import { equal } from "../../data/immutable";
import { followLink } from "../../http/url";
import { confirmedValue } from "../../model/cell";
import type { Write } from "../../model/commit";
import { knownFields } from "../../model/destination";
import { idKey, type Rows } from "../../model/row-index";
import { decode } from "../../shape/decode";
import { objectOf, objectOfReply } from "../../shape/members";
import { cacheOf, entryOf, parentOf, type ResourceCache } from "../cache";
import { markFetched, rowUsage } from "../eviction";
import { releaseEchoes } from "../hold-back";
import { listState, type ResourceCall, saveEntries } from "../lists";
import type { Current } from "../state";
import { fetchRow, idsOfWrite, rowsOfWrite, storedRow, withArrival, writeToRows } from "./arrivals";
import { noteOptimistic, wrapBody } from "./write";

/** A create's exchange, where its reply had no row and none could be fetched. */
interface RowlessExchange extends Exchange {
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
  if (given.length === 1 && given[0] === rows.identifier && Object.keys(member.shape).length > 1) return false;
  const issues = member.safeParse(row).error?.issues ?? [];
  return !issues.length || issues.some(({ path }) => path.length !== 1 || given.includes(String(path[0])));
}

/** A receipt like `{ id, warnings }` passes for a row whose other fields are optional. It lacks most of what was sent. */
function isReceipt({ options, rows }: ResourceCache, data: unknown, body: unknown): boolean {
  const replied = knownFields(rows, decode(objectOfReply(options.shape, data), data, {}));
  const sent = Object.entries(knownFields(rows, body)).filter(([, value]) => value && !equal(value, []));
  return (
    replied[rows.identifier!] != null && sent.filter(([key]) => !Object.hasOwn(replied, key)).length > sent.length / 2
  );
}

/** The new row's id, from a reply that is little else than that. */
function idInReply({ options, rows }: ResourceCache, data: unknown): unknown {
  const object = objectOf(options.shape);
  const field = object.shape[rows.identifier!]!;
  const given = isPlain(data) ? (decode(object, data, {}) as Fields)[rows.identifier!] : decode(field, data, {});
  const text = typeof given === "string" ? given.trim() : undefined;
  const isStatusText = !isPlain(data) && text !== undefined && /^(?:ok|created|success|true|)$|\s/i.test(text);
  if (given == null || isStatusText) return;
  return field.safeParse(text ?? given).data ?? field.safeParse(idKey(text ?? given)).data;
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
  const id =
    idInReply(cache, data) ?? own(prepared.body as Fields | undefined, cache.rows.identifier!) ?? prepared.params.id;
  const { location } = response.headers;
  const url = location && followLink(location, request.url);
  const params = { ...prepared.params, id };

  let row: unknown;
  if (id != null && cache.store.actions.get) row = await fetchRow(run, params).catch(() => undefined);
  else if (url) row = await fetchRow(run, params, url).catch(() => undefined);
  const fits = isPlain(row) && cache.options.shape.safeParse(decode(cache.options.shape, row, {})).success;
  return fits
    ? { request, response: { ...response, data: row }, unwrapped: true }
    : { ...exchange, empty: true, createdId: id };
}

/** Stores the new row's place in the list that it was made in, so that it is there after a reload too. */
function appendToList(cache: ResourceCache, key: string | undefined, rows: Rows): Write[] {
  const entry = entryOf(cache, key);
  const last = entry?.pages.at(-1);
  if (!entry || !last) return [];
  const { matches } = cache.options;
  const { query } = listState(cache, entry.key);
  const listed = new Set(entry.pages.flatMap((page) => page.ids.map(idKey)));
  const ids = rows
    .filter((row) => !matches || !query || matches(row, query))
    .map((row) => row[cache.rows.identifier!])
    .filter((id) => !listed.has(idKey(id)));
  const pages = [...entry.pages.slice(0, -1), { ...last, ids: [...last.ids, ...ids] }];
  return saveEntries(cache, ids.length ? [{ ...entry, pages }] : []);
}

/** `pickRow` takes the row out of a reply. It is absent where the app's own `transform` does that. */
export function createPlugin(pickRow?: (data: unknown) => unknown): ActionPlugin {
  return {
    onOptimistic: noteOptimistic,

    start(call, { store }): ResourceCall {
      const cache = cacheOf(store);
      const { list } = confirmedValue(cache.current) as Current;
      const parent = parentOf(cache, call.params);
      const isOfSameParent = list !== undefined && parent !== undefined && listState(cache, list).parent === parent;
      return isOfSameParent ? { ...call, createdIn: list } : call;
    },

    async send(run, prepared) {
      const cache = cacheOf(run.action.store);
      const exchange = await send(run, wrapBody(cache.options, prepared));
      run.answered = true;
      if (!pickRow || run.call.transformer?.response) return exchange;
      const data = pickRow(exchange.response.data);
      const hasRow = holdsRow(cache, data, prepared.body);
      if (hasRow && !isReceipt(cache, data, prepared.body)) return exchange;
      const fetched = await fetchCreatedRow(cache, run, prepared, exchange, data);
      return fetched.empty && hasRow ? exchange : fetched;
    },

    plan(run, planned, { empty, createdId }: RowlessExchange, prepared) {
      const cache = cacheOf(run.action.store);
      const body = prepared.body as Fields;
      if (empty) {
        return { createdIds: [createdId], result: () => defined({ ...body, [cache.rows.identifier!]: createdId }) };
      }

      const { createdIn } = run.call as ResourceCall;
      const write = writeToRows(planned);
      const ids = idsOfWrite(write, run.action.where);
      const group = write?.change.key;
      markFetched(cache, group, ids);
      releaseEchoes(cache, run, group, ids);
      for (const id of ids) rowUsage(cache, { group, id });
      const sent = isPlain(body) ? Object.keys(body) : undefined;
      return {
        writes: [
          ...withArrival(run, planned, prepared, { sent, createdIn }),
          ...appendToList(cache, createdIn, rowsOfWrite(write)),
        ],
        result: () => storedRow(cache, write, prepared.params),
      };
    },
  };
}
