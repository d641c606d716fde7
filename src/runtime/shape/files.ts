import type { ZodType } from "zod";
import { defOf, unwrap } from "./schema";

/** Whether a field takes a file, or a list of them. */
export function holdsFile(field: ZodType): boolean {
  const { type, options = [], element } = defOf(unwrap(field));
  return type === "file" || [...options, element].some((inner) => inner && inner !== field && holdsFile(inner));
}
