import type { core, ZodType } from "zod";
import { safeEncode } from "zod/mini";
import { type Fields, filterFields, isPlain, own, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import { hasFile } from "../http/multipart";
import { holdsFile } from "../shape/files";
import { tryEncode } from "../shape/members";
import { defOf } from "../shape/schema";
import type { Say } from "./messages";
import { isEmpty } from "./read-inputs";
import type { Path } from "./rows";
import { type FormTarget, reshape } from "./target";

/** A message about the value at `path`. With an empty path it is about the form. */
export interface Problem {
  path: Path;
  message: string;
}

/** Whether this is a file field of a row that the server has already. */
function isKeptFile({ action, fields, patches }: FormTarget, key: string): boolean {
  const field = own(fields, key);
  return (patches || action.definition.method === "PUT") && !!field && holdsFile(field);
}

/** A reply gives a file as its URL, which the server would not take back. */
export function isStoredFile(target: FormTarget, key: string, value: unknown, saved: unknown): boolean {
  return isKeptFile(target, key) && !!value && !hasFile([value]) && equal(value, saved);
}

/** The places that had a value and have none now. A list goes whole, so its rows can do without a field. */
function emptiedPaths(value: unknown, saved: unknown, path: Path): Path[] {
  if (value === undefined) return saved === undefined ? [] : [path];
  if (!isPlain(value) || !isPlain(saved)) return [];
  return Object.keys(value).flatMap((key) => emptiedPaths(value[key], saved[key], [...path, key]));
}

function schemaProblems(target: FormTarget, values: Fields, saved: Fields, say: Say): Problem[] {
  const { schema, fields, patches } = target;
  // A patch does not send an unchanged field. So that may be missing, or have a one-way transform.
  const isChecked = (field: ZodType, key: string): boolean => {
    const value = values[key];
    const isExempt = patches && equal(value, saved[key]) && (value === undefined || !tryEncode(field, value));
    return !isExempt && !isStoredFile(target, key, value, saved[key]);
  };
  const shape = fields && filterFields(defOf(schema!).shape!, isChecked);
  const checked = filterFields(values, (_, key) => !shape || own(shape, key));
  const error = (issue: core.$ZodRawIssue): string => {
    const isMissing = isEmpty(issue.input);
    return say(isMissing ? "required" : "invalid", issue);
  };
  const { issues = [] } = safeEncode(shape ? reshape(schema!, { shape }) : schema!, checked, { error }).error ?? {};
  // A temporary id need not pass the checks of a real one. The action checks that, once it is known.
  const { temporaryIds } = target.store.scope;
  const faults = issues.filter(({ path }) => !temporaryIds.has(String(readPath(checked, path))));
  return faults.map(({ path, message }) => ({ path: path.map(String), message }));
}

/** What keeps these values from being sent. */
export function validate(target: FormTarget, values: Fields, saved: Fields, say: Say): Problem[] {
  // What a PATCH leaves out stays as it is, and so does a file that a PUT leaves out.
  const emptied = emptiedPaths(values, saved, []).filter(
    ([key]) => target.action.definition.method === "PATCH" || isKeptFile(target, key!),
  );
  const unsayable = emptied.map((path) => ({ path, message: say("cannotClear") }));
  try {
    return [...(target.input ? schemaProblems(target, values, saved, say) : []), ...unsayable];
  } catch {
    // The schema is at fault, not the visitor. The action meets the same fault, and puts it into `error`.
    return unsayable;
  }
}
