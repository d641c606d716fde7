import { type Fields, filterFields, isPlain, own, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import { hasFile } from "../http/multipart";
import { holdsFile } from "../shape/files";
import { defOf } from "../shape/schema";
import { createValueChecker, hasWrongType, type Issue } from "./check-values";
import type { Say } from "./messages";
import type { Path } from "./rows";
import { type FormTarget, reshape } from "./target";

/** A message about the value at `path`. With an empty path it is about the form. */
export interface Problem {
  path: Path;
  message: string;
}

/** Finds what keeps `values` from being sent. They are an edit of `saved`, and neither may ever change. */
export type Validator = (values: Fields, saved: Fields) => Problem[];

/** Whether this is a file field of a row that the server has already. */
function isKeptFile({ edits, fields }: FormTarget, key: string): boolean {
  const field = own(fields, key);
  return edits && !!field && holdsFile(field);
}

/** A reply gives a file as its URL, which the server would not take back. */
function isStoredFile(target: FormTarget, key: string, value: unknown, saved: unknown): boolean {
  return isKeptFile(target, key) && !!value && !hasFile([value]) && equal(value, saved);
}

export function changedFields(values: Fields, saved: Fields): string[] {
  return Object.keys(values).filter((key) => !equal(values[key], own(saved, key)));
}

/** The names of the fields that a save of these values sends. */
export function outgoing(target: FormTarget, values: Fields, saved: Fields): string[] {
  const names = Object.keys(values);
  if (!target.patches) return names.filter((key) => !isStoredFile(target, key, values[key], saved[key]));
  const changed = changedFields(values, saved);
  const isAlwaysSent = (key: string): boolean => target.alwaysSent.includes(key) && values[key] !== undefined;
  return changed.length ? names.filter((key) => changed.includes(key) || isAlwaysSent(key)) : [];
}

/** The places that had a value and have none now. A list goes whole, so its rows can do without a field. */
function emptiedPaths(value: unknown, saved: unknown, path: Path): Path[] {
  if (value === undefined) return saved === undefined ? [] : [path];
  if (!isPlain(value) || !isPlain(saved)) return [];
  return Object.keys(value).flatMap((key) => emptiedPaths(value[key], saved[key], [...path, key]));
}

export function createValidator(target: FormTarget, say: Say): Validator {
  const { schema, fields, patches } = target;
  const { check, checkWhole } = createValueChecker(say);

  /** A rule of the whole body, such as "the end is after the start", may read fields that are not sent. */
  function checkRules(values: Fields, saved: Fields, sent: readonly string[]): readonly Issue[] {
    if (!patches) return checkWhole(schema!, values);
    const broken = (given: Fields): readonly Issue[] => {
      try {
        return checkWhole(schema!, given);
      } catch {
        // It has met a field that is not sent, and does not fit.
        return [];
      }
    };
    const wasBroken = (issue: Issue): boolean =>
      broken(saved).some(({ path, message }) => message === issue.message && equal(path, issue.path));
    const isOfUnsentField = ({ path }: Issue): boolean => path.length > 0 && !sent.includes(String(path[0]));
    return broken(values).filter((issue) => !isOfUnsentField(issue) || !wasBroken(issue));
  }

  function checkBody(values: Fields, saved: Fields): readonly Issue[] {
    if (!fields) return check(schema!, values);
    const sent = outgoing(target, values, saved);
    const isSent = (_: unknown, key: string): boolean => sent.includes(key);
    const shape = filterFields(defOf(schema!).shape!, isSent);
    const body = filterFields(values, (_, key) => own(shape, key));
    const issues = check(reshape(schema!, { shape, checks: [] }), body);
    return hasWrongType(issues) ? issues : [...issues, ...checkRules(values, saved, sent)];
  }

  function schemaProblems(values: Fields, saved: Fields): Problem[] {
    // A temporary id need not pass the checks of a real one. The action checks that, once it is known.
    const { temporaryIds } = target.store.scope;
    const faults = checkBody(values, saved).filter(({ path }) => !temporaryIds.has(String(readPath(values, path))));
    return faults.map(({ path, message }) => ({ path: path.map(String), message }));
  }

  return (values, saved) => {
    // What a PATCH leaves out stays as it is, and so does a file that a PUT leaves out.
    const emptied = emptiedPaths(values, saved, []).filter(
      ([key]) => target.action.definition.method === "PATCH" || isKeptFile(target, key!),
    );
    const unsayable = emptied.map((path) => ({ path, message: say("cannotClear") }));
    try {
      return [...(target.input ? schemaProblems(values, saved) : []), ...unsayable];
    } catch {
      // The schema is at fault, not the visitor. The action meets the same fault, and puts it into `error`.
      return unsayable;
    }
  };
}
