import type { core } from "zod";
import { isList, readPath } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";

/** Names a value briefly, for an error message. */
export function describe(value: unknown): string {
  if (value === undefined) return "missing";
  if (typeof value === "string") return /^\s*</.test(value) ? "HTML" : JSON.stringify(value.slice(0, 40));
  if (value instanceof Blob) return `a file (${value.type})`;
  if (isList(value)) return "a list";
  return value && typeof value === "object" ? "an object" : String(value);
}

/**
 * `"price" is null, expected a number.` Messages end up in logs, so `typed` keeps a visitor's text out. The browser's
 * production bundle has Zod's own words.
 */
export function describeIssue(issue: core.$ZodIssue, root: unknown, typed?: boolean): string {
  if (!EXPLAINS) return `"${issue.path.join(".")}": ${issue.message}.`;
  const value = readPath(root, issue.path);
  const shown = typed && typeof value === "string" ? "the given text" : describe(value);
  const subject = `${issue.path.length ? `"${issue.path.join(".")}"` : "it"} is ${shown}`;
  return issue.code === "invalid_type"
    ? `${subject}, expected ${/^[aeio]/.test(issue.expected) ? "an" : "a"} ${issue.expected}.`
    : `${subject}: ${issue.message}.`;
}

/** The issues of a part, as those of the whole that holds it at `path`. */
export function issuesUnder(path: readonly PropertyKey[], issues: readonly core.$ZodIssue[]): core.$ZodIssue[] {
  return issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] }));
}

export function suggestFix(issue: core.$ZodIssue, root: unknown): string {
  const value = readPath(root, issue.path);
  if (value == null) return `Mark the field ${value === null ? ".nullable()" : ".optional()"}`;
  return (issue as core.$ZodIssueInvalidType).expected === "date" ? "Send ISO 8601 or use a codec" : "Change the shape";
}
