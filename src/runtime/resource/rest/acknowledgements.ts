import type { Exchange, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, filterFields, isPlain, own, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { ActionApiError, at } from "../../diagnostics/errors";
import type { ApiResponse } from "../../http/message";
import { knownFields } from "../../model/destination";
import { isSameId } from "../../model/identifier";
import { decode } from "../../shape/decode";
import { objectOfReply } from "../../shape/members";
import { wrongKind } from "../../shape/parse";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { idOfRow } from "../cache/tables/tables";
import { unwrapRow } from "./replies";
import { countsNoRow } from "./zero-count";

// Replies to a write that say how it went, and hold no row.

/** The shape's fields that a reply has, unparsed. */
export function repliedFields({ options, rows }: ResourceCache, data: unknown): Fields {
  return knownFields(rows, decode(objectOfReply(options.shape, data), data, {}));
}

/** The fields of a body that the reply to it lacks. */
export function unansweredFields(cache: ResourceCache, body: unknown, data: unknown): Fields {
  const replied = repliedFields(cache, data);
  return filterFields(knownFields(cache.rows, body), (_, key) => !Object.hasOwn(replied, key));
}

function reportsFailure({ success, ok, status, error, errors }: Fields): boolean {
  const isGiven = (value: unknown): boolean => !!value && !equal(value, []) && !equal(value, {});
  return (
    success === false || ok === false || status === "error" || status === "fail" || isGiven(error) || isGiven(errors)
  );
}

/** Throws for a reply with a success status that says the opposite, or is a page: a login form, after a redirect. */
export function refuseFailure({ action }: Run, { response: { data, status, headers } }: Exchange): void {
  const isPage = typeof data === "string" && data.trimStart().startsWith("<");
  // Some servers answer 201 with a page that links to the new row.
  if (isPage && status !== 201 && !headers.location) throw wrongKind(action.where, data, "a row, an id or nothing");
  const saysSo = data === false || (typeof data === "string" && !isPage && /\b(?:error|fail|invalid)/i.test(data));
  if (!saysSo && !(isPlain(data) && reportsFailure(data))) return;
  const problem = `the reply has the status ${status}, and its body reports a failure. The error's data has that body.`;
  throw new ActionApiError(at(action.where, problem), { status, data });
}

/** Fields of acknowledgements. A row may have one of these names too. */
const ACKNOWLEDGEMENT_FIELDS = ["status", "message", "code", "success", "ok", "error", "errors", "result"];
const ACKNOWLEDGEMENT_STATUSES = ["success", "ok", "updated", "error", "fail"];

/** True when the reply to an edit is about the request: a count, a word, a status, or the job that a 202 has started. */
function acknowledgesEdit(
  cache: ResourceCache,
  { body, urlRow }: PreparedRequest,
  { status }: ApiResponse,
  data: unknown,
): boolean {
  if (!isPlain(data)) return !toList(data).some(isPlain);
  const replied = repliedFields(cache, data);
  const id = idOfRow(cache, replied);
  if (id != null) return status === 202 && !isSameId(id, urlRow?.id);
  const isRowStatus =
    typeof replied.status === "string" && !ACKNOWLEDGEMENT_STATUSES.includes(replied.status.toLowerCase());
  if (isRowStatus) return false;
  const isOfAcknowledgement = (key: string): boolean =>
    ACKNOWLEDGEMENT_FIELDS.includes(key) && !equal(replied[key], own(body as Fields, key));
  const wrapsRow = Object.values(data).some((inner) => Object.keys(repliedFields(cache, inner)).length);
  return Object.keys(replied).every(isOfAcknowledgement) && (!wrapsRow || reportsFailure(data));
}

function isAcknowledgement(run: Run, prepared: PreparedRequest, { response, unwrapped }: Exchange): boolean {
  const cache = cacheOf(run.action.store);
  if (unwrapped || run.call.transformer?.response) return false;
  return acknowledgesEdit(cache, prepared, response, unwrapRow(cache.options, response.data));
}

/** True for an acknowledgement that counts no changed row. */
export function isZeroCount(run: Run, prepared: PreparedRequest, exchange: Exchange): boolean {
  const { data } = exchange.response;
  const inner = unwrapRow(cacheOf(run.action.store).options, data);
  return [data, inner].some(countsNoRow) && isAcknowledgement(run, prepared, exchange);
}

/** Leaves no data of an acknowledgement, so that the sent fields apply. A count of 0 stays, to be checked. */
export function withoutAcknowledgement(run: Run, prepared: PreparedRequest, exchange: Exchange): Exchange {
  if (!isAcknowledgement(run, prepared, exchange)) return exchange;
  refuseFailure(run, exchange);
  if (isZeroCount(run, prepared, exchange)) return exchange;
  return { ...exchange, response: { ...exchange.response, data: undefined } };
}
