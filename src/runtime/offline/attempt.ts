import type { FetchError } from "ofetch";
import type { ActionState, Exchange, Run } from "../action/context";
import type { InternalCall } from "../action/options";
import { resolveOption } from "../action/request";
import { send } from "../action/send";
import { type Fields, filterFields, isPlain, readPath } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, type ActionError, at } from "../diagnostics/errors";
import { isCredentialParam } from "../diagnostics/secrets";
import { type ApiRequest, mergeHeaders } from "../http/message";
import { encodeMultipart } from "../http/multipart";
import { cacheOf, countsNoRow, refuseFailure, unwrapRow, withBody, withCreatedRow } from "../resource/index";
import type { Entry } from "./entry";
import { withLockedWrite } from "./locked";
import { withBoundaryOf } from "./multipart";
import { findFirstSuccess, mayHaveRefusedItself } from "./precondition";
import { toPrepared } from "./prepared";
import { noteSending } from "./screen";
import { actionOf, type Item, type Queue, whereOf } from "./state";
import { type Edit, edit } from "./stored";
import { toStoredError } from "./stored-error";
import { maySend } from "./user";

export interface Attempt {
  /** The write as it has left in the end. `locking` may have merged it. */
  entry: Entry;
  exchange?: Exchange;
  error?: ActionError;
  /** The error as it may be stored. */
  storedError?: Entry["error"];
  /** A request has left. */
  sent?: boolean;
  /** The server has taken a first request, and something after that has failed. */
  partial?: boolean;
  /** The headers of a refusal. */
  headers?: Headers;
}

/** Only a POST without a key does harm when it arrives twice. */
export function isRepeatable({ method, keyHeader }: Entry): boolean {
  return method !== "POST" || !!keyHeader;
}

/** How servers word a 409 that is about the key, and not about the row. */
const KEY_IN_USE = /idempoten|request[^"]*progress/i;

/** True for a 409 that says that a request with this key is still at work. */
export function saysKeyIsInUse({ keyHeader }: Entry, { status, data, cause }: ActionError): boolean {
  const asksToWait = (cause as FetchError | undefined)?.response?.headers?.has("retry-after");
  return status === 409 && !!keyHeader && (!!asksToWait || KEY_IN_USE.test(JSON.stringify(data)));
}

/** A reply that repeats a field of the body is the row, whatever that field is called. */
function countIsField({ body }: Entry, data: unknown): boolean {
  return isPlain(data) && isPlain(body) && Object.keys(data).some((name) => Object.hasOwn(body, name));
}

/** With its store, a write takes the steps of its action. Without, it goes as it was stored. */
async function exchangeFor(run: Run, { entry, call }: Item, action: ActionState | undefined): Promise<Exchange> {
  const prepared = toPrepared(entry, action);
  if (!action) {
    const exchange = await send(run, entry.wrapped && !entry.formData ? withBody(prepared, entry.wrapped) : prepared);
    const { data, status } = exchange.response;
    if (readPath(data, entry.idPath) != null) return exchange;
    refuseFailure(run, exchange);
    if (entry.action === "update" && countsNoRow(data) && !countIsField(entry, data)) {
      throw new ActionApiError(at(run.action.where, "the reply says that no row was changed."), { status, data });
    }
    return exchange;
  }

  const { store, definition } = action;
  const { request } = prepared;
  const given = { ...resolveOption<Fields>(store, definition.options.query), ...call?.query };
  request.query = { ...filterFields(given, (_, name) => isCredentialParam(name)), ...request.query };
  if (!entry.reply) return (definition.plugin!.send ?? send)(run, prepared);
  const row = unwrapRow(cacheOf(store).options, entry.reply.data);
  return withCreatedRow(run, prepared, { request, response: entry.reply }, row);
}

/** Sends a write once. It never rejects. */
export async function attempt(queue: Queue, item: Item): Promise<Attempt> {
  const { slot, call } = item;
  let { entry } = item;
  const { userChanges } = queue;
  const where = whereOf(entry);
  const action = actionOf(queue, entry);
  const outcome: Attempt = { entry };
  let request: ApiRequest | undefined;

  const mayGo = (): boolean => maySend(queue, entry) && queue.userChanges === userChanges && item.slot === slot;
  /** Runs before each request, the repeat after a 401 too, when its headers have been read. */
  async function guard(): Promise<void> {
    outcome.sent = false;
    const mark = (): Edit | undefined =>
      slot !== undefined && mayGo() ? { put: [[slot, { ...entry, status: "sending" }]] } : undefined;
    const marked = edit(queue, mark, item);
    // Without the mark, the next page could not know that the write may have arrived.
    await (slot === undefined || isRepeatable(entry) ? marked.catch(() => {}) : marked);
    if (!mayGo()) {
      throw new ActionApiError(at(where, "it was held back.", EXPLAINS && "The user or the network changed."));
    }
    noteSending(item);
    outcome.sent = true;
  }
  /** Not in `headers`, which the further requests of one write would send too. */
  function addKey(given: ApiRequest): ApiRequest {
    request = given;
    return { ...given, headers: mergeHeaders(given.headers, entry.keyHeader ? { [entry.keyHeader]: entry.key } : {}) };
  }
  function encodeParts(given: ApiRequest): ApiRequest {
    const encode = action?.definition.options.multipart ?? queue.scope.config.action.multipart ?? encodeMultipart;
    return withBoundaryOf(entry.key, encode(given));
  }

  item.controller = new AbortController();
  const ownCall: InternalCall = {
    ...entry.options,
    ...item.shown?.run.call,
    params: entry.params,
    query: entry.query,
    headers: mergeHeaders(entry.headers, call?.headers),
    transformer: { request: addKey },
    multipart: entry.keyHeader ? encodeParts : undefined,
    retry: false,
    keepsTrying: true,
    guard,
    queued: {
      base: entry.base,
      isAboutKey: (error) => saysKeyIsInUse(entry, error),
      onChange(write) {
        entry = withLockedWrite(entry, write);
        outcome.entry = entry;
      },
    },
  };
  const run = {
    onEnd: [],
    ...item.shown?.run,
    action: action ?? { where, store: { scope: queue.scope }, definition: { options: {} } },
    call: ownCall,
    signal: item.controller.signal,
  } as Run;

  async function checkRefusal(error: ActionError): Promise<Exchange> {
    const success = mayHaveRefusedItself(entry, error) && (await findFirstSuccess(run, entry, action));
    if (success) return success;
    throw error;
  }

  try {
    const { request: sent, response, ...rest } = await exchangeFor(run, item, action).catch(checkRefusal);
    // Other tabs get it too, so it is plain data, without the credentials.
    outcome.exchange = { ...rest, response, request: { method: sent.method, url: sent.url } as ApiRequest };
  } catch (thrown) {
    const error = Object(thrown) as ActionError;
    outcome.error = error;
    outcome.storedError = toStoredError(entry, error, request);
    outcome.partial = run.answered;
    outcome.headers = (error.cause as FetchError | undefined)?.response?.headers;
  }
  return outcome;
}
