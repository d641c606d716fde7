import { toValue } from "vue";
import type { RowKnowledge } from "../action/context";
import { type Fields, filterFields, isList, mapFields, own } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { stableKey } from "../data/key";
import { idKey, idOf } from "../model/identifier";
import { realId, withRealIds } from "../optimistic/temporary-ids";
import { zero } from "../shape/zero";
import type { FormOptions } from "./definition";
import { startValue } from "./fields";
import { initialRowReader } from "./initial-row";
import type { FormTarget } from "./target";

/** A form's `initial` and `params`: which row it edits, and what has changed in that. */
export interface RowSource {
  /** What the answers of this depend on. */
  dependencies: (() => unknown)[];
  /** Turns a row into a form's values. */
  toValues(this: void, row: object | null | undefined): Fields;
  describeRow(this: void): RowKnowledge | undefined;
  readParams(): Fields;
  /** The parameters of the row that the form has, even where the options have gone on to the next. */
  paramsOfRow(): Fields;
  readRow(): Fields | null | undefined;
  /** Whether the values are those of a row that the server has. */
  hasRow(): boolean;
  /** Saved values without those that the form has filled in for missing fields. */
  withoutStartValues(saved: Fields): Fields;
  isAnotherRow(): boolean;
  /** The values that have changed since the last call. `isFirst` says that there was no row before. */
  takeChanges(): { refreshed: Fields; isFirst: boolean };
  /** Takes whichever row is there now. With `forget`, it is not missed when it goes. */
  restart(forget?: boolean): { values: Fields; hasRow: boolean };
}

export function createRowSource(target: FormTarget, options: FormOptions): RowSource {
  const { store, action, fields } = target;
  const { scope } = store;
  const blank = options.blank ?? scope.config.form?.blank;

  function toValues(given: object | null | undefined): Fields {
    const row = copy({ ...given }) as Fields;
    if (!fields) return row;
    return mapFields(fields, (field, key) => {
      if (row[key] === undefined) return startValue(field, blank);
      // A shape's `defaults()` has 1970 for a date.
      return action.definition.method === "POST" && equal(row[key], zero(field)) ? startValue(field) : row[key];
    });
  }
  const readParams = (): Fields => ({ ...toValue(options.params) });
  const describeRow = (): RowKnowledge | undefined =>
    options.initial === undefined ? undefined : action.definition.plugin?.describeRow?.(store, readParams());
  const readInitial = initialRowReader(target, options, describeRow);
  const readValues = (): Fields => toValues(readInitial().row);
  const readRowId = (): unknown => readInitial().id;

  /** What was last taken in. */
  let taken: { row?: Fields | null; values: Fields; params: Fields; id: unknown };
  const take = (id: unknown): typeof taken => ({
    row: readInitial().row,
    values: readValues(),
    params: readParams(),
    id,
  });

  /** A row that has gone missing, or is being loaded again, is no reason to lose what was typed. */
  const isMissing = (): boolean => taken.id !== undefined && readRowId() === undefined;

  /** `params` name the next row before it has loaded, and one row's edits must not be saved to another. */
  function namesAnotherRow(): boolean {
    const next = readParams();
    const [was, is] = withRealIds(scope, [taken.params, next]).map(stableKey);
    return was !== is && Object.values(next).every((value) => value != null);
  }

  return {
    dependencies: [readValues, readRowId, readParams, describeRow],
    toValues,
    describeRow,
    readParams,
    paramsOfRow: () => taken.params,
    readRow: () => readInitial().row,
    hasRow: () => taken.id !== undefined || (target.edits && !!taken.row),
    withoutStartValues(saved) {
      const isFilledIn = (value: unknown, key: string): boolean =>
        own(taken.row ?? {}, key) === undefined && equal(value, taken.values[key]);
      return mapFields(saved, (value, key) => (isFilledIn(value, key) ? undefined : value));
    },
    isAnotherRow() {
      if (taken.id === undefined) return false;
      if (isMissing()) return namesAnotherRow();
      // An id of several fields is compared as a text, in which a temporary one would not be found.
      const identifier = target.cell?.identifier;
      const takenId = isList(identifier) ? idOf(taken.row, identifier) : taken.id;
      // Another parent may have a row with the same id.
      return readRowId() !== idKey(realId(scope, takenId)) || !!describeRow()?.namesOtherParent(taken.params);
    },
    takeChanges() {
      if (isMissing()) return { refreshed: {}, isFirst: false };
      const before = taken;
      taken = take(readRowId());
      const refreshed = filterFields(taken.values, (value, key) => !equal(value, before.values[key]));
      return { refreshed, isFirst: !before.row };
    },
    restart(forget) {
      taken = take(forget ? undefined : readRowId());
      return { values: taken.values, hasRow: !!taken.row };
    },
  };
}
