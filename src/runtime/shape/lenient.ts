import type { core, ZodType } from "zod";
import { globalRegistry, optional } from "zod/mini";
import { checksOf, mapChildren, unionOf } from "./derive";
import { defOf, perSchema, unwrap } from "./schema";

// `validate: "lenient"` parses with a copy of the shape. `decode` finds the copy's mark, and reads `null` for it.

/** Zod's checks of formats, bounds and patterns. None of them narrows a type. */
const NARROWS_NO_TYPE = /_(?:format|than|of|length|size|equals)$/;

const isKept = (check: core.$ZodCheck): boolean => !NARROWS_NO_TYPE.test(check._zod.def.check);
const unchanged = (schema: ZodType): ZodType => schema;

/** Whether a check of this schema decides what the value becomes, and so must run. */
function checksDecide(schema: ZodType): boolean {
  const { type, in: source } = defOf(schema);
  // A transform relies on the format of the text or the number that it is given.
  return type === "catch" || type === "success" || (!!source && ["string", "number"].includes(unwrap(source).type));
}

function relax(schema: ZodType): ZodType {
  const def = defOf(schema);
  if (checksDecide(schema)) return mapChildren(schema, unchanged, { lenient: true });

  const copy = mapChildren(schema, lenientOf, {
    lenient: true,
    checks: checksOf(schema).filter(isKept),
    // A format like `z.email()` is its own check.
    ...(def.format && { when: () => false }),
    // The keys that a loose record refuses pass with any value.
    ...(def.mode === "loose" && { keyType: def.keyType }),
  });
  // `.exactOptional()` refuses the `undefined` that stands for a null.
  if (schema._zod.traits.has("$ZodExactOptional")) return optional(copy) as never;
  // Without their checks, an earlier member could take the value of a later one, and drop its fields.
  const isUntagged = def.options && !def.discriminator;
  return isUntagged ? mapChildren(unionOf([schema, copy]), unchanged, { lenient: true }) : copy;
}

/** The schema without the checks of formats, bounds and patterns, at any depth. */
export const lenientOf: (schema: ZodType) => ZodType = /* @__PURE__ */ perSchema((schema): ZodType => {
  const copy = relax(schema);
  const { alias } = globalRegistry.get(schema) ?? {};
  return alias ? copy.register(globalRegistry, { alias }) : copy;
});
