import type { ZodType } from "zod";
import type { ActionPlugin, ActionState, PlannedWrite, Run } from "../../action/context";
import { type PreparedRequest, resolveOption } from "../../action/request";
import { type Fields, filterFields, isList, isPlain, mapFields, own, toList } from "../../data/fields";
import { paramsIn } from "../../http/url";
import type { Write } from "../../model/commit";
import { knownFields } from "../../model/destination";
import { fieldsOfId, idKey, idOf, isIdField, isSameId, withId } from "../../model/identifier";
import { refetchQueries } from "../../query/invalidation";
import { encode } from "../../shape/encode";
import { objectOf, objectOfRow, tryEncode } from "../../shape/members";
import { metaOf } from "../../shape/schema";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { addressOf, idOfRow, rowAt } from "../cache/tables/tables";
import { idParamsOf } from "../options/options";
import { isZeroCount, unansweredFields, withoutAcknowledgement } from "./acknowledgements";
import { withBody } from "./envelope";
import { checkUnchangedRow } from "./zero-count";

// What an edit's body says about its row, where the reply says less.

/** The fields of a body that have the row's types. A body of its own schema may hold ids where the row has objects. */
export function fieldsThatFit(shape: ZodType, body: unknown): Fields {
  if (!isPlain(body)) return {};
  const fields: Record<string, ZodType> = objectOfRow(shape, body).shape;
  return filterFields(body, (value, key) => {
    const field = own(fields, key);
    const issues = field && tryEncode(field, value)?.error?.issues;
    return value !== undefined && !issues?.some(({ code }) => code === "invalid_type" || code === "invalid_union");
  });
}

/** What an optimistic write shows of a body: of each row, where it has several. */
export function showable(shape: ZodType, body: unknown): unknown {
  return isList(body) ? body.map((row) => fieldsThatFit(shape, row)) : fieldsThatFit(shape, body);
}

/** Whether the action's URL has this parameter, and where. */
function placeOfParam({ store, definition: { options } }: ActionState, name: string): "path" | "query" | undefined {
  const url = resolveOption<string>(store, options.url)!;
  const param = paramsIn({ url, template: options.template }).find((other) => other.name === name);
  return param && (url.slice(0, param.start).includes("?") ? "query" : "path");
}

/** True when the action's URL finds its row by a filter, as `?id=eq.7` does. */
export function filtersById(action: ActionState): boolean {
  const names = toList(idParamsOf(cacheOf(action.store).rows.identifier));
  return names.some((name) => placeOfParam(action, name) === "query");
}

/** The id that a body gives its row. Of several fields, the URL has those that it leaves out. */
export function sentIdOf(cache: ResourceCache, { body, params }: PreparedRequest): unknown {
  const sent = knownFields(cache.rows, body);
  return idOfRow(cache, isList(cache.rows.identifier) ? { ...params, ...sent } : sent);
}

/** What the URL does not say of which row it is, the body must. */
function withIdInBody({ action }: Run, prepared: PreparedRequest): PreparedRequest {
  const cache = cacheOf(action.store);
  const { request, params } = prepared;
  const { identifier } = cache.rows;
  const { id } = addressOf(cache, params);
  if (!isPlain(request.body) || id == null) return prepared;

  const object = objectOf(cache.options.shape);
  const { input } = action.definition.options;
  const lacking = filterFields(fieldsOfId(identifier!, id), (_, field) => {
    if (placeOfParam(action, isList(identifier) ? field : "id")) return false;
    return (input && own(objectOf(input).shape, field)) || metaOf(object.shape[field]!).readonly;
  });
  if (!Object.keys(lacking).length) return prepared;
  // A route gives every id as text.
  const typed = mapFields(lacking, (value, field) =>
    object.shape[field]!.safeParse(value).success ? value : idKey(value),
  );
  return withBody(prepared, { ...(encode(typed, object, action.where) as Fields), ...request.body });
}

/** A key that people choose, like a name, is renamed by sending another. A server ignores a new number. */
function isRenamedBySending(
  cache: ResourceCache,
  { change }: Write,
  { urlRow }: PreparedRequest,
  sentId: unknown,
): boolean {
  const isNewKey = typeof idKey(sentId) === "string" && !isSameId(sentId, urlRow?.id);
  return isNewKey && !!urlRow?.endsPath && !rowAt(cache, { group: change.key, id: sentId });
}

function withSentFields(cache: ResourceCache, write: PlannedWrite, prepared: PreparedRequest, run: Run): PlannedWrite {
  const { cell, change, data } = write;
  if (cell !== cache.rows || change.mode !== "patch" || !isPlain(change.value)) return write;
  const { shape } = cache.options;
  const field = cell.identifier!;
  const unanswered = unansweredFields(cache, prepared.body, data);
  const fitting = fieldsThatFit(shape, unanswered);
  const misfits = Object.keys(unanswered).filter((key) => !isIdField(field, key) && !Object.hasOwn(fitting, key));

  // A reply may leave out empty values. A field that the row never had may be one that is only written, like a password.
  const cached = rowAt(cache, { group: change.key, id: change.formerId ?? idOf(change.value, field) });
  const sent = filterFields(fitting, (_, key) => !isIdField(field, key) && own(cached, key) !== undefined);
  const value = { ...sent, ...filterFields(change.value, (_, key) => !misfits.includes(key)) };
  const { get } = cache.store.actions;
  if (misfits.length && get) run.onEnd.push(() => refetchQueries(get));

  const sendsId = Object.keys(fitting).some((key) => isIdField(field, key));
  const sentId = sendsId ? idOf({ ...value, ...fitting }, field) : undefined;
  const renames = isRenamedBySending(cache, write, prepared, sentId);
  const named = renames ? { value: withId(value, field, sentId), formerId: prepared.urlRow!.id } : { value };
  return { ...write, change: { ...change, ...named } };
}

/** Adds to the plugin of `update` or `replace` what its body implies. */
export function readingBody(plugin: ActionPlugin, isGenerated: boolean): ActionPlugin {
  return {
    ...plugin,
    prepare: (run, prepared) => withIdInBody(run, plugin.prepare!(run, prepared)),
    async send(run, prepared) {
      const exchange = await plugin.send!(run, prepared);
      // An action of the app's own may read such a reply in its `transform`.
      if (!isGenerated) return exchange;
      const read = withoutAcknowledgement(run, prepared, exchange);
      return isZeroCount(run, prepared, read) ? checkUnchangedRow(run, prepared, read) : read;
    },
    plan(run, planned, exchange, prepared) {
      const cache = cacheOf(run.action.store);
      const writes = planned.map((write) => withSentFields(cache, write, prepared, run));
      return plugin.plan!(run, writes, exchange, prepared);
    },
  };
}
