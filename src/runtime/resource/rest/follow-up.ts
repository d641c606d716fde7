import { unknown } from "zod/mini";
import type { ZodType } from "zod";
import type { ActionState, Exchange, Run } from "../../action/context";
import { findUnsayable, unsayableError } from "../../action/multipart";
import { type PreparedRequest, prepareRequest } from "../../action/request";
import { type Fields, isNested, isPlain, own, put } from "../../data/fields";
import { stableKey } from "../../data/key";
import { at, isAbort } from "../../diagnostics/errors";
import { hasFile } from "../../http/multipart";
import { decode } from "../../shape/decode";
import { objectOf, objectOfReply, objectsIn } from "../../shape/members";
import { unwrap } from "../../shape/schema";
import { zero } from "../../shape/zero";
import { cacheOf } from "../cache/cache";
import { addressOf, idOfRow, paramsOfRow } from "../cache/tables/tables";
import { withBody } from "./envelope";
import { headersForRead, rowInReply } from "./replies";

// What multipart cannot say follows the upload as JSON, through the resource's `update`.

function updateOf({ store }: ActionState): ActionState | undefined {
  const { update } = store.actions;
  const { patches, method, plugin } = update?.definition ?? {};
  return plugin && (patches ?? method === "PATCH") ? update : undefined;
}

/** A body's field by its name on the wire: its name in the shape, its schema, and its value as that expects it. */
function describeField(action: ActionState, body: Fields, wireName: string): [string, ZodType | undefined, unknown] {
  const schemas = [action.definition.options.input, cacheOf(action.store).options.shape];
  for (const schema of schemas) {
    if (!schema || !objectsIn(schema).length) continue;
    const object = objectOfReply(schema, body);
    const [name, value] = Object.entries(decode(object, { [wireName]: body[wireName] }, {}) as Fields)[0]!;
    const field = own<ZodType>(object.shape, name);
    if (field) return [name, field, value];
  }
  return [wireName, undefined, body[wireName]];
}

interface SplitBody {
  /** What to send first. */
  upload: unknown;
  /** The fields that must follow, in wire form. */
  followUp?: Fields;
}

/**
 * Splits a body that goes as multipart, and throws for a field that can go in neither request. With `keepsTypes`, a
 * field that the shape lacks follows too, unless it is a text: nothing says how the server would read it.
 */
export function splitFields({ action }: Run, body: Fields, keepsTypes?: boolean): SplitBody {
  const upload = { ...body };
  const followUp: Fields = {};
  for (const [wireName, wireValue] of Object.entries(body)) {
    const [name, field, value] = describeField(action, body, wireName);
    const unsayable = findUnsayable(value, field);
    if (!updateOf(action) || hasFile([value])) {
      if (unsayable) throw unsayableError(action.where, [name, ...unsayable]);
      continue;
    }
    // Django REST refuses "" for a list, and ignores it for an object.
    const isNullContainer = value === null && !!field && isNested(zero(unwrap(field)));
    // Multipart turns each line break into CR LF.
    const hasLineBreak = /\\[nr]/.test(JSON.stringify(wireValue) ?? "");
    const losesType = keepsTypes && !field && typeof value !== "string";
    // A PATCH can do without it, and a server that appends rows would get them twice.
    const followsAlone = unsayable && isNested(value) && action.definition.method === "PATCH";
    if (isNullContainer || followsAlone) delete upload[wireName];
    if (unsayable || isNullContainer || hasLineBreak || losesType) put(followUp, wireName, wireValue);
  }
  return { upload, followUp: Object.keys(followUp).length ? followUp : undefined };
}

/** A body without a file goes as JSON, which can say everything. */
export function splitBody(run: Run, body: unknown, keepsTypes?: boolean): SplitBody {
  return isPlain(body) && hasFile(body) ? splitFields(run, body, keepsTypes) : { upload: body };
}

/** True when the upload has left these fields as they should be, but for the spelling of line breaks. */
function hasFollowUpFields(row: unknown, followUp: Fields): boolean {
  const spell = (value: unknown): string => stableKey([value]).replaceAll("\\r\\n", "\\n");
  return isPlain(row) && Object.keys(followUp).every((key) => key in row && spell(row[key]) === spell(followUp[key]));
}

async function sendUpdate(run: Run, params: Fields, followUp: Fields): Promise<unknown> {
  const { action, call, signal } = run;
  const update = { ...updateOf(action)!, where: action.where };
  const { timeout, credentials, guard } = call;
  const sender = {
    action: update,
    call: { params, timeout, credentials, guard, headers: headersForRead(call) },
    signal,
  };
  // The follow-up fields were checked with the body that they are part of.
  const prepared = prepareRequest({ ...sender, call: { ...sender.call, input: unknown() as never } });
  const body = { ...(prepared.request.body as Fields), ...followUp };
  const { prepare, send } = update.definition.plugin!;
  const updateRun = { ...run, ...sender };
  const exchange = await send!(updateRun, prepare!(updateRun, withBody(prepared, body)));
  return rowInReply(update, exchange, params);
}

/** Sends the follow-up fields to the row that `upload` has saved. It returns one exchange that stands for both. */
export async function sendFollowUp(
  run: Run,
  { params }: PreparedRequest,
  upload: Exchange & { createdId?: unknown },
  followUp: Fields | undefined,
): Promise<Exchange> {
  if (!followUp) return upload;
  const { action, call } = run;
  const cache = cacheOf(action.store);
  const transformer = call.transformer?.response;
  const response = { ...upload.response, data: transformer ? transformer(upload.response.data) : upload.response.data };
  const uploaded = upload.empty ? undefined : rowInReply(action, { ...upload, response }, params);
  const row = decode(objectOf(cache.options.shape), uploaded, {}) as Fields | undefined;
  run.answered = true;

  const id = idOfRow(cache, row) ?? upload.createdId ?? addressOf(cache, params).id;
  const updated = await sendUpdate(run, paramsOfRow(cache, params, id), followUp).catch((error: Error) => {
    if (isAbort(error)) throw error;
    // A visitor may be allowed to create a row, and not to update it.
    if (hasFollowUpFields(uploaded, followUp)) return uploaded;
    const names = Object.keys(followUp).join(", ");
    error.message += `\n${at(action.where, `the upload was saved, but without ${names}.`)}`;
    throw error;
  });
  if (!isPlain(uploaded)) return upload;
  const data = { ...uploaded, ...followUp, ...(isPlain(updated) && updated) };
  return { ...upload, response: { ...response, data }, unwrapped: true };
}
