import { computed, type ComputedRef, type ShallowRef, shallowRef } from "vue";
import { type Fields, filterFields, mapFields, own, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import { type Conflict, type MergeOptions, mergeThreeWay, type Side } from "../data/three-way";
import { at } from "../diagnostics/errors";
import { describe } from "../shape/describe";
import { fieldOf } from "../shape/field-of";
import type { FormOptions } from "./definition";
import { createDoubts, type Doubts } from "./doubts";
import { createInputReader, type InputReader } from "./read-inputs";
import { createRowKeys, type Path, type RowKeys } from "./rows";
import { createRowSource, type RowSource } from "./source";
import type { FormTarget } from "./target";
import { trackUnknownFields, type UnknownFields } from "./unknown-fields";
import { changedFields } from "./validate";
import { createInputValues, type InputValues } from "./values";

/** A form's values at one moment, for a save. Nothing in it ever changes. */
export interface Edit {
  /** As the inputs gave them. */
  typed: Fields;
  /** What they stand for. */
  meant: Fields;
  /** The values that they are an edit of. */
  saved: Fields;
  params: Fields;
}

/** A save that has succeeded. */
export interface Confirmation {
  edit: Edit;
  /** The fields that were sent, as the server has kept them. */
  kept: Fields;
  /** `locking` has merged someone else's changes into them. */
  wasMerged: boolean;
  /** Whether the input at a path is being typed in, and so must keep its text. */
  isBeingTyped?(path: Path): boolean;
}

/** A form's values, and the saved ones that they are an edit of. */
export interface Draft {
  inputs: InputValues;
  saved: Readonly<ShallowRef<Fields>>;
  /** What the inputs stand for. */
  meant: ComputedRef<Fields>;
  /** The names of the fields that stand for another value than the saved one. */
  changed: ComputedRef<string[]>;
  conflicts: ComputedRef<readonly Conflict[]>;
  rows: RowKeys;
  unknown: UnknownFields;
  doubts: Doubts;
  /** True when a save that may have arrived has left open what is to be sent, and the row can be loaded. */
  isInDoubt(): boolean;
  source: RowSource;
  /** What values, as inputs gave them, stand for. They must never change. */
  read(given: Fields): Fields;
  /** Takes in what has changed in `initial` since it was last read. */
  follow(): void;
  /** Takes in the row as a refused save has found it. */
  takeIn(row: Fields): void;
  /** Returns to `initial`. With `forget`, a row that then goes missing takes its values along. */
  restart(forget?: boolean): void;
  /** Returns to `initial`, but for what has changed since the inputs held `typed`. */
  restartSince(typed: Fields): void;
  confirm(confirmation: Confirmation): void;
  resolve(this: void, side: Side, path?: string): void;
}

const NO_CONFLICTS: readonly Conflict[] = [];
const keepMine = (): Side => "mine";

export function createDraft(target: FormTarget, options: FormOptions): Draft {
  const { schema, patches, edits, layout } = target;
  const rows = createRowKeys();
  const inputs = createInputValues(rows, layout);
  const { typed } = inputs;
  const source = createRowSource(target, options);
  const unknown = trackUnknownFields(inputs.values, source.describeRow, source.toValues);
  /** The row as it is now. */
  const saved = shallowRef<Fields>({});
  /** Set while there are conflicts: `saved`, but with the values that the edit began on in their places. */
  const disputed = shallowRef<Fields>();
  const doubts = createDoubts(target);

  const readWith = (reader: InputReader, given: Fields): Fields =>
    mapFields(given, (value, key) => {
      const before = own(saved.value, key);
      return patches && equal(value, before) ? value : reader(value, fieldOf(schema, given, key), before);
    });
  const readAll = createInputReader(rows);
  const readEdits = createInputReader(rows, true);
  const read = (given: Fields): Fields => readWith(readAll, given);
  const meant = computed(() => read(typed.value));
  /** Like `meant`, but an untouched value is not even spelt otherwise, which a merge would take for an edit. */
  const mine = computed(() => readWith(readEdits, typed.value));
  const changed = computed(() =>
    changedFields(meant.value, saved.value).filter((key) => !equal(typed.value[key], saved.value[key])),
  );
  const conflicts = computed(() => {
    const base = disputed.value;
    return base ? mergeThreeWay({ base, mine: mine.value, theirs: saved.value }, { layout }).conflicts : NO_CONFLICTS;
  });

  /** Makes `next` the saved values, whose rows get their keys from `like`, and merges the visitor's edits into them. */
  function rebase(
    versions: { base: Fields; mine: Fields },
    next: Fields,
    like: Fields,
    how?: Partial<MergeOptions>,
  ): Fields {
    const theirs = mapFields(next, (value, key) =>
      value === own(saved.value, key) ? value : rows.copyAs(value, own(like, key), layout.at(key, next)),
    );
    const merged = mergeThreeWay({ ...versions, theirs }, { layout, ...how });
    saved.value = theirs;
    disputed.value = merged.conflicts.length ? merged.base : undefined;
    return merged.value;
  }

  /** Takes in newer values of the row. Where the visitor has seen none before, an edit wins as a whole. */
  function refresh(newer: Fields, unseen: Fields, choose?: MergeOptions["choose"]): void {
    const next = { ...saved.value, ...newer };
    const isChanged = (_: unknown, key: string): boolean => changed.value.includes(key);
    const arrived = doubts.takeArrived(saved.value, next);
    const base = { ...(disputed.value ?? saved.value), ...arrived, ...filterFields(unseen, isChanged) };
    const like = { ...typed.value, ...filterFields(saved.value, isChanged), ...arrived };
    const now = mine.value;
    inputs.update(now, rebase({ base, mine: now }, next, like, { choose: edits ? choose : keepMine }));
  }

  function follow(): void {
    const { refreshed, isFirst } = source.takeChanges();
    const loaded = unknown.takeLoaded();
    unknown.flagEdits(loaded, saved.value);
    const newer = { ...refreshed, ...loaded };
    if (Object.keys(newer).length) refresh(newer, isFirst ? newer : loaded);
  }

  function startFrom(values: Fields): void {
    inputs.release();
    saved.value = rows.copyAs(values, typed.value, layout);
    disputed.value = undefined;
    inputs.update(typed.value, saved.value);
  }

  function restart(forget?: boolean): void {
    const { values, hasRow } = source.restart(forget);
    doubts.clear();
    startFrom(values);
    unknown.reset(!hasRow);
    const loaded = unknown.takeLoaded();
    if (Object.keys(loaded).length) startFrom({ ...values, ...loaded });
  }

  function restartSince(sent: Fields): void {
    const now = typed.value;
    restart();
    const { value } = mergeThreeWay({ base: sent, mine: now, theirs: saved.value }, { layout, choose: keepMine });
    inputs.update(typed.value, value);
  }

  function confirm({ edit, kept, wasMerged, isBeingTyped }: Confirmation): void {
    const sent = filterFields(edit.meant, (_, key) => Object.hasOwn(kept, key));
    const base = { ...(disputed.value ?? saved.value), ...sent };
    // In a field that was left alone since, the saved value replaces what was typed: "7" becomes 7.
    const isAsSent = (value: unknown, key: string): boolean => equal(value, own(edit.typed, key));
    const now = meant.value;
    const shown = { ...now, ...filterFields(typed.value, isAsSent) };
    // What the server has made of the visitor's own value is no conflict.
    const choose = ({ path }: Conflict): Side | undefined =>
      !wasMerged && Object.hasOwn(sent, path.split(".")[0]!) ? "mine" : undefined;

    doubts.clear();
    const next = { ...saved.value, ...kept };
    const merged = rebase({ base, mine: now }, next, sent, { choose, isReply: true });
    const wasEdited = (path: Path): boolean => {
      const savedPath = rows.follow(path, shown, edit.saved);
      return !savedPath || !equal(readPath(shown, path), readPath(edit.saved, savedPath));
    };
    inputs.update(shown, merged, isBeingTyped && ((path) => wasEdited(path) && isBeingTyped(path)));
  }

  function resolve(side: Side, path?: string): void {
    if (side !== "mine" && side !== "theirs") {
      throw new TypeError(at(target.action.where, `resolve takes "mine" or "theirs", and got ${describe(side)}.`));
    }
    const isNamed = conflicts.value.some((conflict) => conflict.path === path);
    const isMeant = (other: string): boolean =>
      path === undefined || (isNamed ? other === path : other.startsWith(`${path}.`));
    if (disputed.value) refresh({}, {}, (conflict) => (isMeant(conflict.path) ? side : undefined));
  }

  restart();
  return {
    inputs,
    saved,
    meant,
    changed,
    conflicts,
    rows,
    unknown,
    doubts,
    source,
    read,
    follow,
    restart,
    restartSince,
    confirm,
    resolve,
    isInDoubt: () => doubts.needRow(meant.value, saved.value) && !!source.describeRow()?.load,
    takeIn: (row) => refresh(source.toValues(row), {}),
  };
}
