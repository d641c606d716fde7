import { type Fields, filterFields, isList, isPlain, mapFields, own, toList } from "../data/fields";
import { equal, merge } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, type Advice, at } from "../diagnostics/errors";
import type { ParamValue } from "../http/url";
import { describe } from "../shape/describe";
import type { ModelKind, ModelManyMode, ModelSilent } from "./definition";
import { type Identifier, idOf, isSameId, nameOfIdentifier } from "./identifier";
import { findRow, type Rows } from "./row-index";
import { addRows, addUniqueRows, patchRows, removeRows, renameRow, setRows } from "./rows";

export interface WriteOptions {
  /** Skips the model's observers: both, or the one named. Default: `false`. */
  silent?: boolean | ModelSilent;
  /** The parent of the rows of a nested resource, as the parameters of its URL. */
  params?: Readonly<Record<string, ParamValue>>;
}

export interface ChangeOptions<Field = string> extends WriteOptions {
  /** PATCH: merges nested objects, where they would be replaced. Default: `false`. */
  deep?: boolean;
  /** PATCH, and a unique ADD: the field to match by. Default: the identifier. */
  by?: Field;
  /** ADD: leaves out rows that are there already. Default: `false`. */
  unique?: boolean;
  /** ADD: at the start of the list. Default: `false`. */
  prepend?: boolean;
  /** In an action's commit: `false` says that the URL's last parameter is not the row's id. Default: `true`. */
  rowFromUrl?: boolean;
}

/** One write, as plain data, so that it can be replayed, stored and sent in a payload. */
export interface Change {
  mode: ModelManyMode;
  value?: unknown;
  options?: ChangeOptions;
  /** Applies a list mode to one key of a record model. */
  key?: string;
  /** ADD replaces a row that has the same identifier. */
  upsert?: boolean;
  /** A PATCH of a `one` applies only while it holds this row. */
  id?: unknown;
  /** A PATCH renames the row that has this id. */
  formerId?: unknown;
}

/** What a change needs to know of its model. */
export interface Target {
  where: string;
  kind: ModelKind;
  identifier?: Identifier;
  initial(): unknown;
}

type Groups = Readonly<Record<string, Rows>>;

export const NO_ROWS: Rows = /* @__PURE__ */ Object.freeze([]);

export function rowsAt(groups: unknown, key: string): Rows {
  return own(groups as Groups, key) ?? NO_ROWS;
}

function refuse(target: Target, cause: string, advice: Advice): never {
  throw new ActionCommitError(at(target.where, cause, advice));
}

function expect<Value>(target: Target, value: unknown, fits: boolean, advice: Advice): Value {
  if (fits) return value as Value;
  refuse(target, `got ${EXPLAINS && value === undefined ? "nothing" : describe(value)}.`, advice);
}

function expectRows(target: Target, value: unknown): Rows {
  const fits = isList(value) && value.every((row) => row && typeof row === "object" && !isList(row));
  return expect(target, value, fits, EXPLAINS && "Pass a list of rows.");
}

export function requireIdentifier(target: Target, by = target.identifier): Identifier {
  if (EXPLAINS && !by) refuse(target, "the shape has no identifier.", "Mark a field with .meta({ identifier: true }).");
  return by!;
}

function applyToOne(target: Target, row: Fields | null, { mode, value, options, id, formerId }: Change): unknown {
  if (mode === "set") {
    expect(target, value, typeof value === "object" && !isList(value), EXPLAINS && "Pass a row.");
    return equal(row, value) ? row : value;
  }
  if (mode !== "patch") {
    refuse(target, `"${mode}" is no mode of a one model.`, EXPLAINS && "Use set, patch or reset.");
  }
  const part = expect<Fields>(target, value, isPlain(value), EXPLAINS && "Pass the fields to change.");
  if (!row) return row;
  const heldId = idOf(row, target.identifier);
  if (id == null || (formerId != null && isSameId(formerId, heldId))) return merge(row, part, options?.deep);
  return isSameId(id, heldId) ? merge(row, part, options?.deep, target.identifier) : row;
}

function applyToList(target: Target, rows: Rows, { mode, value, options = {}, upsert, formerId }: Change): Rows {
  const id = target.identifier;
  const given = expectRows(target, mode === "set" ? value : toList(value));
  if (mode === "set") return setRows(rows, given, id);
  if (mode === "add") {
    if (options.unique) {
      return addUniqueRows(rows, given, requireIdentifier(target, options.by), id, options.prepend, upsert);
    }
    return upsert
      ? addUniqueRows(rows, given, options.by ?? id ?? "", id, options.prepend, true)
      : addRows(rows, given, id, options.prepend);
  }
  if (mode === "patch") {
    const by = requireIdentifier(target, options.by);
    if (given.some((part) => idOf(part, by) == null)) {
      refuse(target, `a patch has no ${nameOfIdentifier(by)}.`, EXPLAINS && "Add it, to name the row.");
    }
    const named = formerId == null ? rows : renameRow(rows, by, formerId, idOf(given[0], by));
    return patchRows(named, given, by, id, options.deep);
  }
  if (mode !== "remove") {
    refuse(target, `"${mode as string}" is no mode.`, EXPLAINS && "Use set, add, patch, remove or reset.");
  }
  if (given.some((matcher) => Object.values(matcher).every((field) => field === undefined))) {
    refuse(target, "an empty matcher would remove every row.", EXPLAINS && "Name a field, or call reset().");
  }
  return removeRows(rows, given, id);
}

function applyToRecord(target: Target, groups: Groups, change: Change): Groups {
  const { mode, value, key, options } = change;
  const id = target.identifier;
  if (key !== undefined) {
    const rows = rowsAt(groups, key);
    const next = mode === "reset" ? setRows(rows, []) : applyToList(target, rows, change);
    return next === rows && (mode !== "set" || own(groups, key)) ? groups : { ...groups, [key]: next };
  }
  const keyOf = (given: unknown): string =>
    String(expect(target, given, typeof given === "string" || typeof given === "number", EXPLAINS && "Pass a key."));
  if (mode === "remove") {
    return own(groups, keyOf(value)) ? filterFields(groups, (_, name) => name !== String(value)) : groups;
  }

  const given = expect<Fields>(target, value, isPlain(value), EXPLAINS && "Pass an object.");
  if (mode === "add") return applyToRecord(target, groups, { mode: "set", key: keyOf(given.key), value: given.value });
  const lists = mapFields(given, (list, name) => {
    const old = rowsAt(groups, name);
    const rows = expectRows(target, list);
    const deep = mode === "patch" && options?.deep && id;
    return setRows(
      old,
      deep ? rows.map((row) => merge(old[findRow(old, id, idOf(row, id))] ?? {}, row, true)) : rows,
      id,
    );
  });
  const next = mode === "set" ? lists : { ...groups, ...lists };
  const names = Object.keys(next);
  const unchanged = equal(names, Object.keys(groups)) && names.every((name) => next[name] === groups[name]);
  return unchanged ? groups : next;
}

/** (old value, change) → new value. Pure; it throws before anything is written. */
export function applyChange(target: Target, value: unknown, change: Change): unknown {
  if (change.key !== undefined && target.kind !== "record") {
    refuse(target, "only a record model has keys.", EXPLAINS && "Leave out key.");
  }
  if (change.mode === "reset" && change.key === undefined) {
    return applyChange(target, value, { mode: "set", value: target.initial() });
  }
  if (target.kind === "one") return applyToOne(target, value as Fields | null, change);
  return target.kind === "list"
    ? applyToList(target, value as Rows, change)
    : applyToRecord(target, value as Groups, change);
}
