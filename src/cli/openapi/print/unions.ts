import { hasFlag, type ObjectSchema, objectOf, resolve, type Scalar, type UnionSchema } from "../schema";
import { isRequired } from "./scalars";

function valuesOfTag(object: ObjectSchema | undefined, name: string): Scalar[] | undefined {
  const field = object?.fields.get(name);
  if (!field || !isRequired(field) || hasFlag(field.schema, "nullable")) return;
  const schema = resolve(field.schema);
  return schema.kind === "enum" ? schema.values : undefined;
}

/** The field whose value tells all members apart, whether or not the document names it. */
export function findTag({ members, tag }: UnionSchema): string | undefined {
  const objects = members.map((member) => (hasFlag(member, "nullable") ? undefined : objectOf(member)));
  const names = [...(tag ? [tag] : []), ...(objects[0]?.fields.keys() ?? [])];
  return names.find((name) => {
    const each = objects.map((object) => valuesOfTag(object, name));
    const values = each.flat();
    return name !== "__proto__" && each.every(Boolean) && new Set(values).size === values.length;
  });
}
