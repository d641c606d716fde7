import { basename, extname } from "node:path";
import { CircleError } from "../../errors";
import type { Note } from "../notes";
import { type Annotations, defined, type Named, type Schema, UNKNOWN } from "../schema";
import { join } from "./join";
import { LIMITS } from "./limits";
import { isObject, type Node } from "./node";
import { refOf, type Refs } from "./refs";
import { mappingOf, Subtypes, tagNameOf } from "./subtypes";
import { selectingValues, valuesOfTag, withTag } from "./tags";
import { hidesItsType, readEnum, readType, type TypeContext, typesOf } from "./types";

// prettier-ignore
const UNCHECKED = [
  "not", "if", "contains", "minProperties", "maxProperties", "patternProperties", "propertyNames", "dependentRequired",
  "dependentSchemas", "$dynamicRef",
];

function readAnnotations(node: Node): Annotations {
  return defined({
    nullable: node.is("nullable") || node.is("x-nullable") || undefined,
    description: node.text("description") || undefined,
    deprecated: node.is("deprecated") || undefined,
    readOnly: node.is("readOnly") || undefined,
    writeOnly: node.is("writeOnly") || undefined,
    default: node.raw("default") ?? undefined,
  });
}

function unionOf(given: Schema[]): Schema {
  const flat = given.flatMap((member) => (member.kind === "union" ? member.members : [member]));
  const members = flat.filter(({ kind }) => kind !== "null");
  const nullable = members.length < flat.length || given.some((member) => member.nullable) || undefined;
  if (!members.length) return { kind: "null" };
  if (members.some(({ kind }) => kind === "unknown")) return UNKNOWN;
  if (members.length === 1) return defined({ ...members[0]!, nullable });
  if (members.every((member) => member.kind === "enum")) {
    return defined({ kind: "enum", values: [...new Set(members.flatMap(({ values }) => values))], nullable });
  }
  return defined({ kind: "union", members: members.map((member) => ({ ...member, nullable: undefined })), nullable });
}

function nameOf(node: Node): string {
  if (!node.parent) return basename(node.file.name, extname(node.file.name));
  const isNamed = !node.parent.parent || ["schemas", "definitions", "$defs"].includes(node.parent.key);
  if (isNamed) return node.key;
  if (node.key === "items") return node.text("title") ?? `${nameOf(node.parent)} item`;
  const owner = node.parent.key === "properties" ? node.parent.parent : undefined;
  return node.text("title") ?? (owner ? `${nameOf(owner)} ${node.key}` : node.key);
}

/** Reads the schemas of one document. */
export class Schemas {
  /** The rules that no shape will check, by their text and place. */
  readonly unchecked = new Map<string, Note>();
  /** The places whose type the document does not truly give. */
  readonly untyped = new Set<string>();
  private readonly subtypes: Subtypes;
  /** For each base, the union of its subtypes. */
  private readonly unions = new Map<unknown, Named>();
  private readonly named = new Map<unknown, Named>();
  private readonly all: Named[] = [];
  private readonly byValue = new Map<unknown, Schema>();
  private steps = 0;
  private depth = 0;

  private readonly context: TypeContext = {
    read: (node) => this.readInner(node),
    skip: (node, what) =>
      this.unchecked.set(what + node.place, { about: node.place, text: `the shape does not check ${what}` }),
  };

  constructor(
    private readonly refs: Refs,
    root: Node,
  ) {
    this.subtypes = new Subtypes(refs, root);
  }

  read(node: Node): Schema {
    if (!node.exists || node.value === true) return UNKNOWN;
    if (node.value === false) return { kind: "never" };
    if (Array.isArray(node.value) && !node.value.length) return UNKNOWN;
    if (!isObject(node.value)) throw node.error("this is not a schema.", "Write an object, like { type: string }.");
    // A shared parameter or reply is read for many operations.
    const known = this.byValue.get(node.value);
    if (known) return known;

    const schema = this.deeper(node, () => this.readKeywords(node));
    this.byValue.set(node.value, schema);
    return schema;
  }

  /** Reads every schema that has been named, so that no fault is left for later. */
  readNamed(): void {
    const lengths = new Map<Named, number>();
    for (const named of this.all) this.chainOf(named, lengths, []);
  }

  /** A field or an item may be joined from the schema that holds it. It then gets a name, and is read later. */
  private readInner(node: Node): Schema {
    try {
      return this.read(node);
    } catch (error) {
      if (!(error instanceof CircleError)) throw error;
      return this.refTo(node);
    }
  }

  private deeper(node: Node, read: () => Schema): Schema {
    if (this.depth >= LIMITS.depth * 2) {
      throw node.error(`schemas are built on each other past the limit of ${LIMITS.depth} levels.`, "Flatten them.");
    }
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  /** How many names lead to a value, with no object or list between them. In a circle, none would. */
  private chainOf(named: Named, lengths: Map<Named, number>, above: Named[]): number {
    const known = lengths.get(named);
    if (above.includes(named) || above.length + (known ?? 0) > LIMITS.depth) throw this.circle(named.place);
    if (known) return known;
    const { schema } = named;
    const members = schema.kind === "union" ? schema.members : [schema];
    const below = members.map((member) =>
      member.kind === "ref" ? this.chainOf(member.target, lengths, [...above, named]) : 0,
    );
    lengths.set(named, 1 + Math.max(...below));
    return lengths.get(named)!;
  }

  private circle(place: string): Error {
    const cause = `this schema is made of itself, or of a chain of more than ${LIMITS.depth} others.`;
    return new CircleError(place, cause, "A schema may hold itself only in a field or a list.");
  }

  private join(one: Schema, other: Schema, node: Node): Schema {
    return join(one, other, () => {
      this.steps++;
      if (this.steps > LIMITS.steps) {
        throw node.error("its allOf and unions have more combinations than the limit.", "Simplify the schema.");
      }
    });
  }

  private readKeywords(node: Node, withUnions = true): Schema {
    for (const key of UNCHECKED) if (node.raw(key) !== undefined) this.context.skip(node, `"${key}"`);
    const own = this.readOwn(node);
    const parts = [
      ...(refOf(node) === undefined ? [] : [this.readRef(node)]),
      ...node
        .get("allOf")
        .items()
        .map((part) => this.readBase(part, node)),
      own,
      ...(withUnions ? [this.readUnion(node, "oneOf"), this.readUnion(node, "anyOf")] : []),
    ];
    // No value is both null and something else, so `type: "null"` beside another schema means either.
    const saysMore = parts.some(({ kind }) => kind !== "null" && kind !== "unknown");
    const others = saysMore ? parts.filter(({ kind }) => kind !== "null") : parts;
    const joined = others.reduce((one, other) => this.join(one, other, node));
    const isNullable = own.nullable || others.length < parts.length;
    return { ...joined, ...(isNullable && { nullable: true }), ...readAnnotations(node) };
  }

  private readOwn(node: Node): Schema {
    const types = typesOf(node);
    const values = readEnum(node, types);
    if (values) return types.includes("null") ? { ...values, nullable: true } : values;
    if (hidesItsType(node)) {
      this.untyped.add(node.parent?.key === "properties" ? `${nameOf(node.parent.parent!)}.${node.key}` : node.place);
      return UNKNOWN;
    }
    return types.length ? unionOf(types.map((type) => readType(node, type, this.context))) : UNKNOWN;
  }

  private readRef(node: Node): Schema {
    // It throws for a circle of bare references.
    this.refs.follow(node);
    const target = this.refs.target(node);
    if (!isObject(target.value)) return this.read(target);
    if (!this.subtypes.of(target).length) return this.refTo(target);
    if (!this.unions.has(target.value)) {
      this.unions.set(
        target.value,
        this.nameSchema(target, nameOf(target), () => this.readSubtypes(target)),
      );
    }
    return { kind: "ref", target: this.unions.get(target.value)! };
  }

  private refTo(target: Node): Schema {
    return { kind: "ref", target: this.namedAt(target) };
  }

  /** The schema as it is written. The name of a base goes to the union of its subtypes. */
  private namedAt(node: Node): Named {
    if (!this.named.has(node.value)) {
      const name = this.subtypes.of(node).length ? `${nameOf(node)} base` : nameOf(node);
      this.named.set(
        node.value,
        this.nameSchema(node, name, () => this.read(node)),
      );
    }
    return this.named.get(node.value)!;
  }

  private nameSchema(node: Node, name: string, readSchema: () => Schema): Named {
    let schema: Schema | undefined;
    const read = (): Schema => {
      if (named.isPending) throw this.circle(node.place);
      named.isPending = true;
      try {
        schema = readSchema();
        return schema;
      } finally {
        named.isPending = false;
      }
    };
    const named = {
      name,
      place: node.place,
      isPending: false,
      get schema() {
        return schema ?? read();
      },
    };
    this.all.push(named);
    return named;
  }

  /** A parent may list its children in `oneOf`, while each child has the parent in `allOf`. That means its fields. */
  private readBase(part: Node, child: Node): Schema {
    const parent = this.refs.follow(part);
    const subtypes = this.subtypes.of(parent);
    const isBuiltOnIt = child.get("allOf").items().length > 1 || child.get("properties").exists;
    const isSubtype = subtypes.some(({ node }) => node.value === child.value);
    if (isSubtype || (subtypes.length && isBuiltOnIt && this.subtypes.extends(child, parent))) {
      return this.refTo(parent);
    }

    const members = [...parent.get("oneOf").items(), ...parent.get("anyOf").items()];
    const listsChild = members.some((member) => this.refs.follow(member).value === child.value);
    if (!listsChild) return this.read(part);
    const fields = this.deeper(part, () => this.readKeywords(parent, false));
    return { ...fields, description: undefined };
  }

  private readUnion(node: Node, keyword: string): Schema {
    const members = node.get(keyword).items();
    if (!members.length) return UNKNOWN;
    const onlyRequire = members.every(
      (member) => isObject(member.value) && Object.keys(member.value).join() === "required",
    );
    if (onlyRequire) {
      this.context.skip(node, `which fields "${keyword}" requires`);
      return UNKNOWN;
    }
    const tag = tagNameOf(node);
    const union = unionOf(members.map((member) => (tag ? this.readTagged(member, node, tag) : this.read(member))));
    return union.kind === "union" && tag ? { ...union, tag } : union;
  }

  /** A member whose own field does not say which value selects it gets that from the mapping, or from its name. */
  private readTagged(member: Node, union: Node, tag: string): Schema {
    const schema = this.read(member);
    if (schema.kind !== "ref" || schema.target.isPending) return schema;
    const mapped = mappingOf(union)
      .filter(({ value }) => value === refOf(member) || String(value).split("/").at(-1) === schema.target.name)
      .map(({ key }) => key);
    const tagged = withTag(schema.target, tag, selectingValues(schema.target, tag, mapped));
    return tagged.kind === "ref" ? schema : tagged;
  }

  /** A value of the tag that selects no subtype selects the base itself. */
  private readSubtypes(base: Node): Schema {
    const tag = tagNameOf(base)!;
    const plain = this.namedAt(base);
    const choices = valuesOfTag(plain.schema, tag);
    const subtypes = this.subtypes
      .of(base)
      .filter(({ node, values }) => node.value !== base.value || values.length || !choices);
    const members = subtypes.map(({ node, values }) => {
      const named = this.namedAt(node);
      return { named, values: selectingValues(named, tag, values, nameOf(node)) };
    });
    const left = choices?.filter((choice) => !members.some(({ values }) => values.includes(choice))) ?? [];
    const all = left.length ? [...members, { named: plain, values: left }] : members;
    const union = unionOf(all.map(({ named, values }) => withTag(named, tag, values)));
    return { ...union, ...(union.kind === "union" && { tag }), ...readAnnotations(base) };
  }
}
