import type { ZodType } from "zod";
import { type Fields, isList, isPlain, mapFields, own, put } from "../data/fields";
import { copy } from "../data/immutable";
import { readDate } from "./date";
import { mapChildren } from "./derive";
import {
  aliasesOf,
  childOf,
  type Def,
  defOf,
  layersOf,
  perSchema,
  tagOf,
  targetOf,
  unwrap,
  wireNameOf,
} from "./schema";

/** Zod drops a key named `__proto__`, so it passes through Zod under this name. */
export const PROTO = "\0proto";

/**
 * Tells the caller that the result needs `parserFor`, since a part of it can be decoded only after a transform; or
 * `renameKeys`, since it may hold a `PROTO` key.
 */
export interface Escapes {
  escaped?: boolean;
}

type Decoder = (value: unknown, escapes: Escapes) => unknown;

const JSON_CONTAINERS = ["object", "array", "union"];
const JSON_VALUES = ["string", "number", "boolean", "enum", "literal", "null"];

/** False where JSON is already what Zod expects, which spares most replies a whole pass. */
function needsDecoding(schema: ZodType, parents: readonly ZodType[] = []): boolean {
  const base = unwrap(schema);
  const { type, shape = {}, catchall, element, options = [], lenient } = defOf(base);
  if (parents.includes(base) || parents.length > 8 || layersOf(schema).some(targetOf)) return true;
  if (!JSON_CONTAINERS.includes(type)) return !JSON_VALUES.includes(type);
  return (
    !!lenient ||
    !!catchall ||
    aliasesOf(base).size > 0 ||
    Object.keys(shape).some((key) => key in {}) ||
    [...Object.values(shape), ...options, element].some((child) => child && needsDecoding(child, [...parents, base]))
  );
}

function decodeFields(schema: ZodType): Decoder {
  const def = defOf(schema);
  const aliases = aliasesOf(schema);
  const names = new Map([...aliases].map(([name, alias]) => [alias, name]));
  // Zod would take an inherited `constructor` for the field of that name.
  const inherits = Object.keys(def.shape ?? {}).some((key) => key in {});
  return (value, escapes) => {
    if (!isPlain(value)) return value;
    const fields: Fields = inherits ? (Object.create(null) as Fields) : {};
    for (const key in value) {
      if (!names.has(key) && aliases.has(key) && Object.hasOwn(value, aliases.get(key)!)) continue;
      // Only a null may come out as `undefined`, since that clears the field in a patch.
      if (def.lenient && value[key] === undefined) continue;
      const name = names.get(key) ?? key;
      if (name === "__proto__") escapes.escaped = true;
      fields[name === "__proto__" ? PROTO : name] = decode(childOf(def, name), value[key], escapes);
    }
    return fields;
  };
}

function decodeUnion(def: Def): Decoder {
  const name = def.discriminator!;
  return (value, escapes) => {
    for (const option of def.options!) {
      const tag = tagOf(option, def);
      if (tag && !tag.safeParse(own(value as Fields, wireNameOf(unwrap(option), name))).success) continue;
      // Decoded once: twice would double the work at each level of a recursive shape.
      const decoded = decode(option, value, escapes);
      if (tag || parserFor(option, escapes).safeParse(decoded).success) return decoded;
    }
    return value;
  };
}

function decoderOfBase(schema: ZodType): Decoder {
  const def = defOf(schema);
  const items: Decoder = (value, escapes) =>
    isList(value) ? value.map((item, index) => decode(childOf(def, index), item, escapes)) : value;

  switch (def.type) {
    case "date":
      return readDate;
    case "bigint":
      return (value) =>
        Number.isSafeInteger(value) || (typeof value === "string" && /^-?\d+$/.test(value))
          ? BigInt(value as string)
          : value;
    case "object":
    case "record":
      return decodeFields(schema);
    case "array":
    case "tuple":
      return items;
    case "set":
      return (value, escapes) => (isList(value) ? new Set(items(value, escapes) as unknown[]) : value);
    case "map":
      return (value, escapes) => {
        const entries = isPlain(value) ? Object.entries(value) : value;
        if (!isList(entries) || !entries.every((entry) => isList(entry) && entry.length === 2)) return value;
        const numeric = (key: unknown): boolean =>
          String(Number(key)) === key && !def.keyType!.safeParse(key).success && def.keyType!.safeParse(+key).success;
        return new Map(
          (entries as unknown[][]).map(([key, item]) => [
            decode(def.keyType, numeric(key) ? Number(key) : key, escapes),
            decode(def.valueType, item, escapes),
          ]),
        );
      };
    case "union":
      return decodeUnion(def);
    case "intersection":
      return (value, escapes) => decode(def.right, decode(def.left, value, escapes), escapes);
    default:
      // Zod hands `unknown` fields through, and the store must not share them with whoever made the value.
      return copy;
  }
}

/** Null for a schema that takes JSON as it is. */
export const decoderOf = /* @__PURE__ */ perSchema((schema): Decoder | null => {
  if (!needsDecoding(schema)) return null;
  const decoder = decoderOfBase(unwrap(schema));
  const decodesLater = layersOf(schema)
    .map(targetOf)
    .some((target) => target && needsDecoding(target));
  if (!decodesLater) return decoder;
  return (value, escapes) => {
    escapes.escaped = true;
    return decoder(value, escapes);
  };
});

/** The schema with a step after each `z.preprocess` function, which must see the reply as it came, that decodes. */
const withLaterDecoding = /* @__PURE__ */ perSchema((schema): ZodType => {
  const target = targetOf(schema);
  if (!target) return mapChildren(schema, withLaterDecoding);
  const source = defOf(schema).in!.check((payload) => {
    payload.value = decode(target, payload.value, {});
  });
  return mapChildren(schema, withLaterDecoding, { in: withLaterDecoding(source) });
});

/** The schema to parse a decoded value with. */
export function parserFor(schema: ZodType, { escaped }: Escapes): ZodType {
  return escaped ? withLaterDecoding(schema) : schema;
}

/** What a null stands for in a lenient schema that refuses it: no value, or an empty list or record. */
const standInForNull = /* @__PURE__ */ perSchema((schema): (() => unknown) => {
  if (!layersOf(schema).some((layer) => defOf(layer).lenient) || schema.safeParse(null).success) return () => null;
  if (schema.safeParse(undefined).success) return () => undefined;
  const { type } = unwrap(schema);
  if (type === "array" || type === "set") return () => [];
  return type === "record" || type === "map" ? () => ({}) : () => null;
});

/** Turns JSON into what the schema's input side expects: aliases renamed; dates, bigints, maps and sets built. */
export function decode(schema: ZodType | undefined, value: unknown, escapes: Escapes): unknown {
  const given = schema && value === null ? standInForNull(schema)() : value;
  const decoder = schema && given != null && decoderOf(schema);
  return decoder ? decoder(given, escapes) : given;
}

export function renameKeys(value: unknown, from: string, to: string): unknown {
  const rename = (item: unknown): unknown => renameKeys(item, from, to);
  if (isList(value)) return value.map(rename);
  if (value instanceof Map) return new Map(rename([...value]) as []);
  if (value instanceof Set) return new Set(rename([...value]) as []);
  if (!isPlain(value)) return value;
  const { [from]: moved, ...fields } = mapFields(value, rename);
  if (Object.hasOwn(value, from)) put(fields, to, moved);
  return fields;
}
