import type { ZodType } from "zod";
import { type Fields, isList, isPlain, own, put } from "../data/fields";
import { equal } from "../data/immutable";
import { isUnedited } from "../data/layout";
import { mergeThreeWay } from "../data/three-way";
import { fieldOf } from "../shape/field-of";
import { declaredIdentifier } from "../shape/layout";
import type { FormTarget } from "./target";
import { changedFields } from "./validate";

/** How many items of the lists in a value have no id, where their schema declares one. */
export function countUnidentified(value: unknown, schema: ZodType | undefined, isItem?: boolean): number {
  if (!schema || !(isList(value) || isPlain(value))) return 0;
  const identifier = isItem && declaredIdentifier(schema);
  const ofItself = identifier && !own(value as Fields, identifier) ? 1 : 0;
  return Object.entries(value).reduce(
    (count, [key, item]) => count + countUnidentified(item, fieldOf(schema, value, key), isList(value)),
    ofItself,
  );
}

/** One field of a save that may have arrived. */
interface Doubt {
  key: string;
  before: unknown;
  sent: unknown;
}

/**
 * The saves that have failed in such a way that the server may have taken them. When a newer row shows that it has,
 * the change is the visitor's own: no conflict, and no line to add again.
 */
export interface Doubts {
  add(meant: Fields, saved: Fields): void;
  clear(): void;
  /** True when only the row can tell what to send: a doubted change was taken back, or a line that it adds was edited. */
  needRow(meant: Fields, saved: Fields): boolean;
  /** The fields of `saved` as they are with the doubted changes that `next` has. Each is given once. */
  takeArrived(saved: Fields, next: Fields): Fields;
}

export function createDoubts({ layout, cell }: FormTarget): Doubts {
  const doubts = new Set<Doubt>();

  function applied({ key, before, sent }: Doubt, row: Fields): { value: Fields; conflicts: unknown[] } {
    return mergeThreeWay({ base: { [key]: before }, mine: { [key]: sent }, theirs: { [key]: row[key] } }, { layout });
  }

  function hasArrived(doubt: Doubt, next: Fields): boolean {
    const { value, conflicts } = applied(doubt, next);
    return !conflicts.length && isUnedited(value, { [doubt.key]: next[doubt.key] }, layout);
  }

  function addsItems({ key, before, sent }: Doubt): boolean {
    const field = fieldOf(cell?.definition.shape, undefined, key);
    return countUnidentified(sent, field) > countUnidentified(before, field);
  }

  return {
    add(meant, saved) {
      for (const key of changedFields(meant, saved)) {
        const isKnown = [...doubts].some((doubt) => doubt.key === key && doubt.sent === meant[key]);
        if (!isKnown) doubts.add({ key, before: saved[key], sent: meant[key] });
      }
    },
    clear: () => doubts.clear(),
    needRow: (meant, saved) =>
      [...doubts].some((doubt) => {
        const value = meant[doubt.key];
        return !equal(value, doubt.sent) && (equal(value, saved[doubt.key]) || addsItems(doubt));
      }),
    takeArrived(saved, next) {
      const arrived: Fields = {};
      for (const doubt of doubts) {
        const { key } = doubt;
        if (!equal(next[key], saved[key]) && hasArrived(doubt, next)) {
          put(arrived, key, applied(doubt, saved).value[key]);
        }
      }
      for (const doubt of doubts) if (Object.hasOwn(arrived, doubt.key)) doubts.delete(doubt);
      return arrived;
    },
  };
}
