import { defined, type Fields, filterFields, isList, isPlain, mapFields } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import { confirmedValue } from "../model/cell";
import type { Rows } from "../model/row-index";
import { haveSameRows } from "../model/rows";
import { hiderOf, holdsSecret, keyHiderOf, withoutSecrets } from "./conceal";
import { bodyForPage } from "./error-body";
import { peek } from "../view/lazy";
import type { StoreInstance } from "./instance";
import type { Scope } from "./scope";
import type { ErrorRecord, ScopeState, StoreRecord } from "./snapshot";

function isPrimitiveData(value: unknown): boolean {
  return value === null || (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol");
}

function isFlatRow(value: object): boolean {
  if (!isPlain(value)) return false;
  for (const key in value) if (!isPrimitiveData(value[key])) return false;
  return true;
}

/** True for what a payload can carry without a custom reducer. */
function isData(value: unknown, seen = new Set<unknown>()): boolean {
  if (!value || typeof value !== "object") return isPrimitiveData(value);
  // Most rows are flat, and noting one as seen takes longer than reading it.
  if (isFlatRow(value) || value instanceof Date || seen.has(value)) return true;
  const isCollection = isList(value) || value instanceof Map || value instanceof Set;
  if (!isCollection && !isPlain(value)) return false;
  const items = isCollection ? [...value] : Object.values(value);
  seen.add(value);
  return items.every((item) => isData(item, seen));
}

/** The record goes into the page, so it has no stack, no cause, no secret, and no error page of the API. */
function errorRecord({ name, message, status, data, issues }: ActionError, scope: Scope): ErrorRecord {
  const body = bodyForPage(status, data);
  const hide = hiderOf(scope);
  const shownIssues = issues?.map(({ code, path, message }) => ({ code, path, message }));
  return defined({
    name,
    message: hide(message),
    status,
    data: isData(body) ? withoutSecrets(body, hide) : undefined,
    issues: withoutSecrets(shownIssues, hide),
  });
}

/** True for a copy of a model's list, as a resource's `list` resolves to. */
function copiesModel(result: unknown, models: Set<unknown>): boolean {
  return isList(result) && [...models].some((value) => isList(value) && haveSameRows(value as Rows, result as Rows));
}

/** A result that no shape has parsed is whatever the API sent, which may be an echo of the request. */
export function resultRecord(result: unknown, scope: Scope, known = (): Set<unknown> => new Set()): unknown {
  if (copiesModel(result, known())) return result;
  if (!isData(result, known())) return;
  const hide = keyHiderOf(scope);
  return hide && holdsSecret(result, hide, known()) ? withoutSecrets(result, hide) : result;
}

function storeRecord(store: StoreInstance): StoreRecord {
  const { scope } = store;
  const cells = Object.values(store.cells);
  // Results mostly hold the models' own values, which need no second look.
  const known = (): Set<unknown> => new Set(cells.map(confirmedValue));
  const record: Required<StoreRecord> = { actions: {}, replies: {}, replied: [], views: {} };

  for (const { key, status, error } of Object.values(store.actions)) {
    if (error.value) record.actions[key] = errorRecord(error.value, scope);
    else if (status.value === "success") record.actions[key] = 1;
  }
  for (const [key, reply] of store.replies.entries) {
    record.replies[key] = defined({
      action: reply.action,
      subject: reply.subject,
      variant: reply.variant,
      age: Date.now() - reply.time,
      result: resultRecord(reply.result, scope, known),
      error: reply.error && errorRecord(reply.error, scope),
      source: reply.source,
      targets: reply.targets,
      stale: !store.replies.isCurrent(reply) || undefined,
    });
  }
  for (const cell of cells) {
    for (const [key, { reply }] of cell.replaced) if (reply) record.replied.push([cell.key, key]);
  }
  for (const [key, view] of Object.entries(store.views)) {
    const last = peek(view);
    if (last && isData(last.value)) {
      record.views[key] = defined({ value: last.value, error: last.error && errorRecord(last.error, scope) });
    }
  }
  return filterFields(record as unknown as Record<string, Fields>, (part) => Object.keys(part).length);
}

export function confirmedState(store: StoreInstance): Fields {
  return mapFields(store.cells, confirmedValue);
}

export function storeRecords(scope: Scope): ScopeState["stores"] {
  return mapFields(Object.fromEntries(scope.stores), storeRecord);
}

/** Stores that were hydrated but never used are passed on as they came. */
export function serializeScope(scope: Scope): ScopeState {
  return {
    state: { ...scope.pending.state, ...mapFields(Object.fromEntries(scope.stores), confirmedState) },
    stores: { ...scope.pending.stores, ...storeRecords(scope) },
  };
}
