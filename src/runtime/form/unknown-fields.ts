import { shallowRef } from "vue";
import type { RowKnowledge } from "../action/context";
import { type Fields, filterFields, isNested } from "../data/fields";
import { copy, equal } from "../data/immutable";
import type { Say } from "./messages";
import type { Problem } from "./validate";

// A light list gives a row without its labels, and the form shows their default. Saving "the labels, and one more"
// would then remove all others. So an edit goes out only once the value under it is known to be the server's.

export interface UnknownFields {
  /** Starts over. With `blank`, the form has no row yet, so all its fields are unknown. */
  reset(blank: boolean): void;
  /** The values of the fields that have become known since the last call. */
  takeLoaded(): Fields;
  /** Deals with the edits that were made on other values than the loaded ones. Call it before those count as saved. */
  flagEdits(loaded: Fields, saved: Fields): void;
  /** Those of these fields that are unknown. */
  among(names: readonly string[]): string[];
  /** Those of these fields whose edit is flagged, and was not made again since. */
  flagged(names: readonly string[]): string[];
  problems(changed: readonly string[], wasHeldBack: boolean, say: Say): Problem[];
}

/** `toValues` turns a row into a form's values. */
export function trackUnknownFields(
  values: Fields,
  describeRow: () => RowKnowledge | undefined,
  toValues: (row: Fields) => Fields,
): UnknownFields {
  const unknown = shallowRef<readonly string[]>([]);
  /** The value that each flagged field had then. */
  const flags = shallowRef<Fields>({});
  const among = (names: readonly string[]): string[] => names.filter((name) => unknown.value.includes(name));
  const flagged = (names: readonly string[]): string[] =>
    names.filter((name) => Object.hasOwn(flags.value, name) && equal(values[name], flags.value[name]));

  return {
    among,
    flagged,
    reset(blank) {
      const knowledge = describeRow();
      unknown.value = blank && knowledge?.load ? Object.keys(values) : (knowledge?.unknown ?? []);
      flags.value = {};
    },
    takeLoaded() {
      const { row, unknown: stillUnknown = [] } = describeRow() ?? {};
      if (!row) return {};
      const loaded = filterFields(
        toValues(row),
        (_, name) => unknown.value.includes(name) && !stillUnknown.includes(name),
      );
      unknown.value = stillUnknown;
      return loaded;
    },
    flagEdits(loaded, saved) {
      for (const [name, value] of Object.entries(loaded)) {
        const edit = values[name];
        if (equal(edit, saved[name]) || equal(value, saved[name]) || equal(value, edit)) continue;
        // A text can be checked and typed again. A further edit of a list or an object would still lack the rest.
        if (isNested(value) || value instanceof Set || value instanceof Map) values[name] = copy(value);
        flags.value = { ...flags.value, [name]: copy(values[name]) };
      }
    },
    problems: (changed, wasHeldBack, say) => [
      ...flagged(Object.keys(flags.value)).map((name) => ({ path: [name], message: say("loadedSince") })),
      ...(wasHeldBack ? among(changed) : []).map((name) => ({ path: [name], message: say("stillLoading") })),
    ],
  };
}
