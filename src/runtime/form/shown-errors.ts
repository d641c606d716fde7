import { type Fields, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import type { Conflict } from "../data/three-way";
import type { FormMessages } from "../scope/form-config";
import type { Draft } from "./draft";
import type { Say } from "./messages";
import { isEmpty } from "./read-inputs";
import type { Problem } from "./validate";

/** A failed save. */
export interface Refusal {
  /** At the paths of `sent`. An empty message stands for the form's own. */
  problems: Problem[];
  /** The form's own message for what is about no field. */
  reason: keyof FormMessages;
  sent: Fields;
  /** What is about no field stands while the form has these values. Without them, until the next submit. */
  valuesThen?: Fields;
}

/** The server's messages for the values that are still as they were sent, wherever their rows are now. */
export function standingProblems({ meant, rows }: Draft, refusal: Refusal, say: Say): Problem[] {
  const { problems, reason, sent, valuesThen = meant.value } = refusal;
  return problems.flatMap(({ path, message }) => {
    if (!path.length) return equal(meant.value, valuesThen) ? { path, message: message || say(reason) } : [];
    const pathNow = rows.follow(path, sent, meant.value);
    if (!pathNow || !equal(readPath(meant.value, pathNow), readPath(sent, path))) return [];
    return { path: pathNow, message: message || say("refused") };
  });
}

/** Whether the visitor has edited the field that a problem is at. Moving its row is no edit of it. */
export function isEdited({ meant, saved, rows }: Draft, { path }: Problem): boolean {
  const value = readPath(meant.value, path);
  const savedPath = rows.follow(path, meant.value, saved.value);
  return path.length > 0 && (savedPath ? !equal(value, readPath(saved.value, savedPath)) : !isEmpty(value));
}

/** Conflicts that keep a form from being saved. A removed item has no input, so a submit says it for the form too. */
export function conflictProblems(conflicts: readonly Conflict[], wasHeldBack: boolean, say: Say): Problem[] {
  const atFields = conflicts.map(({ path }) => ({ path: [path], message: say("conflict") }));
  return wasHeldBack && conflicts.length ? [...atFields, { path: [], message: say("changedSince") }] : atFields;
}
