import { annotationsOf, type Named, objectOf, resolve, type Scalar, type Schema } from "../schema";

// The field whose value selects a member of a union.

/** The values that a schema allows in its tag, where it lists them. */
export function valuesOfTag(schema: Schema, tag: string): Scalar[] | undefined {
  const field = objectOf(schema)?.fields.get(tag);
  const declared = field && resolve(field.schema);
  return declared?.kind === "enum" ? declared.values : undefined;
}

/** The values that select a member: those of its own that are mapped to it, else its own, the mapped, or its name. */
export function selectingValues(member: Named, tag: string, mapped: string[], name = member.name): Scalar[] {
  const own = valuesOfTag(member.schema, tag);
  const selected = own?.filter((value) => (mapped.length ? mapped : [name]).includes(String(value)));
  return (selected?.length ? selected : own) ?? (mapped.length ? mapped : [name]);
}

/** The member, with a tag that is required and has these values alone. */
export function withTag(target: Named, tag: string, values: Scalar[]): Schema {
  const member: Schema = { kind: "ref", target };
  const object = objectOf(member);
  const field = object?.fields.get(tag);
  if (!object || (field?.required && values.length === valuesOfTag(member, tag)?.length)) return member;
  const schema: Schema = { ...(field && annotationsOf(field.schema)), kind: "enum", values };
  return { ...object, fields: new Map(object.fields).set(tag, { schema, required: true }), bases: [target] };
}
