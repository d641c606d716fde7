import type { core, ZodType } from "zod";
import { type Fields, own, readPath } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError, withAdvice } from "../diagnostics/errors";
import { type Difference, ITEM, suggestShape } from "./corrections";
import { describe, describeIssue, issuesUnder, suggestFix } from "./describe";
import type { ParseOptions } from "./parse";
import { partsOf } from "./parts";
import { childOf, defOf } from "./schema";

// What to say of the rows of a reply that do not fit their shape.

/** A row that does not fit. */
export interface Misfit {
  /** The row, decoded. */
  input: unknown;
  issues: core.$ZodIssue[];
  /** Its place in a list. Absent for a single row. */
  index?: number;
}

/** One way in which one field differs, with the first row that shows it. */
interface Finding extends Difference {
  first: Misfit;
  issue: core.$ZodIssue;
  rows: Set<Misfit>;
}

function nameRow({ input, index }: Misfit, { identifier }: ParseOptions): string {
  const id = identifier && own(input as Fields, identifier);
  const place = index === undefined ? "the reply" : `row ${index}`;
  return id == null ? place : `${place} (${identifier} ${describe(id)})`;
}

/** Names the row, and its first field that does not fit. */
export function describeMisfit(misfit: Misfit, options: ParseOptions): string {
  const cause = describeIssue(misfit.issues[0]!, misfit.input);
  return at(options.where, `${nameRow(misfit, options)} does not fit the shape: ${cause}`);
}

/** The path with `ITEM` for each index and each key of a record, so that all items of a field count as one. */
function fieldPath(schema: ZodType | undefined, [key, ...below]: readonly PropertyKey[]): string[] {
  if (key === undefined) return [];
  const defs = schema ? partsOf(schema).map(defOf) : [];
  const field = defs.map(({ shape }) => own(shape, String(key))).find(Boolean);
  const item = defs.map((def) => childOf(def, key as string)).find(Boolean);
  const isItem = !field && (item || typeof key === "number");
  return [isItem ? ITEM : String(key), ...fieldPath(field ?? item, below)];
}

function findingsOf(misfits: readonly Misfit[], shape: ZodType): Finding[] {
  const findings = new Map<string, Finding>();
  for (const misfit of misfits) {
    for (const issue of misfit.issues) {
      const path = fieldPath(shape, issue.path);
      const value = readPath(misfit.input, issue.path);
      const key = JSON.stringify([path, issue.code, value === null || typeof value]);
      const finding = findings.get(key) ?? { path, values: [], first: misfit, issue, rows: new Set() };
      finding.values.push(value);
      finding.rows.add(misfit);
      findings.set(key, finding);
    }
  }
  return [...findings.values()];
}

function describeFinding({ first, issue, rows }: Finding, options: ParseOptions): string {
  const others = rows.size > 1 ? ` and ${rows.size - 1} more` : "";
  const place = first.index === undefined ? "" : ` in ${nameRow(first, options)}${others}`;
  return `Also${place}: ${describeIssue(issue, first.input)}`;
}

function adviceFor(findings: readonly Finding[], options: ParseOptions): string {
  const { first, issue } = findings[0]!;
  const isLenient = options.validate === "lenient";
  const corrected = (isLenient || findings.length > 1) && suggestShape(findings, options);
  if (corrected) return corrected;
  const canDrop = first.index !== undefined && !isLenient;
  return suggestFix(issue, first.input) + (canDrop ? ', or set validate: "drop" to keep the other rows.' : ".");
}

/** One error for all rows, which names each field that differs once. */
export function misfitError(misfits: readonly Misfit[], options: ParseOptions): ShapeError {
  const findings = findingsOf(misfits, options.shape);
  const lines = [
    describeMisfit(misfits[0]!, options),
    ...findings.slice(1).map((finding) => describeFinding(finding, options)),
  ];
  const named = [...new Set(findings.map(({ first }) => first))];
  return new ShapeError(withAdvice(lines.join("\n"), EXPLAINS && adviceFor(findings, options), "\n"), {
    issues: named.flatMap(({ index, issues }) => issuesUnder(index === undefined ? [] : [index], issues)),
  });
}
