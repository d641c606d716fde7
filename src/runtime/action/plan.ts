import { type Fields, filterFields, isList, isPlain, mapFields, own } from "../data/fields";
import { ActionCommitError, at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { type ApiRequest, isRead } from "../http/message";
import { lastParam } from "../http/url";
import type { Cell } from "../model/cell";
import { type Change, type ChangeOptions, requireIdentifier } from "../model/change";
import type { Write } from "../model/commit";
import type { ModelManyMode } from "../model/definition";
import { decode } from "../shape/decode";
import { type ParseOptions, parseRow, parseRows, wrongKind } from "../shape/parse";
import type { Run } from "./context";
import type { CommitContext, CommitDefinition } from "./definition";
import type { Draft } from "./request";

/** One commit of a call, before it has its value. */
export interface Aim extends Write {
  definition: CommitDefinition;
  context: CommitContext;
  /** The URL's last parameter. */
  param: unknown;
}

/** Applies the call's overrides to the definition's commits. */
export function aimCommits(
  { action: { store, where, definition }, call }: Run,
  draft: Draft,
  request: ApiRequest,
): Aim[] {
  const context = { request, params: draft.params, view: store.views } as CommitContext;
  const { mode: modes, options: overrides = {} } = call.commit ?? {};
  return definition.commits.map((commit) => {
    const { model, key: aimed } = commit;
    const mode = (isPlain(modes) ? own(modes, model) : modes) ?? commit.mode;
    const keyed = Object.values(overrides).some(isPlain);
    const options = {
      ...commit.options,
      ...(keyed ? own(overrides as Record<string, ChangeOptions>, model) : overrides),
    };
    const key = typeof aimed === "function" ? aimed(context) : aimed;
    if (aimed !== undefined && key == null) {
      throw new ActionCommitError(at(where, `the key for "${model}" is missing. Return one from key.`));
    }
    const change = { mode: mode as ModelManyMode, options, key: key?.toString(), upsert: true };
    return {
      store,
      cell: store.cells[model]!,
      change,
      definition: commit,
      context,
      param: lastParam(draft.template, draft.params),
    };
  });
}

/** The fields of a body that the model knows. */
export function sentFields(cell: Cell, body: unknown): Fields {
  const { shape, catchall } = cell.definition.shape.def;
  return isPlain(body) ? filterFields(body, (value, key) => value !== undefined && (catchall || own(shape, key))) : {};
}

/** Gives a PATCH or a REMOVE its row: the value's own identifier, else the URL's last parameter. */
export function nameRow({ cell, change, param }: Aim, value: Fields, where: string): Change {
  if (cell.kind === "one") return { ...change, value, id: cell.identifier && (value[cell.identifier] ?? param) };
  const by = requireIdentifier({ ...cell, where }, change.mode === "patch" ? change.options?.by : undefined);
  const id = value[by] ?? param;
  if (id == null) {
    throw new ActionCommitError(
      at(
        where,
        `no row to ${change.mode}: the reply has no "${by}" and the URL no parameter. Return { ${by} } from transform.`,
      ),
    );
  }
  return { ...change, value: { ...(change.mode === "patch" && value), [by]: id } };
}

function planRemove(aim: Aim, data: unknown, where: string): Change {
  const { cell, change, param } = aim;
  const transformed = !!aim.definition.transform;
  const isId = (value: unknown): boolean => transformed && value != null && typeof value !== "object";
  if (cell.kind === "record" && change.key === undefined) return { ...change, value: isId(data) ? data : param };

  const { shape } = cell.definition;
  const id = cell.identifier ?? "";
  const matcher = (row: unknown): Fields => {
    const fields = sentFields(cell, decode(shape, row, {}));
    if (fields[id] != null) return { [id]: shape.shape[id]?.safeParse(fields[id]).data ?? fields[id] };
    if (transformed && Object.keys(fields).length) return fields;
    return nameRow(isId(row) ? { ...aim, param: row } : aim, {}, where).value as Fields;
  };
  // A DELETE may answer with the rows that are left, so a list names rows only where the URL names none.
  return { ...change, value: isList(data) && (transformed || param == null) ? data.map(matcher) : matcher(data) };
}

function planPatch(aim: Aim, data: unknown, { request, body, params }: Draft, parsing: ParseOptions): Change {
  const { cell, change } = aim;
  const { where, shape, identifier } = parsing;
  const partial = { ...parsing, partial: true, deep: change.options?.deep };
  const many = cell.kind !== "one";
  const patchEach = (parts: Fields[]): Change => ({
    ...change,
    value: parts.map((part) => nameRow({ ...aim, param: undefined }, part, where).value),
  });
  if (many && isList(data)) return patchEach(parseRows(data, partial));

  const reads = isRead(request.method);
  const part = data == null && !reads ? {} : parseRow(data, partial);
  const sent = sentFields(cell, body);
  const by = (many && change.options?.by) || identifier;
  const isNews = (key: string): unknown => key !== by && (own(shape.shape, key) ?? Object.hasOwn(sent, key));
  if (reads || Object.keys(part).some(isNews)) return nameRow(aim, part, where);

  // The reply only confirms the write, so the sent fields apply. A body that renames a row does not name it.
  if (many && isList(body)) return patchEach(body.map((row) => sentFields(cell, row)));
  if ((by === identifier ? aim.param : params[by!]) != null) delete sent[by!];
  return nameRow(aim, { ...sent, ...filterFields(part, (_, key) => key === by) }, where);
}

function planChange(aim: Aim, data: unknown, draft: Draft, parsing: ParseOptions): Change {
  const { cell, change } = aim;
  const { mode } = change;
  const { where } = parsing;
  if (mode === "reset") return change;
  if (mode === "remove") return planRemove(aim, data, where);

  if (cell.kind === "record" && change.key === undefined) {
    if (!isPlain(data)) throw wrongKind(where, data, "an object of lists");
    const value =
      mode === "add"
        ? { key: data.key, value: parseRows(data.value, parsing) }
        : mapFields(data, (rows, key) => parseRows(rows, { ...parsing, where: `${where}, key "${key}"` }));
    return { ...change, value };
  }
  if (mode === "patch") return planPatch(aim, data, draft, parsing);
  if (cell.kind === "one") {
    return { ...change, value: data === null && cell.definition.options.nullable ? null : parseRow(data, parsing) };
  }
  return { ...change, value: mode === "set" || isList(data) ? parseRows(data, parsing) : parseRow(data, parsing) };
}

/** Parses the reply for each commit. Nothing is written here. */
export function planCommits(run: Run, draft: Draft, request: ApiRequest, reply: unknown): Write[] {
  const {
    action: { store, where, definition },
    call,
  } = run;
  const validate = call.validate ?? definition.options.validate ?? store.scope.config.action.validate ?? true;
  const warnings: string[] = [];
  const writes = aimCommits(run, draft, request).map((aim) => {
    const { cell, definition: commit } = aim;
    const data = commit.transform ? commit.transform(reply, aim.context) : reply;
    const parsing = {
      where,
      validate,
      shape: cell.definition.shape,
      identifier: cell.identifier,
      warn: (text: string) => void warnings.push(text),
    };
    return { store, cell, change: planChange(aim, data, draft, parsing) };
  });
  if (warnings.length) {
    log(
      store.scope,
      "warn",
      warnings.slice(0, 5).join("\n") + (warnings[5] ? `\n${warnings.length - 5} more rows do not fit.` : ""),
    );
  }
  return writes;
}
