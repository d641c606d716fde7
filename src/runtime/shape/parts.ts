import type { ZodType } from "zod";
import { type Def, defOf, innerOf, targetOf, unwrap } from "./schema";

/** Picks the member of a union that a value belongs to, if it can tell. */
export type PickMember = (union: Def) => ZodType | undefined;

function sidesOf(def: Def): ZodType[] | undefined {
  return def.left ? [def.left, def.right!] : def.options;
}

/** The schemas that a value is held to: both sides of an intersection; of a union, the picked member or else all. */
export function partsOf(schema: ZodType, pick?: PickMember): ZodType[] {
  const base = unwrap(schema);
  const def = defOf(base);
  const picked = def.options && pick?.(def);
  return picked ? partsOf(picked, pick) : (sidesOf(def)?.flatMap((side) => partsOf(side, pick)) ?? [base]);
}

/** The schema itself if it is an intersection, else one among the members of its unions. */
export function intersectionIn(schema: ZodType): ZodType | undefined {
  const base = unwrap(schema);
  const { left, options } = defOf(base);
  return left ? base : options?.map(intersectionIn).find(Boolean);
}

/** The side of a pipe that says how its value is spelt on the wire. */
export function wireSideOf(pipe: ZodType): ZodType {
  return targetOf(pipe) ?? innerOf(pipe)!;
}

/** Whether the schema or one of its parts changes a value as a whole, and not just what the value holds. */
export function convertsWhole(schema: ZodType | undefined): boolean {
  if (!schema) return false;
  const def = defOf(schema);
  return ["pipe", "transform", "success"].includes(def.type) || (sidesOf(def) ?? [innerOf(schema)]).some(convertsWhole);
}
