import type { ZodType } from "zod";
import { isPlain, mapFields } from "../data/fields";
import { copy } from "../data/immutable";
import { defOf, innerOf, layersOf } from "./schema";

export function hasDefault(schema: ZodType): boolean {
  return layersOf(schema).some((layer) => layer.type === "default" || layer.type === "prefault");
}

/** A field's default, else the empty value of its type. `parents` ends the walk in a recursive shape. */
export function zero(schema: ZodType, parents: readonly ZodType[] = []): unknown {
  if (parents.includes(schema)) return;
  if (hasDefault(schema)) return copy(schema.safeParse(undefined).data);

  const def = defOf(schema);
  const next = (child: ZodType): unknown => zero(child, [...parents, schema]);
  if (def.type === "optional") return;
  if (def.type === "nullable") return null;
  if (def.shape) return mapFields(def.shape, next);
  if (def.items) return def.items.map(next);
  if (def.left) {
    const left = next(def.left);
    return isPlain(left) ? { ...left, ...(next(def.right!) as object) } : left;
  }
  if (def.out?.type === "transform") {
    try {
      return def.out.parse(next(def.in!));
    } catch {
      // The transform has no use for an empty value, and its output type is unknown at run time.
      return;
    }
  }

  const inner = def.out ?? def.options?.[0] ?? innerOf(schema);
  if (inner) return next(inner);
  const empty: Record<string, unknown> = {
    string: "",
    template_literal: "",
    number: 0,
    boolean: false,
    bigint: BigInt(0),
    date: new Date(0),
    array: [],
    record: {},
    map: new Map(),
    set: new Set(),
  };
  return empty[def.type] ?? [...(schema._zod.values ?? [])][0];
}
