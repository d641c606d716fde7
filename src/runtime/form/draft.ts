import { computed, type ComputedRef, reactive, type ShallowRef, shallowRef, toValue } from "vue";
import type { RowKnowledge } from "../action/context";
import { type Fields, filterFields, mapFields, own } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { stableKey } from "../data/key";
import { idKey } from "../model/row-index";
import { realId, withRealIds } from "../optimistic/temporary-ids";
import { zero } from "../shape/zero";
import type { FormOptions } from "./definition";
import { fieldOf, startValue } from "./fields";
import { initialRowReader } from "./initial-row";
import { readInput } from "./read-inputs";
import { createRowKeys, type RowKeys } from "./rows";
import type { FormTarget } from "./target";
import { trackUnknownFields, type UnknownFields } from "./unknown-fields";

/** A form's values, and the saved ones that they are an edit of. */
export interface Draft {
  /** As the inputs gave them. */
  values: Fields;
  saved: ShallowRef<Fields>;
  /** What `values` stand for. */
  meant: ComputedRef<Fields>;
  /** The names of the fields that stand for another value than the saved one. */
  changed: ComputedRef<string[]>;
  rows: RowKeys;
  unknown: UnknownFields;
  describeRow(this: void): RowKnowledge | undefined;
  /** What values, as the inputs gave them, stand for. */
  read(given: Fields): Fields;
  /** What `follow` depends on. */
  sources: (() => unknown)[];
  /** Takes in what has changed in `initial` since it was last read. False when that has become another row. */
  follow(): boolean;
  /** Returns to `initial`. With `forget`, a row that then goes missing takes its values along. */
  restart(forget?: boolean): void;
  /** After a save: `typed` were the values then, `sent` what they stood for, and `kept` what the server made of them. */
  confirm(typed: Fields, sent: Fields, kept: Fields): void;
}

export function createDraft(target: FormTarget, options: FormOptions): Draft {
  const { store, action, fields, schema, patches } = target;
  const { scope } = store;
  const blank = options.blank ?? scope.config.form?.blank;

  const toValues = (given: object | null | undefined): Fields => {
    const row = copy({ ...given }) as Fields;
    if (!fields) return row;
    return mapFields(fields, (field, key) => {
      if (row[key] === undefined) return startValue(field, blank);
      // A shape's `defaults()` has 1970 for a date.
      return action.definition.method === "POST" && equal(row[key], zero(field)) ? startValue(field) : row[key];
    });
  };
  const readParams = (): Fields => ({ ...toValue(options.params) });
  const describeRow = (): RowKnowledge | undefined =>
    options.initial === undefined ? undefined : action.definition.plugin?.describeRow?.(store, readParams());
  const readRow = initialRowReader(target, options, describeRow);
  const readInitial = (): Fields => toValues(readRow().row);
  const readRowId = (): unknown => readRow().id;

  let source: Fields;
  let params: Fields;
  let rowId: unknown;
  const values = reactive<Fields>({});
  const saved = shallowRef<Fields>({});
  const rows = createRowKeys();
  const unknown = trackUnknownFields(values, describeRow, toValues);
  const read = (given: Fields): Fields =>
    mapFields(given, (value, key) => {
      const before = own(saved.value, key);
      return patches && equal(value, before) ? value : readInput(value, fieldOf(schema, given, key), before, rows);
    });
  const meant = computed(() => rows.copyAs(read(values), values));
  const changed = computed(() =>
    Object.keys(values).filter(
      (key) => !equal(values[key], saved.value[key]) && !equal(meant.value[key], saved.value[key]),
    ),
  );

  /** Moves from the saved values `from` to `next`. The fields follow, but for the `edited` ones. */
  function rebase(next: Fields, edited: readonly string[], from: Fields): void {
    const like = { ...values, ...filterFields(from, (_, key) => edited.includes(key)) };
    saved.value = rows.copyAs(next, like);
    for (const key of Object.keys({ ...values, ...next })) {
      const staysAsItIs = edited.includes(key) || (key in values && equal(values[key], next[key]));
      if (!staysAsItIs) values[key] = rows.copyAs(next[key], saved.value[key]);
    }
  }

  function restart(forget?: boolean): void {
    rowId = forget ? undefined : readRowId();
    params = readParams();
    source = readInitial();
    rebase(source, [], {});
    unknown.reset(readRow().row == null);
    rebase({ ...source, ...unknown.takeLoaded() }, [], {});
  }

  /** `params` name the next row before it has loaded, and one row's edits must not be saved to another. */
  function namesAnotherRow(): boolean {
    const next = readParams();
    const [was, is] = withRealIds(scope, [params, next]).map(stableKey);
    return was !== is && Object.values(next).every((value) => value != null);
  }

  function follow(): boolean {
    const id = readRowId();
    // A row that has gone missing, or is being loaded again, is no reason to lose what was typed.
    if (id === undefined && rowId !== undefined) return !namesAnotherRow();
    if (rowId !== undefined && id !== idKey(realId(scope, rowId))) return false;
    // Another parent may have a row with the same id.
    if (rowId !== undefined && describeRow()?.namesOtherParent(params)) return false;
    const next = readInitial();
    const loaded = unknown.takeLoaded();
    unknown.flagEdits(loaded, saved.value);
    const refreshed = filterFields(next, (value, key) => !equal(value, source[key]));
    rebase({ ...saved.value, ...refreshed, ...loaded }, changed.value, saved.value);
    source = next;
    rowId = id;
    params = readParams();
    return true;
  }

  function confirm(typed: Fields, sent: Fields, kept: Fields): void {
    const editedSince = Object.keys(values).filter((key) => !equal(values[key], typed[key]));
    rebase({ ...sent, ...(rowId !== undefined && kept) }, editedSince, sent);
  }

  restart();
  const sources = [readInitial, readRowId, readParams, describeRow];
  return { values, saved, meant, changed, rows, unknown, describeRow, read, sources, follow, restart, confirm };
}
