import { computed, type ComputedRef } from "vue";
import type { core, ZodType } from "zod";
import { optional, safeEncode, unknown } from "zod/mini";
import { type Fields, isList, isNested, isPlain, mapFields, own } from "../data/fields";
import { checksOf } from "../shape/derive";
import { outputBase } from "../shape/field-of";
import { optionFor } from "../shape/members";
import { defOf, innerOf, perSchema } from "../shape/schema";
import type { Say } from "./messages";
import { isEmpty } from "./read-inputs";
import { reshape } from "./target";

// Going backwards, Zod stops at the first level that has a fault, and so hides those inside it or beside it. This
// gives it one level at a time. A row that has not changed is then not checked again, either.

export interface Issue {
  path: readonly PropertyKey[];
  message: string;
  code?: string;
}

export interface ValueChecker {
  /** The values must never change. */
  check(this: void, schema: ZodType, value: unknown): readonly Issue[];
  /** Runs the schema's own checks, such as `.min()` and `.refine()`, and none of what it holds. */
  checkWhole(this: void, schema: ZodType, value: unknown): readonly Issue[];
}

const ANYTHING = /* @__PURE__ */ optional(unknown()) as unknown as ZodType;

/** Zod runs no refinement on a value of the wrong type, which it might not survive. */
export function hasWrongType(issues: readonly Issue[]): boolean {
  return issues.some(({ code }) => code === "invalid_type" || code === "invalid_value" || code === "invalid_union");
}

const holdsMore = /* @__PURE__ */ perSchema((field): boolean => {
  const { shape, element, discriminator, valueType } = defOf(outputBase(field));
  return !!(shape ?? element ?? discriminator ?? valueType);
});

/** An object without its own checks, which takes anything in the fields that are checked apart. */
const plainFieldsOf = /* @__PURE__ */ perSchema((object): ZodType => {
  const shape = mapFields(defOf(object).shape!, (field) => (holdsMore(field) ? ANYTHING : field));
  return reshape(object, { shape, checks: [] });
});

const checksAlone = /* @__PURE__ */ perSchema((schema): ZodType => {
  const { error } = schema.def;
  return unknown().clone({ type: "unknown", checks: checksOf(schema), error }) as unknown as ZodType;
});

export function under(key: PropertyKey, issues: readonly Issue[]): Issue[] {
  return issues.map((issue) => ({ ...issue, path: [key, ...issue.path] }));
}

export function createValueChecker(say: Say): ValueChecker {
  /** Computed, since a message or a refinement may read reactive state. */
  const results = new WeakMap<object, { schema: ZodType; issues: ComputedRef<readonly Issue[]> }>();
  const error = (issue: core.$ZodRawIssue): string => say(isEmpty(issue.input) ? "required" : "invalid", issue);
  const run = (schema: ZodType, value: unknown): readonly Issue[] =>
    safeEncode(schema, value, { error }).error?.issues ?? [];
  const checkWhole = (schema: ZodType, value: unknown): readonly Issue[] =>
    checksOf(schema).length ? run(checksAlone(schema), value) : [];

  function checkFields(object: ZodType, value: Fields): Issue[] {
    const isLeftOut = (key: string, { _zod }: ZodType): boolean =>
      !Object.hasOwn(value, key) && _zod.optin === "optional" && _zod.optout === "optional";
    const nested = Object.entries(defOf(object).shape!).filter(
      ([key, field]) => holdsMore(field) && !isLeftOut(key, field),
    );
    return [
      ...run(plainFieldsOf(object), value),
      ...nested.flatMap(([key, field]) => under(key, check(field, own(value, key)))),
    ];
  }

  /** The issues of what a value holds. Nothing for a schema that must be given its value whole. */
  function checkInside(schema: ZodType, value: object): readonly Issue[] | undefined {
    const def = defOf(schema);
    if (def.shape && isPlain(value)) return checkFields(schema, value);
    if (def.element && isList(value)) return value.flatMap((item, index) => under(index, check(def.element!, item)));
    const member = def.discriminator ? optionFor(def, value) : undefined;
    const inner = member ?? (def.in || def.type === "success" ? undefined : innerOf(schema));
    return inner && checkLevel(inner, value);
  }

  function checkLevel(schema: ZodType, value: object): readonly Issue[] {
    const inside = checkInside(schema, value);
    if (!inside) return run(schema, value);
    return hasWrongType(inside) ? inside : [...inside, ...checkWhole(schema, value)];
  }

  function check(schema: ZodType, value: unknown): readonly Issue[] {
    if (!isNested(value)) return run(schema, value);
    if (results.get(value)?.schema !== schema) {
      results.set(value, { schema, issues: computed(() => checkLevel(schema, value)) });
    }
    return results.get(value)!.issues.value;
  }

  return { check, checkWhole };
}
