import type { ActionPlugin, PlannedWrite } from "../../action/context";
import { send } from "../../action/send";
import { defined, type Fields, filterFields, isPlain } from "../../data/fields";
import type { Write } from "../../model/commit";
import { fieldsOfId, idKey } from "../../model/identifier";
import type { Rows } from "../../model/row-index";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { currentOf, entryOf, idOfRow, parentOf, saveEntries } from "../cache/tables/tables";
import { unansweredFields } from "./acknowledgements";
import type { ResourceCall } from "./call";
import { type RowlessExchange, withCreatedRow } from "./created-row";
import { envelopeOf, withBody, wrapped } from "./envelope";
import { sendFollowUp, splitBody } from "./follow-up";
import { idsOfWrite, rowsOfWrite, storedRow, withOrigin, writeToRows } from "./replies";
import { fieldsThatFit } from "./sent";
import { noteOptimistic } from "./write";

/** A light reply would leave a field that was sent with its default. */
function withSentDefaults(cache: ResourceCache, write: PlannedWrite, body: unknown): PlannedWrite {
  const { cell, change, data } = write;
  const row = change.value;
  if (cell !== cache.rows || !isPlain(row)) return write;
  const unanswered = filterFields(unansweredFields(cache, body, data), (_, key) => row[key] !== undefined);
  return { ...write, change: { ...change, value: { ...row, ...fieldsThatFit(cache.options.shape, unanswered) } } };
}

/** Stores the new row's place in the list that it was made in, so that it is there after a reload too. */
function appendToList(cache: ResourceCache, key: string | undefined, rows: Rows): Write[] {
  const entry = entryOf(cache, key);
  const last = entry?.pages.at(-1);
  if (!entry || !last) return [];
  const { matches } = cache.options;
  const { query } = cache.lists.get(entry.key) ?? {};
  const listed = new Set(entry.pages.flatMap((page) => page.ids.map(idKey)));
  const ids = rows
    .filter((row) => !matches || (query && matches(row, query)))
    .map((row) => idOfRow(cache, row))
    .filter((id) => !listed.has(idKey(id)));
  const pages = [...entry.pages.slice(0, -1), { ...last, ids: [...last.ids, ...ids] }];
  return saveEntries(cache, ids.length ? [{ ...entry, pages }] : []);
}

/** `pickRow` takes the row out of a reply. It is absent where the app's own `transform` does that. */
export function createPlugin(pickRow?: (data: unknown) => unknown): ActionPlugin {
  return {
    onOptimistic: noteOptimistic,
    envelope: (store) => envelopeOf(cacheOf(store).options),

    start(call, { store }): ResourceCall {
      const cache = cacheOf(store);
      const { list } = currentOf(cache);
      const parent = parentOf(cache, call.params);
      const isOfSameParent = parent !== undefined && (cache.lists.get(list) ?? entryOf(cache, list))?.parent === parent;
      const included = cache.lists.all().find((other) => other.takesCreates && other.parent === parent);
      return { ...call, createdIn: isOfSameParent ? list : included?.key };
    },

    async send(run, prepared) {
      const cache = cacheOf(run.action.store);
      const { upload, followUp } = splitBody(run, prepared.request.body);
      const exchange = await send(run, withBody(prepared, wrapped(cache.options, upload, prepared.params)));
      run.answered = true;
      const isAppsToRead = !pickRow || run.call.transformer?.response;
      const created = isAppsToRead
        ? exchange
        : await withCreatedRow(run, prepared, exchange, pickRow(exchange.response.data));
      return sendFollowUp(run, prepared, created, followUp);
    },

    plan(run, given, { empty, createdId }: RowlessExchange, prepared) {
      const cache = cacheOf(run.action.store);
      const body = prepared.body as Fields;
      if (empty) {
        return {
          createdIds: [createdId],
          result: () => defined({ ...body, ...fieldsOfId(cache.rows.identifier!, createdId) }),
        };
      }

      const { createdIn } = run.call as ResourceCall;
      const planned = given.map((other) => withSentDefaults(cache, other, body));
      const write = writeToRows(planned);
      const ids = idsOfWrite(write, run.action.where);
      const group = write?.change.key;
      cache.retention.markEvictable(group, ids);
      cache.echoes.settle(run, group, ids);
      for (const id of ids) cache.retention.useRow({ group, id });
      const sent = isPlain(body) ? Object.keys(body) : undefined;
      return {
        writes: [
          ...withOrigin(run, planned, prepared, { sent, createdIn }),
          ...appendToList(cache, createdIn, rowsOfWrite(write)),
        ],
        result: () => storedRow(cache, write, prepared.params),
      };
    },
  };
}
