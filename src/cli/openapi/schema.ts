// Schemas of all three versions of OpenAPI, in one form: `allOf` is joined, and `null` is a flag.

export type Scalar = string | number | boolean;

export interface Annotations {
  nullable?: boolean;
  description?: string;
  deprecated?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  default?: unknown;
}

export interface StringSchema {
  kind: "string";
  format?: string;
  min?: number;
  max?: number;
  patterns?: RegExp[];
}

export interface NumberSchema {
  kind: "number";
  integer?: boolean;
  format?: string;
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  multipleOf?: number;
}

export interface ArraySchema {
  kind: "array";
  items: Schema;
  /** The first items of a tuple. `items` is then for the others. */
  prefix?: Schema[];
  min?: number;
  max?: number;
  unique?: boolean;
}

export interface Field {
  schema: Schema;
  required: boolean;
  /** Its name on the wire, where the shape needs another. */
  alias?: string;
  /** It is in a body, where `readOnly` and `writeOnly` have been dealt with. */
  isSent?: boolean;
  /** Left out, it means "no change", so its default must not be filled in. */
  skipsDefault?: boolean;
}

export interface ObjectSchema {
  kind: "object";
  fields: Map<string, Field>;
  /** What other keys hold, where the document allows them in so many words. */
  rest?: Schema;
  /** The document forbids other keys. */
  closed?: boolean;
  /** The named objects that it was joined from. */
  bases?: Named[];
  /** The named object that it is a changed copy of. */
  origin?: Named;
}

export interface UnionSchema {
  kind: "union";
  members: Schema[];
  /** The field whose value tells the members apart. */
  tag?: string;
}

export type Schema = Annotations &
  (
    | { kind: "unknown" | "never" | "null" | "boolean" }
    | { kind: "enum"; values: Scalar[] }
    | { kind: "ref"; target: Named }
    | StringSchema
    | NumberSchema
    | ArraySchema
    | ObjectSchema
    | UnionSchema
  );

/** A schema that a `$ref` names. It is read at first use, so it may hold itself. */
export interface Named {
  name: string;
  place: string;
  readonly schema: Schema;
  /** True while it is being read. */
  readonly isPending?: boolean;
  /** The schema that it is the body for. */
  origin?: Named;
}

export const UNKNOWN: Schema = { kind: "unknown" };

export function annotationsOf(schema: Schema): Annotations {
  const { nullable, description, deprecated, readOnly, writeOnly } = schema;
  return defined({ nullable, description, deprecated, readOnly, writeOnly, default: schema.default });
}

export function defined<Value extends object>(value: Value): Value {
  const result = {} as Value;
  for (const key in value) if (value[key] !== undefined) result[key] = value[key];
  return result;
}

/** Gives a schema a name, unless it has one. */
export function withName(schema: Schema, name: string): Schema {
  return schema.kind === "ref" ? schema : { kind: "ref", target: { name, place: name, schema } };
}

/** An object with other fields. Of a named one, it is printed as the changes to that. */
export function withFields(schema: Schema, fields: Map<string, Field>): Schema {
  const origin = schema.kind === "ref" ? schema.target : objectOf(schema)?.origin;
  return { ...objectOf(schema), ...annotationsOf(schema), kind: "object", fields, bases: undefined, origin };
}

/** An object with each field changed. A union stays as it is. */
export function mapFields(schema: Schema, change: (field: Field, name: string) => Field): Schema {
  const given = [...(objectOf(schema)?.fields ?? [])];
  const fields = new Map(given.map(([name, field]) => [name, change(field, name)]));
  return given.some(([name, field]) => fields.get(name) !== field) ? withFields(schema, fields) : schema;
}

/** The schema itself, or the one that it names. */
export function resolve(schema: Schema): Schema {
  return schema.kind === "ref" ? resolve(schema.target.schema) : schema;
}

/** Whether the schema, or one that it names, has this flag. */
export function hasFlag(schema: Schema, flag: "nullable" | "readOnly" | "writeOnly"): boolean {
  return !!schema[flag] || (schema.kind === "ref" && hasFlag(schema.target.schema, flag));
}

export function isBinary(schema: Schema): boolean {
  return schema.kind === "string" && schema.format === "binary";
}

export function objectOf(schema: Schema | undefined): ObjectSchema | undefined {
  const resolved = schema && resolve(schema);
  return resolved?.kind === "object" ? resolved : undefined;
}

/** An object, or a union of objects: what a model can hold. */
export function isRow(schema: Schema | undefined): boolean {
  const resolved = schema && resolve(schema);
  if (resolved?.kind !== "union") return resolved?.kind === "object" && resolved.fields.size > 0;
  return membersOf(resolved).every((member) => isRow(member) && !hasFlag(member, "nullable"));
}

/** The members of a union, and of the unions in it, each once. Any other schema is its only member. */
export function membersOf(schema: Schema): Schema[] {
  const all = new Set([schema]);
  for (const each of all) {
    const resolved = resolve(each);
    if (resolved.kind === "union") for (const member of resolved.members) all.add(member);
  }
  return [...all].filter((each) => resolve(each).kind !== "union");
}

/** What a model is given: `null` is for the model to allow, and is no row. */
export function withoutNull(schema: Schema): Schema {
  return hasFlag(schema, "nullable") ? { ...resolve(schema), nullable: undefined } : schema;
}

/** The fields of an object. Of a union, those that every member has. */
export function fieldsOf(schema: Schema | undefined): Map<string, Field> {
  const resolved = schema && resolve(schema);
  if (resolved?.kind === "object") return resolved.fields;
  if (resolved?.kind !== "union") return new Map();
  const [first, ...others] = membersOf(resolved).map(fieldsOf);
  return new Map([...first!].filter(([name]) => others.every((fields) => fields.has(name))));
}

/** The type of its values in JSON, where they have just one. A number that may come as text is a number. */
export function typeOf(schema: Schema): string {
  const resolved = resolve(schema);
  if (resolved.kind !== "enum" && resolved.kind !== "union") return resolved.kind;
  const types = new Set(
    resolved.kind === "enum" ? resolved.values.map((value) => typeof value) : membersOf(resolved).map(typeOf),
  );
  types.delete("null");
  if (types.has("number")) types.delete("string");
  return types.size === 1 ? [...types][0]! : "unknown";
}

/** The schemas directly inside one. A `$ref` has none. */
function childrenOf(schema: Schema): Schema[] {
  if (schema.kind === "union") return schema.members;
  if (schema.kind === "array") return [...(schema.prefix ?? []), schema.items];
  if (schema.kind !== "object") return [];
  return [...[...schema.fields.values()].map((field) => field.schema), ...(schema.rest ? [schema.rest] : [])];
}

/** The schema and all inside it, each once, without following a `$ref`. */
export function partsOf(schema: Schema): Set<Schema> {
  const parts = new Set([schema]);
  for (const part of parts) for (const child of childrenOf(part)) parts.add(child);
  return parts;
}

/** Whether two schemas say the same, their descriptions apart. Named ones inside them go by identity. */
export function isSame(one: Schema, other: Schema): boolean {
  const [first, second] = [resolve(one), resolve(other)];
  return first === second || isAlike({ ...first, nullable: false }, { ...second, nullable: false }, new Map());
}

function isAlike(one: unknown, other: unknown, compared: Map<unknown, unknown>): boolean {
  if (one === other || compared.get(one) === (other ?? false)) return true;
  if (!one || !other || typeof one !== "object" || typeof other !== "object" || "place" in one) return false;
  if (one instanceof RegExp) return String(one) === String(other);
  compared.set(one, other);
  const entriesOf = (value: object): Map<string, unknown> =>
    value instanceof Map
      ? value
      : new Map(Object.entries(value).filter(([key]) => key !== "description" && key !== "bases"));
  const [first, second] = [entriesOf(one), entriesOf(other)];
  return [...first.keys(), ...second.keys()].every((key) => isAlike(first.get(key), second.get(key), compared));
}
