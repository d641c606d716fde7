import type { core, ZodType } from "zod";
import { _default, lazy, optional, unknown } from "zod/mini";
import { mapFields, readPath } from "../data/fields";
import { equal } from "../data/immutable";
import { PROTO, renameKeys } from "./decode";
import { mapChildren } from "./derive";
import { describeIssue } from "./describe";
import { objectOfRow } from "./members";
import { defOf, innerOf, perSchema } from "./schema";
import { zero } from "./zero";

/** The schema of what a schema puts out. It runs no transform, and takes any value where one had the last word. */
const outputSide = /* @__PURE__ */ perSchema((schema): ZodType => {
  const def = defOf(schema);
  if (def.out) return outputSide(def.out);
  if (def.type === "transform") return optional(unknown()) as never;
  if (def.type === "lazy") return lazy(() => outputSide(innerOf(schema)!)) as never;
  if (def.type === "prefault") return _default(outputSide(def.innerType!), () => zero(schema)) as never;

  const checks = schema.def.checks?.filter((check) => check._zod.def.check !== "overwrite");
  return mapChildren(schema, outputSide, { checks });
});

/**
 * Checks a row that was in a model before, and returns it with the defaults of new fields filled in. A field that
 * still holds its zero value passes its checks, since that is how the store itself starts it. Throws the reason.
 */
export function checkOutput(shape: ZodType, row: unknown): unknown {
  const result = outputSide(shape).safeParse(renameKeys(row, "__proto__", PROTO));
  if (result.success) return renameKeys(result.data, PROTO, "__proto__");

  const empty = zero(shape);
  const isUntouched = (issue: core.$ZodIssue): boolean => equal(readPath(row, issue.path), readPath(empty, issue.path));
  const issue = result.error.issues.find((candidate) => candidate.code === "invalid_type" || !isUntouched(candidate));
  if (issue) throw new Error(describeIssue(issue, row), { cause: result.error });
  return {
    ...mapFields(defOf(outputSide(objectOfRow(shape, row))).shape!, (field) => field.safeParse(undefined).data),
    ...(row as object),
  };
}
