import {
  type Field,
  fieldsOf,
  hasFlag,
  isBinary,
  mapFields,
  type Named,
  objectOf,
  partsOf,
  resolve,
  type Schema,
  withFields,
} from "../schema";

/** A nested object keeps its `id`, which says which one is meant. */
type Level = "top" | "nested";

function hasMarkedField(schema: Schema): boolean {
  const isMarked = (field: Field): boolean => hasFlag(field.schema, "readOnly") || hasFlag(field.schema, "writeOnly");
  return schema.kind === "object" && [...schema.fields.values()].some(isMarked);
}

/** Makes the schemas of bodies: without what is read-only, and with files where a reply has their URLs. */
export class Bodies {
  private readonly differs = new Map<Named, boolean>();
  private readonly named = { top: new Map<Named, Named>(), nested: new Map<Named, Named>() };
  private readonly made = { top: new Map<Schema, Schema>(), nested: new Map<Schema, Schema>() };

  /** The schema itself, where a body is no different from a reply. */
  of(schema: Schema, level: Level = "top"): Schema {
    if (!this.made[level].has(schema)) this.made[level].set(schema, this.make(schema, level));
    return this.made[level].get(schema)!;
  }

  private make(schema: Schema, level: Level): Schema {
    const isUnchanged = (made: Schema[], given: Schema[]): boolean => made.every((each, at) => each === given[at]);
    if (schema.kind === "string") return isBinary(schema) ? { ...schema, format: "file" } : schema;
    if (schema.kind === "ref") {
      return this.needsBody(schema.target) ? { ...schema, target: this.nameBody(schema.target, level) } : schema;
    }
    if (schema.kind === "union") {
      const members = schema.members.map((member) => this.of(member, level));
      return isUnchanged(members, schema.members) ? schema : { ...schema, members };
    }
    if (schema.kind === "array") {
      const items = this.of(schema.items, "nested");
      return items === schema.items ? schema : { ...schema, items };
    }
    if (schema.kind !== "object") return schema;

    const fields = new Map<string, Field>();
    for (const [name, field] of schema.fields) {
      const keepsId = name === "id" && level === "nested" && !schema.closed;
      const sent = this.sentField(field, keepsId);
      if (sent) fields.set(name, sent);
    }
    const rest = schema.rest && this.of(schema.rest, "nested");
    const isSame = rest === schema.rest && [...schema.fields].every(([name, field]) => fields.get(name) === field);
    return isSame ? schema : { ...schema, fields, rest, bases: undefined };
  }

  private sentField(field: Field, keepsReadOnly: boolean): Field | undefined {
    if (hasFlag(field.schema, "readOnly")) {
      return keepsReadOnly ? { ...field, required: false, isSent: true } : undefined;
    }
    const schema = this.of(field.schema, "nested");
    return schema === field.schema && !hasFlag(schema, "writeOnly") ? field : { ...field, schema, isSent: true };
  }

  /** Its schema is made at first use, so it may hold itself. */
  private nameBody(origin: Named, wanted: Level): Named {
    const object = objectOf(origin.schema);
    const id = object?.fields.get("id");
    const isAlikeAtBoth = object && (!id || object.closed || !hasFlag(id.schema, "readOnly"));
    const level = isAlikeAtBoth ? "top" : wanted;
    const make = (): Schema => this.of(origin.schema, level);
    const named = this.named[level].get(origin) ?? {
      name: `${origin.name} ${level === "top" ? "input" : "nested input"}`,
      place: origin.place,
      origin,
      get schema() {
        return make();
      },
    };
    this.named[level].set(origin, named);
    return named;
  }

  /** Whether it, or any schema that it leads to, has a marked field or a file. */
  private needsBody(start: Named): boolean {
    const users = new Map<Named, Named[]>([[start, []]]);
    const differing = new Set<Named>();
    for (const named of users.keys()) {
      if (this.differs.get(named)) differing.add(named);
      if (this.differs.has(named)) continue;
      for (const part of partsOf(named.schema)) {
        if (isBinary(part) || hasMarkedField(part)) differing.add(named);
        if (part.kind !== "ref") continue;
        if (!users.has(part.target)) users.set(part.target, []);
        users.get(part.target)!.push(named);
      }
    }
    for (const named of differing) for (const user of users.get(named)!) differing.add(user);
    for (const named of users.keys()) this.differs.set(named, differing.has(named));
    return differing.has(start);
  }
}

/** How far into a body of changes its defaults are taken out. An envelope with attributes in it has two levels. */
const CHANGES_DEPTH = 3;

/**
 * A body of changes. No default is filled in, since that would overwrite a field that the caller left alone.
 * `mayLeaveOut` names the required fields that become optional.
 */
export function asChanges(body: Schema, mayLeaveOut: (name: string) => boolean): Schema {
  return withoutDefaults(body, mayLeaveOut, CHANGES_DEPTH);
}

/** What was made of each nested schema at each depth, since many fields may name the same one. */
const nestedChanges = new WeakMap<Schema, Schema[]>();

function withoutNestedDefaults(schema: Schema, depth: number): Schema {
  const resolved = resolve(schema);
  if (!depth || resolved.kind !== "object") return schema;
  if (!nestedChanges.has(resolved)) nestedChanges.set(resolved, []);
  const made = nestedChanges.get(resolved)!;
  made[depth] ??= withoutDefaults(resolved, () => false, depth);
  if (made[depth] === resolved) return schema;
  return { ...withFields(schema, fieldsOf(made[depth])), nullable: hasFlag(schema, "nullable") || undefined };
}

function withoutDefaults(body: Schema, mayLeaveOut: (name: string) => boolean, depth: number): Schema {
  return mapFields(body, (field, name) => {
    const schema = withoutNestedDefaults(field.schema, depth - 1);
    const inner = schema === field.schema ? field : { ...field, schema };
    const changes = field.required ? mayLeaveOut(name) : defaultOf(field.schema) !== undefined;
    return changes ? { ...inner, required: false, skipsDefault: true } : inner;
  });
}

/** A schema's own default, else that of the one it names. */
export function defaultOf(schema: Schema): unknown {
  return schema.default ?? (schema.kind === "ref" ? defaultOf(schema.target.schema) : undefined);
}
