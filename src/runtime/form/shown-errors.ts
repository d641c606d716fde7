import { type Fields, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import type { Draft } from "./draft";
import type { Say } from "./messages";
import { isEmpty } from "./read-inputs";
import type { Problem } from "./validate";

/** A failed save. */
export interface Refusal {
  /** At the paths of `sent`. An empty message stands for the form's own. */
  problems: Problem[];
  sent: Fields;
}

/** The server's messages for the values that are still as they were sent, wherever their rows are now. */
export function standingProblems({ meant, rows }: Draft, { problems, sent }: Refusal, say: Say): Problem[] {
  return problems.flatMap(({ path, message }) => {
    const pathNow = rows.follow(path, sent, meant.value);
    if (!pathNow || !equal(readPath(meant.value, pathNow), readPath(sent, path))) return [];
    return { path: pathNow, message: message || say(path.length ? "refused" : "notSaved") };
  });
}

/** Whether the visitor has edited the field that a problem is at. Moving its row is no edit of it. */
export function isEdited({ meant, saved, rows }: Draft, { path }: Problem): boolean {
  const value = readPath(meant.value, path);
  const savedPath = rows.follow(path, meant.value, saved.value);
  return path.length > 0 && (savedPath ? !equal(value, readPath(saved.value, savedPath)) : !isEmpty(value));
}
