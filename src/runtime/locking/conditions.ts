import type { ActionState, Run } from "../action/context";
import { ownHeaders } from "../action/headers";
import type { InternalCall } from "../action/options";
import type { PreparedRequest } from "../action/request";
import { type Fields, isPlain, own } from "../data/fields";
import { equal } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { type HeadersInput, mergeHeaders } from "../http/message";
import { cacheOf, type ResourceCache } from "../resource/index";
import { encode } from "../shape/encode";
import { objectOf } from "../shape/members";
import type { Basis } from "./basis";
import type { KnownRow } from "./known-rows";

/**
 * What a write adds to its request, so that the server refuses it if the row has changed.
 * @example locking((row): LockCondition => ({ query: { revision: row.revision } }))
 */
export interface LockCondition {
  headers?: HeadersInput;
  query?: Fields;
  /** Fields for the body, under their names in the API. */
  body?: Fields;
}

/** How a write tells the server which row it stands on. */
export type LockKind<Row = Fields> = "etag" | "version" | "reload" | ((row: Readonly<Row>) => LockCondition);

/** A `LockCondition` as JSON. */
export interface Condition extends LockCondition {
  headers?: Record<string, string>;
}

function versionCondition({ options, store }: ResourceCache, version: unknown): Condition {
  return { body: encode({ [options.version!]: version }, objectOf(options.shape), store.name) as Fields };
}

/** What names this row to the server. Nothing where it takes a fresh load to know. */
export function conditionFor(action: ActionState, kind: LockKind, known: KnownRow): Condition | undefined {
  const { store, where } = action;
  const cache = cacheOf(store);
  if (kind === "reload") return known.exchange && {};
  if (kind === "etag") return known.etag ? { headers: { "if-match": known.etag } } : undefined;
  if (kind === "version") {
    const version = own(known.row, cache.options.version!);
    return version == null ? undefined : versionCondition(cache, version);
  }
  const given = store.scope.run(() => kind(known.row));
  if (!isPlain(given) || !(given.headers ?? given.query ?? given.body)) {
    throw new ShapeError(at(where, "the function of locking gave no headers, query or body. Nothing was sent."));
  }
  const { headers, query, body } = given as LockCondition;
  return { headers: mergeHeaders(headers), ...(encode({ query, body }, undefined, where) as Condition) };
}

/** For a row that was just loaded, and still gives no condition. */
export function missingConditionError({ store, where }: ActionState, kind: LockKind): Error {
  if (kind === "version") {
    const problem = `the row has no "${cacheOf(store).options.version}", which locking needs. Nothing was sent.`;
    return new ShapeError(at(where, problem, EXPLAINS && "Have the API send it, or use another kind of locking."));
  }
  // Not as advice, since CORS often differs in production alone.
  const problem = "the row came with no ETag, so nothing was sent.";
  const cors = 'An API on another origin must answer with "Access-Control-Expose-Headers: ETag".';
  return new ShapeError(at(where, `${problem} ${cors}`, EXPLAINS && 'If it has no ETags, use locking("reload").'));
}

/**
 * A caller may name the version itself, as with a copy of an older row. It is then not known what that row held, so
 * each value that differs from a newer row is a conflict.
 */
export function withCallersCondition(basis: Basis, action: ActionState, kind: LockKind, call: InternalCall): Basis {
  const cache = cacheOf(action.store);
  const ifMatch = kind === "etag" && mergeHeaders(...ownHeaders(action, call))["if-match"];
  if (ifMatch) return { row: {}, condition: { headers: { "if-match": ifMatch } } };

  const field = cache.options.version!;
  const version = kind === "version" && !call.seen && isPlain(call.body) ? own(call.body, field) : undefined;
  const isAnother = version != null && !equal(version, own(basis.row, field));
  return isAnother ? { row: {}, condition: versionCondition(cache, version) } : basis;
}

export function isWeak({ headers }: Condition): boolean {
  return !!headers?.["if-match"]?.startsWith("W/");
}

/** The same condition, with the `W/` taken off its ETag. */
export function asStrong(condition: Condition): Condition {
  const { headers } = condition;
  return isWeak(condition)
    ? { ...condition, headers: { ...headers, "if-match": headers!["if-match"]!.slice(2) } }
    : condition;
}

function withFields(body: unknown, fields: Fields): unknown {
  if (!(body instanceof FormData)) return { ...(body as Fields | undefined), ...fields };
  const parts = new FormData();
  for (const [name, value] of body) parts.append(name, value);
  for (const [name, value] of Object.entries(fields)) parts.set(name, String(value));
  return parts;
}

/** A write's run and its request, with the condition on them. */
export function withCondition(run: Run, prepared: PreparedRequest, condition: Condition): [Run, PreparedRequest] {
  const { headers, query, body } = condition;
  const { request } = prepared;
  // An object keeps each `null` that removes a header. `rebase` goes, since the body is merged already.
  const given = isPlain(run.call.headers) ? run.call.headers : mergeHeaders(run.call.headers);
  const call = { ...run.call, headers: { ...given, ...headers } as HeadersInput, rebase: undefined };
  const conditional = {
    ...request,
    query: { ...request.query, ...query },
    body: body ? withFields(request.body, body) : request.body,
  };
  return [
    { ...run, call },
    { ...prepared, request: conditional },
  ];
}
