import { type Field, hasFlag, type Named, type ObjectSchema, objectOf } from "../schema";
import { filledDefault, isRequired } from "./scalars";

/** How an object differs from the named one that it was made from. */
interface Changes {
  omitted: string[];
  relaxed: string[];
  tightened: string[];
  /** New or changed in another way. */
  written: [string, Field][];
  /** Every field that is kept is optional now, and has no default. */
  isPartial: boolean;
}

/** The fields of a named schema whose shape is a plain Zod object, which can be picked from and spread. */
export function plainFieldsOf(named: Named): Map<string, Field> | undefined {
  const object = objectOf(named.schema);
  const isPlain = object?.fields.size && !object.rest && !object.fields.has("__proto__");
  return isPlain && !hasFlag(named.schema, "nullable") ? object.fields : undefined;
}

const isOptional = (field: Field): boolean => !isRequired(field) && filledDefault(field) === undefined;

export function changesTo(base: Map<string, Field>, { fields }: ObjectSchema): Changes {
  const omitted = [...base.keys()].filter((name) => !fields.has(name));
  const changes: Changes = { omitted, relaxed: [], tightened: [], written: [], isPartial: true };
  for (const [name, field] of fields) {
    const old = base.get(name);
    const isAlike = old?.schema === field.schema && old.isSent === field.isSent && old.alias === field.alias;
    if (old && !isOptional(field)) changes.isPartial = false;
    if (old === field) continue;
    if (isAlike && isOptional(field)) changes.relaxed.push(name);
    else if (isAlike && isOptional(old) && isRequired(field)) changes.tightened.push(name);
    else changes.written.push([name, field]);
  }
  return changes;
}
