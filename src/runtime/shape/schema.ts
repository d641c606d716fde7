import type { ZodObject, ZodType } from "zod";
import { globalRegistry } from "zod/mini";
import { own } from "../data/fields";

// A `ZodType` in the runtime may be a schema of `zod/mini`. Both have `type`, `def`, `shape`, `parse`, `safeParse`,
// `check`, `clone` and `register`. For anything else, import the function from `zod/mini`, which takes either kind.

/** The parts of Zod's definitions that the walkers in this folder read. */
export interface Def {
  type: string;
  innerType?: ZodType;
  in?: ZodType;
  out?: ZodType;
  /** Tells a codec from a plain pipe. */
  transform?: unknown;
  shape?: Record<string, ZodType>;
  catchall?: ZodType;
  element?: ZodType;
  items?: ZodType[];
  rest?: ZodType;
  keyType?: ZodType;
  valueType?: ZodType;
  options?: ZodType[];
  discriminator?: string;
  left?: ZodType;
  right?: ZodType;
  /** Of a record. */
  mode?: string;
  /** Of a text or a number. */
  format?: string;
  /** Marks a copy that `lenientOf` has made. */
  lenient?: boolean;
}

/** Any schema of `zod` or of `zod/mini`, for type parameters. */
export interface AnySchema {
  _zod: { output: unknown; input: unknown };
}

/**
 * Any Zod object, for type parameters. Checking a shape against `ZodObject` itself makes the compiler compare every
 * method of Zod, which took most of the time of a type check.
 */
export interface ObjectSchema {
  shape: object;
  _zod: { output: unknown; input: unknown; def: { type: "object" } };
}

/** What a row's schema can be: an object, or a union or an intersection of objects. */
export interface RowSchema {
  _zod: { output: object; input: unknown; def: { type: "object" | "union" | "intersection" } };
}

export interface FieldMeta {
  identifier?: boolean;
  alias?: string;
  readonly?: boolean;
  format?: unknown;
}

export function defOf(schema: ZodType): Def {
  return schema._zod.def as Def;
}

/** The schema under one wrapper: optional, default, lazy, the input side of a pipe, and so on. */
export function innerOf(schema: ZodType): ZodType | undefined {
  const def = defOf(schema);
  return def.innerType ?? def.in ?? (schema._zod as { innerType?: ZodType }).innerType;
}

/** The schema and all that it wraps, outermost first. */
export function layersOf(schema: ZodType): ZodType[] {
  const inner = innerOf(schema);
  return inner ? [schema, ...layersOf(inner)] : [schema];
}

export function unwrap(schema: ZodType): ZodType {
  return layersOf(schema).pop()!;
}

/** The real schema of a pipe whose input side says nothing about the value, as that of `z.preprocess` does. */
export function targetOf(schema: ZodType): ZodType | undefined {
  const def = defOf(schema);
  const source = def.in && (defOf(def.in).out ?? def.in);
  const isOpen = source && !def.transform && ["transform", "unknown", "any"].includes(source.type);
  return isOpen ? def.out : undefined;
}

/** Zod keeps meta on the one layer that it was given to, which may lie under or over a wrapper. */
export function metaOf(schema: ZodType | undefined): FieldMeta {
  return schema ? { ...metaOf(targetOf(schema)), ...metaOf(innerOf(schema)), ...globalRegistry.get(schema) } : {};
}

/** A loose record passes on the values of the keys that do not match, as they are. Zod tries a key as a number too. */
function valueTypeAt({ mode, keyType, valueType }: Def, key: string | number): ZodType | undefined {
  if (mode !== "loose" || !keyType) return valueType;
  return [String(key), Number(key)].some((spelling) => keyType.safeParse(spelling).success) ? valueType : undefined;
}

/** The schema of what a container holds at `key`. */
export function childOf(def: Def | undefined, key: string | number): ZodType | undefined {
  return (
    def &&
    (own(def.shape, key as string) ??
      def.items?.[key as number] ??
      def.catchall ??
      def.element ??
      def.rest ??
      valueTypeAt(def, key))
  );
}

/** The field that selects `option` in a discriminated union. */
export function tagOf(option: ZodType, { discriminator }: Def): ZodType | undefined {
  return own(defOf(unwrap(option)).shape, discriminator ?? "");
}

/** Caches what depends on a schema alone. It holds no visitor's data, so a server may share it. */
export function perSchema<Result>(compute: (schema: ZodType) => Result): (schema: ZodType) => Result {
  const results = new WeakMap<ZodType, Result>();
  return (schema) => {
    const known = results.get(schema);
    if (known !== undefined) return known;
    const result = compute(schema);
    results.set(schema, result);
    return result;
  };
}

/** Field name → name on the wire, for the fields of an object that have an alias. */
export const aliasesOf = /* @__PURE__ */ perSchema((schema): Map<string, string> => {
  const aliases = new Map<string, string>();
  for (const [key, field] of Object.entries(defOf(schema).shape ?? {})) {
    const { alias } = metaOf(field);
    if (alias) aliases.set(key, alias);
  }
  return aliases;
});

export function wireNameOf(object: ZodType, key: string): string {
  return aliasesOf(object).get(key) ?? key;
}

/** The keys under which a reply may bring a shape's fields: their names and their aliases. */
export function knownKeys(shape: ZodObject): string[] {
  return [...Object.keys(shape.shape), ...aliasesOf(shape).values()];
}

/** The field that tells rows apart: the one marked `identifier`, else `fallback` if the shape has it. */
export function identifierOf(shape: ZodObject, fallback = "id"): string | undefined {
  return markedIn(shape) || (own(shape.shape, fallback) && fallback);
}

const markedIn = /* @__PURE__ */ perSchema((schema): string => {
  return Object.entries(defOf(schema).shape!).find(([, field]) => metaOf(field).identifier)?.[0] ?? "";
});
