import type { Run } from "../action/context";
import { ownHeaders } from "../action/headers";
import { type PreparedRequest, prepareRequest } from "../action/request";
import { defined, type Fields, filterFields, isNested, isPlain, readPath, toList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, at, type ShapeError } from "../diagnostics/errors";
import { isCredential, isCredentialParam } from "../diagnostics/secrets";
import { mergeHeaders } from "../http/message";
import { hasFile } from "../http/multipart";
import { type Identifier, idKey, isSameId } from "../model/identifier";
import { TEMPORARY_ID } from "../optimistic/temporary-ids";
import {
  addressOf,
  cacheOf,
  loadsBeforeUpdate,
  type ResourceCall,
  sentIdOf,
  splitBody,
  wrapped,
  updatesWholeRow,
} from "../resource/index";
import { objectOf } from "../shape/members";
import { wireNameOf } from "../shape/schema";
import { type Entry, FORMAT, mapLeaves, randomId } from "./entry";
import type { Queue } from "./state";
import type { OfflineOptions } from "./types";

// From a call to the entry that is stored for it.

const DEFAULT_TIMEOUT_MS = 30_000;

/** Encodes a call with its temporary ids in place. They need not pass the checks of real ones, but all else must. */
function prepareNow(run: Run): PreparedRequest {
  const prepared = prepareRequest(run);
  if (!prepared.unresolved.length) return prepared;
  const { params, query, body } = prepared;
  const { store, definition } = run.action;
  const { temporaryIds } = store.scope;
  const action = { ...run.action, store: { ...store, scope: { ...store.scope, temporaryIds: new Map() } } };
  const call = { ...run.call, params, query, body };
  try {
    return prepareRequest({ ...run, action, call });
  } catch (error) {
    const { issues } = error as ShapeError;
    const isTemporary = (path: PropertyKey[]): boolean =>
      [body, query].some((value) => temporaryIds.has(String(readPath(value, path))));
    if (!issues?.length || !issues.every(({ path }) => isTemporary(path))) throw error;

    const { input, queryInput, ...options } = definition.options;
    const fields = input && isPlain(body) && objectOf(input).shape;
    return prepareRequest({
      ...run,
      action: { ...action, definition: { ...definition, options } },
      call: { ...call, input: undefined, body: fields ? filterFields(body, (_, key) => key in fields) : body },
    });
  }
}

/** JSON and files, so that every storage gives back the same. */
export function toStorable<Value>(value: Value, where: string): Value {
  return mapLeaves(value, (given) => {
    const leaf = typeof given === "bigint" ? String(given) : ((given as Date | null)?.toJSON?.() ?? given);
    if (Object(leaf) !== leaf || leaf instanceof Blob || isNested(leaf)) return leaf;
    throw new ActionApiError(at(where, "its body cannot be stored.", EXPLAINS && "Send JSON, files or FormData."));
  });
}

/** True where the request is more than the entry can say, or the reply more than another page can read. */
function takesCode(run: Run, prepared: PreparedRequest): boolean {
  const { store, definition } = run.action;
  const { body } = prepared.request;
  const [sentId, { id }] = [sentIdOf(cacheOf(store), prepared), addressOf(cacheOf(store), prepared.params)];
  const renames = sentId != null && id != null && !isSameId(sentId, id);
  const isMultipart = hasFile(body) || body instanceof FormData;
  return (
    renames ||
    updatesWholeRow(definition) ||
    typeof cacheOf(store).options.unwrap?.item === "function" ||
    // An action of the app's own has its own way to read a reply.
    !definition.plugin!.isGenerated ||
    (isMultipart && !!definition.options.multipart) ||
    !!splitBody(run, body).followUp
  );
}

/** The field of a new row's id that the server gives. Of several, it is the one that the call lacks. */
function serversFieldOf(identifier: Identifier, { params, body }: PreparedRequest): string {
  const fields = toList(identifier);
  return fields.find((field) => readPath(body, [field]) == null && params[field] == null) ?? fields[0]!;
}

/** The ids that a write names of rows which may not be created yet. */
export function findNeeds({ creating, scope }: Queue, { params, query, body, urlRow }: Partial<Entry>): string[] {
  const needs = new Set<string>();
  const key = isPlain(urlRow?.id) ? [idKey(urlRow.id)] : [];
  mapLeaves([params, query, body, key], (leaf) => {
    for (const id of [String(leaf), ...(String(leaf).match(TEMPORARY_ID) ?? [])]) {
      if (creating.has(id) || scope.temporaryIds.has(id)) needs.add(id);
    }
  });
  return [...needs];
}

/** It throws for a call that is not valid, before anything is shown or stored. */
export function describeWrite(queue: Queue, run: Run, { idempotencyHeader, keyLifetime }: OfflineOptions): Entry {
  const { action, call } = run;
  const { store, where, definition } = action;
  const { options, rows } = cacheOf(store);
  if (call.transformer || call.multipart || call.commit) {
    const advice = EXPLAINS && "They would be lost in a reload. Put them into the resource's definition.";
    throw new ActionApiError(at(where, "a queued call takes no transformer, multipart or commit.", advice));
  }

  const encoded = prepareNow(run);
  const prepared = definition.plugin!.prepare?.(run, encoded) ?? encoded;
  const { method, url, query, timeout } = prepared.request;
  const formData = prepared.request.body instanceof FormData;
  const body = toStorable(formData ? [...(prepared.request.body as FormData)] : prepared.request.body, where);
  const headers = mergeHeaders(...ownHeaders(action, call));
  const { credentials, queryFormat } = { ...definition.options, ...defined(call) };
  const idField = wireNameOf(objectOf(options.shape), serversFieldOf(rows.identifier!, prepared));
  const base = definition.plugin!.locker?.baseOf(call);
  const loadsFirst = loadsBeforeUpdate(run, prepared) || undefined;
  const hasSecret = Object.keys(headers).some(isCredential) || Object.keys(query).some(isCredentialParam);

  return {
    format: FORMAT,
    id: randomId(),
    user: queue.user,
    store: store.name,
    action: action.key,
    ...toStorable({ params: prepared.params, urlRow: prepared.urlRow }, where),
    method,
    url,
    query: toStorable<Fields>(
      filterFields(query, (_, key) => !isCredentialParam(key)),
      where,
    ),
    headers: filterFields(headers, (_, name) => !isCredential(name)),
    body,
    wrapped: options.wrap ? toStorable(wrapped(options, body, prepared.params), where) : undefined,
    formData,
    // A request that never ends would hold up all others. An upload may take its time.
    options: {
      credentials,
      queryFormat,
      timeout: timeout ?? (hasFile(body) ? undefined : DEFAULT_TIMEOUT_MS),
      emptied: call.emptied,
      loadsFirst,
    },
    // Its body is made anew for each attempt, and a server refuses one key for two bodies.
    keyHeader: updatesWholeRow(definition) || loadsFirst ? undefined : idempotencyHeader,
    key: randomId(),
    // JSON has no `Infinity`.
    keyLifetime: keyLifetime && Math.min(keyLifetime, Number.MAX_SAFE_INTEGER),
    base,
    needsStore: hasSecret || !!base || loadsFirst || takesCode(run, prepared),
    idPath: [...((options.unwrap?.item as string | undefined)?.split?.(".") ?? []), idField],
    list: (call as ResourceCall).createdIn,
    creates: [],
    needs: findNeeds(queue, { params: prepared.params, query, body, urlRow: prepared.urlRow }),
    status: "queued",
    tries: 0,
  };
}
