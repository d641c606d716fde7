import { CircleError } from "../../errors";
import {
  annotationsOf,
  type ArraySchema,
  defined,
  type Field,
  hasFlag,
  type NumberSchema,
  type ObjectSchema,
  resolve,
  type Schema,
  type StringSchema,
  typeOf,
  type UnionSchema,
} from "../schema";

type Bound = number | undefined;
const larger = (one: Bound, other: Bound): Bound => (one === undefined ? other : Math.max(one, other ?? one));
const smaller = (one: Bound, other: Bound): Bound => (one === undefined ? other : Math.min(one, other ?? one));

/** Called at each step. It throws when a document takes too many. */
type Count = () => void;

function isReady(schema: Schema): boolean {
  try {
    return schema.kind !== "ref" || (!schema.target.isPending && isReady(schema.target.schema));
  } catch (error) {
    if (error instanceof CircleError) return false;
    throw error;
  }
}

/** Two fields of one name. Where one holds the very schema that is being read, the later one stands. */
function joinFields(one: Field, other: Field, count: Count): Field {
  const required = one.required || other.required;
  const needsTargets = one.schema.kind !== "unknown" && other.schema.kind !== "unknown";
  const areRefs = one.schema.kind === "ref" && other.schema.kind === "ref";
  const takesLater = needsTargets && (areRefs || !isReady(one.schema) || !isReady(other.schema));
  return { required, schema: takesLater ? other.schema : join(one.schema, other.schema, count) };
}

function joinObjects(one: ObjectSchema, other: ObjectSchema, count: Count): ObjectSchema {
  const fields = new Map(one.fields);
  for (const [name, field] of other.fields) {
    const earlier = fields.get(name);
    count();
    fields.set(name, earlier && earlier !== field ? joinFields(earlier, field, count) : field);
  }
  return { kind: "object", fields, rest: other.rest ?? one.rest, closed: one.closed || other.closed };
}

function joinUnion(union: UnionSchema, joinMember: (member: Schema) => Schema, other: Schema): Schema {
  const fits = (member: Schema): boolean =>
    [typeOf(member), typeOf(other)].includes("unknown") || typeOf(member) === typeOf(other);
  const fitting = union.members.filter(fits);
  const members = (fitting.length ? fitting : union.members).map(joinMember);
  return members.length === 1 ? members[0]! : { kind: "union", tag: union.tag, members };
}

function joinResolved(one: Schema, other: Schema, count: Count): Schema {
  if (one.kind === "union") return joinUnion(one, (member) => join(member, other, count), other);
  if (other.kind === "union") return joinUnion(other, (member) => join(one, member, count), one);
  if (one.kind === "enum" && other.kind === "enum") {
    const values = other.values.filter((value) => one.values.includes(value));
    return values.length ? { kind: "enum", values } : other;
  }
  if (one.kind === "enum" && typeOf(one) === other.kind) return one;
  // Generators write an override as `allOf`, so of two types the later one is meant.
  if (one.kind !== other.kind) return other;
  if (one.kind === "object") return joinObjects(one, other as ObjectSchema, count);

  const [first, second] = [one, other] as [NumberSchema, NumberSchema];
  const joined = { ...one, ...defined(other), min: larger(first.min, second.min), max: smaller(first.max, second.max) };
  if (one.kind === "number") {
    const bounds = { above: larger(first.above, second.above), below: smaller(first.below, second.below) };
    return { ...joined, ...bounds, integer: first.integer || second.integer } as Schema;
  }
  if (one.kind === "string") {
    return { ...joined, patterns: [...(one.patterns ?? []), ...((other as StringSchema).patterns ?? [])] } as Schema;
  }
  if (one.kind !== "array") return other;
  const items = [one.items, (other as ArraySchema).items].map((schema) => ({ schema, required: true }));
  return { ...joined, items: joinFields(items[0]!, items[1]!, count).schema } as Schema;
}

/** `{ type: "object" }` beside a `$ref` adds nothing to it, and the name is worth keeping. */
function addsNothing(schema: Schema, to: Schema): boolean {
  if (schema.kind === "unknown") return true;
  if (to.kind !== "ref") return false;
  if (schema.kind === "object") return !schema.fields.size && !schema.rest;
  const says = Object.keys(defined(schema)).length - Object.keys(annotationsOf(schema)).length;
  return says === 1 && ["string", "number", "boolean"].includes(schema.kind);
}

function basesOf(schema: Schema): NonNullable<ObjectSchema["bases"]> {
  if (schema.kind === "ref") return [schema.target];
  return schema.kind === "object" ? (schema.bases ?? []) : [];
}

/** `allOf`: the schema of the values that fit both. */
export function join(one: Schema, other: Schema, count: Count): Schema {
  count();
  const annotations = { ...annotationsOf(one), ...annotationsOf(other) };
  if (addsNothing(other, one)) return { ...one, ...annotations };
  if (addsNothing(one, other)) return { ...other, ...annotations };

  const joined = joinResolved(resolve(one), resolve(other), count);
  return defined({
    ...joined,
    ...annotations,
    description: annotations.description,
    nullable: (hasFlag(one, "nullable") && hasFlag(other, "nullable")) || undefined,
    bases: joined.kind === "object" ? [...basesOf(one), ...basesOf(other)] : undefined,
  });
}
