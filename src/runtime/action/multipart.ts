import type { ZodType } from "zod";
import { isNested } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { optionFor } from "../shape/members";
import { childOf, defOf, unwrap } from "../shape/schema";
import { zero } from "../shape/zero";

/** The path of the first value that multipart cannot say: `[]`, `{}`, or a null that would pass for an empty text. */
export function findUnsayable(value: unknown, schema: ZodType | undefined): string[] | undefined {
  const base = schema && unwrap(schema);
  if (!isNested(value)) return value === null && base && typeof zero(base) === "string" ? [] : undefined;
  const def = base && defOf(unwrap(optionFor(defOf(base), value, true) ?? base));
  for (const [key, item] of Object.entries(value)) {
    const below = findUnsayable(item, childOf(def, key));
    if (below) return [key, ...below];
  }
  return Object.keys(value).length ? undefined : [];
}

export function unsayableError(where: string, path: readonly string[]): Error {
  const advice = EXPLAINS && "Multipart has no [], {} or null text. Leave it out, or send it in a call without files.";
  return new ShapeError(at(where, `"${path.join(".")}" cannot be sent with a file.`, advice));
}
