import { defined, type Field, type Scalar, type Schema, UNKNOWN } from "../schema";
import { isObject, type Node } from "./node";
import { readPattern } from "./pattern";

// The keywords that belong to one type.

export interface TypeContext {
  read(node: Node): Schema;
  /** Tells the user of a rule that the shape will not check. */
  skip(node: Node, what: string): void;
}

function readString(node: Node, { skip }: TypeContext): Schema {
  const source = node.text("pattern");
  const pattern = source === undefined ? undefined : readPattern(source);
  if (source !== undefined && !pattern) skip(node, "a pattern that JavaScript cannot read");
  const mediaType = node.text("contentMediaType") ?? "";
  const isFile = /^(?:application\/(?:octet-stream|pdf|zip)|image|audio|video)/.test(mediaType);
  const implied = node.text("contentEncoding") === "base64" ? "byte" : (isFile && "binary") || undefined;
  return {
    kind: "string",
    format: node.text("format") ?? implied,
    min: node.number("minLength") || undefined,
    max: node.number("maxLength"),
    patterns: pattern && [pattern],
  };
}

/** Generators give the range of the type as bounds. Those of 64 bits say nothing of a number in JavaScript. */
function readBound(node: Node, key: string): number | undefined {
  const bound = node.number(key);
  return bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined;
}

function readNumber(node: Node, integer: boolean): Schema {
  const [min, max] = [readBound(node, "minimum"), readBound(node, "maximum")];
  // Before 3.1 these are flags on the other two.
  const [excludesMin, excludesMax] = [node.is("exclusiveMinimum"), node.is("exclusiveMaximum")];
  return {
    kind: "number",
    integer: integer || undefined,
    format: integer ? node.text("format") : undefined,
    min: excludesMin ? undefined : min,
    max: excludesMax ? undefined : max,
    above: excludesMin ? min : readBound(node, "exclusiveMinimum"),
    below: excludesMax ? max : readBound(node, "exclusiveMaximum"),
    multipleOf: node.number("multipleOf") || undefined,
  };
}

function readArray(node: Node, { read }: TypeContext): Schema {
  const isOldTuple = Array.isArray(node.raw("items"));
  const prefix = node.get(isOldTuple ? "items" : "prefixItems");
  return {
    kind: "array",
    items: read(node.get(isOldTuple ? "additionalItems" : "items")),
    prefix: prefix.exists ? prefix.items().map(read) : undefined,
    min: node.number("minItems") || undefined,
    max: node.number("maxItems"),
    unique: node.is("uniqueItems") || undefined,
  };
}

function readObject(node: Node, { read }: TypeContext): Schema {
  const listed = node.raw("required");
  const required = new Set(Array.isArray(listed) ? listed.map(String) : []);
  const fields = new Map<string, Field>();
  // PHP writes an empty object as `[]`.
  const properties = Array.isArray(node.raw("properties")) ? [] : node.get("properties").members();
  for (const property of properties) {
    fields.set(property.key, {
      schema: read(property),
      required: required.has(property.key) || property.is("required"),
    });
  }
  for (const name of required) if (!fields.has(name)) fields.set(name, { schema: UNKNOWN, required: true });

  const others = node.get("additionalProperties");
  if (node.get("patternProperties").exists) return { kind: "object", fields, rest: UNKNOWN };
  if (others.value === false) return { kind: "object", fields, closed: true };
  return { kind: "object", fields, rest: others.exists ? read(others) : undefined };
}

const KEYWORDS_OF_TYPES: [type: string, keywords: string[]][] = [
  ["object", ["properties", "additionalProperties", "patternProperties"]],
  ["array", ["items", "prefixItems", "minItems", "maxItems"]],
  ["string", ["pattern", "minLength", "maxLength"]],
  ["number", ["minimum", "maximum", "multipleOf"]],
];

/** The types that a schema names, else the one that its keywords belong to. */
export function typesOf(node: Node): string[] {
  const type = node.raw("type");
  if (Array.isArray(type)) return type.map(String);
  if (typeof type === "string") return [type.toLowerCase()];
  // YAML reads `type: null` as no text.
  if (type === null) return ["null"];
  if (Array.isArray(node.raw("required"))) return ["object"];
  const implied = KEYWORDS_OF_TYPES.find(([, keywords]) => keywords.some((key) => node.raw(key) !== undefined));
  return implied ? [implied[0]] : [];
}

/**
 * Whether `type: "object"` may stand for any type. A generator that reflects on TypeScript sees `Object` for
 * `string | null`, and writes that with no word of what the object holds.
 */
export function hidesItsType(node: Node): boolean {
  const tellsMore = ["properties", "additionalProperties", "patternProperties", "allOf", "oneOf", "anyOf", "$ref"];
  if (node.raw("type") !== "object" || tellsMore.some((key) => node.raw(key) !== undefined)) return false;
  const hasScalar = ["example", "default"].some((key) => node.raw(key) !== undefined && !isObject(node.raw(key)));
  const hasScalarRule = ["format", "minLength", "maxLength", "pattern", "minimum", "maximum"].some(
    (key) => node.raw(key) !== undefined,
  );
  return node.is("nullable") || (node.parent?.key === "properties" && (hasScalar || hasScalarRule));
}

export function readType(node: Node, type: string, context: TypeContext): Schema {
  if (type === "string") return defined(readString(node, context));
  if (type === "integer" || type === "number") return defined(readNumber(node, type === "integer"));
  if (type === "array") return defined(readArray(node, context));
  if (type === "object") return defined(readObject(node, context));
  if (type === "boolean" || type === "null") return { kind: type };
  if (type === "file") return { kind: "string", format: "binary" };
  context.skip(node, `the unknown type "${type}"`);
  return UNKNOWN;
}

/** Nothing where the schema lists no values, or lists objects. */
export function readEnum(node: Node, types: string[]): Schema | undefined {
  const hasConst = isObject(node.value) && Object.hasOwn(node.value, "const");
  const listed = hasConst ? [node.raw("const")] : node.raw("enum");
  if (!Array.isArray(listed) || !listed.length || types.includes("array")) return;
  const given: unknown[] = listed.filter((value) => value !== null);
  if (given.some((value) => typeof value === "object")) return;
  if (!given.length) return { kind: "null" };

  // YAML makes a number of an unquoted `1`, and some generators quote all values.
  const [type, ...others] = types.filter((name) => name !== "null");
  function convert(value: unknown): Scalar {
    if (others.length) return value as Scalar;
    if (type === "string") return String(value);
    const isQuotedNumber = (type === "integer" || type === "number") && /^-?\d+(?:\.\d+)?$/.test(String(value));
    return isQuotedNumber ? Number(value) : (value as Scalar);
  }
  const allowsNull = given.length < listed.length;
  return defined<Schema>({ kind: "enum", values: [...new Set(given.map(convert))], nullable: allowsNull || undefined });
}
