import { type Fields, filterFields, isList, isPlain, mapFields, own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, at } from "../diagnostics/errors";
import { log, type Logged } from "../diagnostics/log";
import { type ApiRequest, isRead } from "../http/message";
import { confirmedValue } from "../model/cell";
import type { Change, ChangeOptions } from "../model/change";
import type { ModelManyMode } from "../model/definition";
import { type Destination, knownFields, nameRow, nameRows, urlRowIn, writesToRecord } from "../model/destination";
import { idOf, isIdField, isSameId } from "../model/identifier";
import { decode } from "../shape/decode";
import { objectOf } from "../shape/members";
import { type ParseOptions, parseRow, parseRows, wrongKind } from "../shape/parse";
import type { Exchange, PlannedWrite, Run } from "./context";
import type { CommitContext, CommitDefinition } from "./definition";
import type { PreparedRequest } from "./request";

/** One commit of a call, before it has its value. */
interface CommitDestination extends Destination {
  definition: CommitDefinition;
  context: CommitContext;
}

/** Applies the call's overrides to the definition's commits. */
export function destinationsOf(
  { action, call }: Run,
  prepared: PreparedRequest,
  request: ApiRequest = prepared.request,
): CommitDestination[] {
  const { store, where } = action;
  const context = { request, params: prepared.params, view: store.views } as CommitContext;
  const { mode: modes, options: overrides = {} } = call.commit ?? {};
  const overridesByModel = Object.values(overrides).some(isPlain);

  return action.definition.commits.map((definition) => {
    const { model } = definition;
    const mode = ((isPlain(modes) ? own(modes, model) : modes) ?? definition.mode) as ModelManyMode;
    const override = overridesByModel ? own(overrides as Record<string, ChangeOptions>, model) : overrides;
    const options: ChangeOptions = { ...definition.options, ...override };
    const key = typeof definition.key === "function" ? definition.key(context) : definition.key;
    if (definition.key !== undefined && key == null) {
      throw new ActionCommitError(at(where, `the key for "${model}" is missing.`, EXPLAINS && "Return one from key."));
    }
    const change = { mode, options, key: key?.toString(), upsert: true };
    const cell = store.cells[model]!;
    const urlRow = options.rowFromUrl === false ? undefined : urlRowIn(cell, prepared.urlRow, prepared.params);
    return { store, cell, change, urlRow, definition, context };
  });
}

function planRemove(destination: CommitDestination, data: unknown, where: string): Change {
  const { cell, change, urlRow } = destination;
  const transformed = !!destination.definition.transform;
  // A DELETE of one row may answer with the rows that are left, so a list names rows only where the URL ends in none.
  const listsRows = isList(data) && (transformed || !urlRow?.endsPath);
  const isId = (value: unknown): boolean => (transformed || listsRows) && value != null && typeof value !== "object";
  if (writesToRecord(destination)) return { ...change, value: isId(data) ? data : urlRow?.id };

  const object = objectOf(cell.definition.shape);
  const id = cell.identifier ?? "";
  const named = listsRows ? { ...destination, urlRow: undefined } : destination;
  function matcherOf(row: unknown): unknown {
    const fields = knownFields(cell, decode(object, row, {}));
    if (idOf(fields, id) != null) {
      const idFields = filterFields(fields, (_, key) => isIdField(id, key));
      return mapFields(idFields, (value, key) => object.shape[key]?.safeParse(value).data ?? value);
    }
    if (transformed && Object.keys(fields).length) return fields;
    return nameRow(named, isId(row) && typeof id === "string" ? { [id]: row } : {}, where).value;
  }
  return { ...change, value: listsRows ? data.map(matcherOf) : matcherOf(data) };
}

function planPatch(destination: Destination, data: unknown, prepared: PreparedRequest, parsing: ParseOptions): Change {
  const { cell, change, urlRow } = destination;
  const { request, body, params } = prepared;
  const { where, shape } = parsing;
  const { identifier } = cell;
  const partial = { ...parsing, partial: true, deep: change.options?.deep };
  const many = cell.kind !== "one";
  if (many && isList(data)) return nameRows(destination, parseRows(data, partial), where);

  const reads = isRead(request.method);
  const part = data == null && !reads ? {} : parseRow(data, partial);
  const sent = knownFields(cell, body);
  const by = (many && change.options?.by) || identifier;
  const isNews = (key: string): unknown =>
    !isIdField(by, key) && (own(objectOf(shape).shape, key) ?? Object.hasOwn(sent, key));
  if (reads || Object.keys(part).some(isNews)) return nameRow(destination, part, where);

  // The reply only confirms the write, so the sent fields apply. A body that renames a row does not name it.
  if (many && isList(body)) {
    const sentRows = body.map((row) => knownFields(cell, row));
    return nameRows(destination, sentRows, where);
  }
  const urlNamesRow = (by === identifier ? urlRow?.id : idOf(params, by)) != null;
  const changes = filterFields(sent, (_, key) => !urlNamesRow || !isIdField(by, key));
  return nameRow(destination, { ...changes, ...filterFields(part, (_, key) => isIdField(by, key)) }, where);
}

/** A `one` that is still as it started holds no row that a patch could be meant for, so it takes the reply's. */
function planPatchOfOne(
  destination: Destination,
  data: unknown,
  prepared: PreparedRequest,
  parsing: ParseOptions,
): Change {
  const { cell, urlRow } = destination;
  const { shape } = parsing;
  const { identifier } = cell;
  const change = planPatch(destination, data, prepared, parsing);
  const reads = isRead(prepared.request.method);
  const held = confirmedValue(cell) as Fields | null;
  if (!held) {
    const bringsRow = reads && !urlRow && shape.safeParse(decode(shape, data, {})).success;
    return bringsRow ? { mode: "set", value: parseRow(data, parsing), options: change.options } : change;
  }
  // A default with an id may be a real row, which only a read like GET /me replaces.
  const heldId = idOf(held, identifier);
  const isPlaceholder = reads && !urlRow && isSameId(heldId, idOf(cell.initial() as Fields | null, identifier));
  const isFresh = !cell.replaced.get(undefined)?.reply && (!heldId || isPlaceholder);
  const hasOwnId = idOf(change.value as Fields, identifier) != null;
  return isFresh && hasOwnId && (reads || !urlRow?.endsPath) ? { ...change, id: undefined } : change;
}

function parseRecord(data: unknown, mode: ModelManyMode, parsing: ParseOptions): unknown {
  const { where } = parsing;
  if (!isPlain(data)) throw wrongKind(where, data, "an object of lists");
  if (mode === "add") return { key: data.key, value: parseRows(data.value, parsing) };
  return mapFields(data, (rows, key) => parseRows(rows, { ...parsing, where: `${where}, key "${key}"` }));
}

function planChange(
  destination: CommitDestination,
  data: unknown,
  prepared: PreparedRequest,
  parsing: ParseOptions,
): Change {
  const { cell, change } = destination;
  const { mode } = change;
  if (mode === "reset") return change;
  if (mode === "remove") return planRemove(destination, data, parsing.where);
  if (writesToRecord(destination)) return { ...change, value: parseRecord(data, mode, parsing) };
  if (mode === "patch") return (cell.kind === "one" ? planPatchOfOne : planPatch)(destination, data, prepared, parsing);
  if (cell.kind === "one") {
    return { ...change, value: data === null && cell.definition.options.nullable ? null : parseRow(data, parsing) };
  }
  return { ...change, value: mode === "set" || isList(data) ? parseRows(data, parsing) : parseRow(data, parsing) };
}

const MAX_WARNINGS = 5;

function logWarnings(scope: Logged, warnings: readonly string[]): void {
  const shown = warnings.slice(0, MAX_WARNINGS);
  if (EXPLAINS && warnings.length > MAX_WARNINGS) shown.push(`${warnings.length - MAX_WARNINGS} more rows do not fit.`);
  if (shown.length) log(scope, "warn", shown.join("\n"));
}

/** Parses the reply for each commit. Nothing is written here. */
export function planCommits(
  run: Run,
  prepared: PreparedRequest,
  { request, response, unwrapped }: Exchange,
): PlannedWrite[] {
  const { store, where, definition } = run.action;
  const validate = run.call.validate ?? definition.options.validate ?? store.scope.config.action.validate ?? true;
  const warnings: string[] = [];
  const warn = (text: string): void => {
    warnings.push(text);
  };

  const writes = destinationsOf(run, prepared, request).map((destination) => {
    const { cell, definition: commit, context } = destination;
    const data = commit.transform && !unwrapped ? commit.transform(response.data, context) : response.data;
    const listShape = definition.plugin?.shapeFor?.(run.action, cell, data);
    const isOfResource = EXPLAINS && !!definition.plugin && cell.key === "rows";
    const change = planChange(destination, data, prepared, {
      where,
      validate,
      shape: listShape ?? cell.definition.shape,
      origin: isOfResource ? { store: store.name, option: listShape ? "listShape" : "shape" } : undefined,
      identifier: typeof cell.identifier === "string" ? cell.identifier : undefined,
      warn,
    });
    return { store, cell, change, data };
  });
  logWarnings(store.scope, warnings);
  return writes;
}
