import { defined, type Fields, filterFields, isList, isPlain, mapFields } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import { confirmedValue } from "../model/cell";
import type { StoreInstance } from "./instance";
import type { Scope } from "./scope";
import type { ErrorRecord, ScopeState, StoreRecord } from "./snapshot";

/** What debug pages and echoing servers put into error bodies. */
const PRIVATE = [
  "stack",
  "stacktrace",
  "stack_trace",
  "trace",
  "traces",
  "traceback",
  "exception",
  "headers",
  "config",
  "request",
];

/** True for what a payload can carry without a custom reducer. */
export function isData(value: unknown, seen = new Set<unknown>()): boolean {
  if (!value || typeof value !== "object") return typeof value !== "function" && typeof value !== "symbol";
  if (seen.has(value) || value instanceof Date) return true;
  seen.add(value);
  if (isPlain(value)) return Object.values(value).every((item) => isData(item, seen));
  const isCollection = isList(value) || value instanceof Map || value instanceof Set;
  return isCollection && [...value].every((item) => isData(item, seen));
}

function withoutPrivate(value: unknown): unknown {
  if (isList(value)) return value.map(withoutPrivate);
  return isPlain(value)
    ? mapFields(
        filterFields(value, (_, key) => !PRIVATE.includes(key.toLowerCase())),
        withoutPrivate,
      )
    : value;
}

/** The record goes into the page, so it has no stack, no cause, and no error page of the API. */
function errorRecord({ name, message, status, data, issues }: ActionError): ErrorRecord {
  const body = typeof data === "object" || (status ?? 500) < 500 ? withoutPrivate(data) : undefined;
  return defined({
    name,
    message,
    status,
    data: isData(body) ? body : undefined,
    issues: issues?.map(({ code, path, message }) => ({ code, path, message })),
  });
}

function storeRecord(store: StoreInstance): StoreRecord {
  const cells = Object.values(store.cells);
  // Results mostly hold the models' own values, which need no second look.
  const known = (): Set<unknown> => new Set(cells.map(confirmedValue));
  const record: Required<StoreRecord> = { actions: {}, replies: {}, replied: [], views: {} };

  for (const { key, status, error } of Object.values(store.actions)) {
    if (error.value) record.actions[key] = errorRecord(error.value);
    else if (status.value === "success") record.actions[key] = 1;
  }
  for (const [key, reply] of store.replies.entries) {
    record.replies[key] = defined({
      action: reply.action,
      subject: reply.subject,
      variant: reply.variant,
      age: Date.now() - reply.time,
      result: isData(reply.result, known()) ? reply.result : undefined,
      error: reply.error && errorRecord(reply.error),
      source: reply.source,
      targets: reply.targets,
      stale: !store.replies.isCurrent(reply) || undefined,
    });
  }
  for (const cell of cells) {
    for (const [key, { reply }] of cell.replaced) if (reply) record.replied.push([cell.key, key]);
  }
  for (const [key, view] of Object.entries(store.views)) {
    const last = view.peek?.();
    if (last && isData(last.value)) {
      record.views[key] = defined({ value: last.value, error: last.error && errorRecord(last.error) });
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
