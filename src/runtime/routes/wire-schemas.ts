import type { ZodType } from "zod";
import { own } from "../data/fields";
import { aliasesOf, childOf, defOf, innerOf, targetOf } from "../shape/schema";

// What a schema says about a value as it is sent: before any codec or transform, and under its alias.

/** A schema with all that it wraps, the members of its unions and the sides of its intersections. */
export function wireLayersOf(schema: ZodType, seen = new Set<ZodType>()): ZodType[] {
  if (seen.has(schema)) return [];
  seen.add(schema);
  const { options, left, right } = defOf(schema);
  const inner = options ?? (left ? [left, right] : [targetOf(schema) ?? innerOf(schema)]);
  return [schema, ...inner.flatMap((layer) => (layer ? wireLayersOf(layer, seen) : []))];
}

/** Of these layers, those that wrap nothing. */
export function basesIn(layers: readonly ZodType[]): ZodType[] {
  return layers.filter((layer) => !innerOf(layer) && !defOf(layer).options && !defOf(layer).left);
}

/** The schema of what a container holds under a name as it is sent. */
export function wireChildOf(container: ZodType, name: string | number): ZodType | undefined {
  const [field = name] = [...aliasesOf(container)].find(([, alias]) => alias === name) ?? [];
  return childOf(defOf(container), field);
}

/** The names under which the fields of these objects are sent. */
export function wireNamesIn(bases: readonly ZodType[]): string[] {
  return bases.flatMap((base) => Object.keys(defOf(base).shape ?? {}).map((key) => aliasesOf(base).get(key) ?? key));
}

/** Turns the path of one of Zod's issues into the names that were sent. */
export function wirePathOf(schema: ZodType, path: readonly PropertyKey[]): (string | number)[] {
  let schemas = [schema];
  return path.map((step) => {
    const key = typeof step === "number" ? step : String(step);
    const bases = basesIn(schemas.flatMap((parent) => wireLayersOf(parent)));
    schemas = bases.flatMap((base) => childOf(defOf(base), key) ?? []);
    const owner = bases.find((base) => own(defOf(base).shape, String(key)));
    return (owner && aliasesOf(owner).get(String(key))) ?? key;
  });
}
