import { defaultOf } from "../find/bodies";
import {
  type ArraySchema,
  type Field,
  hasFlag,
  membersOf,
  type Named,
  objectOf,
  type ObjectSchema,
  type Schema,
  typeOf,
  type UnionSchema,
} from "../schema";
import type { Catalog } from "./catalog";
import { block, call, comment, key, list, literal, object, string } from "./code";
import { changesTo, plainFieldsOf } from "./derive";
import type { Check, Dialect } from "./dialect";
import {
  filledDefault,
  isCheckedFormat,
  isRequired,
  lengthChecks,
  printEnum,
  printNumber,
  printString,
} from "./scalars";
import { findTag } from "./unions";

/** What becomes of the keys that an object does not name. */
type Constructor = "z.object" | "z.looseObject" | "z.strictObject";

/** Zod drops a field by this name, so it gets another, and an alias. */
export function fieldName(name: string): string {
  return name === "__proto__" ? "_proto_" : name;
}

export function describe(schema: Schema, unfilledDefault?: unknown): string {
  const hasOtherFormat = schema.kind === "string" && schema.format && !isCheckedFormat(schema.format);
  const isShown = ["string", "number", "boolean"].includes(typeof unfilledDefault);
  const lines = [
    schema.description?.trim(),
    hasOtherFormat && `Format: ${schema.format}.`,
    isShown && `Default: ${literal(unfilledDefault)}.`,
  ];
  return comment(lines.filter(Boolean).join("\n"), schema.deprecated ? ["@deprecated"] : []);
}

/** Prints the schemas of one file, and notes the shapes that it must import. */
export class ZodPrinter {
  readonly used = new Set<Named>();
  private depth = 0;
  /** How many objects and lists are around the schema that is being printed. */
  private containers = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly dialect: Dialect,
    private place: string,
    /** Where this is a file of shapes. */
    private readonly file?: string,
  ) {}

  define(named: Named): string {
    const { schema, origin, place } = named;
    this.place = place;
    const hasOrigin = schema.kind === "object" && this.catalog.get(origin);
    return this.print(hasOrigin ? { ...schema, origin } : schema);
  }

  print(schema: Schema, constructor?: Constructor): string {
    this.depth++;
    this.catalog.count(this.place, this.depth, 0);
    const printed = this.printKind(schema, constructor);
    this.catalog.count(this.place, this.depth, printed.length);
    this.depth--;
    const hasNull = schema.kind === "ref" ? hasFlag(schema.target.schema, "nullable") : schema.kind === "unknown";
    return schema.nullable && !hasNull ? this.dialect.wrap(printed, "nullable") : printed;
  }

  mention(named: Named): string {
    this.used.add(named);
    return this.catalog.get(named)!.constant;
  }

  private printKind(schema: Schema, constructor?: Constructor): string {
    switch (schema.kind) {
      case "ref":
        return this.printRef(schema.target, constructor);
      case "string":
        return printString(schema, this.dialect);
      case "number":
        return printNumber(schema, this.dialect);
      case "enum":
        return printEnum(schema.values);
      case "array":
        return this.printArray(schema);
      case "object":
        return this.printObject(schema, constructor);
      case "union":
        return this.printUnion(schema);
      default:
        return `z.${schema.kind}()`;
    }
  }

  private isInThisFile(named: Named): boolean {
    return this.catalog.get(named)!.file === this.file;
  }

  /** Inside an object or a list, a shape of the same file may not be defined yet. Its type ends the circle. */
  private isLazy(schema: Schema): boolean {
    return schema.kind === "ref" && this.containers > 0 && this.isInThisFile(schema.target);
  }

  private printRef(target: Named, constructor?: Constructor): string {
    const name = this.mention(target);
    const value = constructor && plainFieldsOf(target) ? `${constructor}(${name}.shape)` : name;
    if (!this.isLazy({ kind: "ref", target })) return value;
    return `z.lazy((): ${this.dialect.typeOf(this.catalog.get(target)!.type)} => ${value})`;
  }

  private printInside(schema: Schema): string {
    this.containers++;
    const printed = this.print(schema);
    this.containers--;
    return printed;
  }

  private printArray(schema: ArraySchema): string {
    const { prefix, items, min = 0, max = Infinity, unique } = schema;
    const areScalars = ["string", "number", "boolean"].includes(typeOf(items));
    const values = areScalars ? "items" : "items.map((item) => JSON.stringify(item))";
    const isUnique = `(items: unknown[]) => new Set(${values}).size === items.length, "Items must not repeat"`;
    const uniqueness: Check[] = unique ? [["refine", "refine", isUnique]] : [];
    if (!prefix) {
      return this.dialect.check(call("z.array", this.printInside(items)), [...lengthChecks(schema), ...uniqueness]);
    }

    const first = prefix.map((item, index) =>
      index < min ? this.printInside(item) : this.dialect.wrap(this.printInside(item), "optional"),
    );
    const hasRest = items.kind !== "never" && max > prefix.length;
    return this.dialect.check(call("z.tuple", list(first), ...(hasRest ? [this.printInside(items)] : [])), uniqueness);
  }

  /** Without a tag the first object that fits is taken, so none may drop the fields of another. */
  private printUnion(schema: UnionSchema): string {
    const { members } = schema;
    const tag = findTag(schema);
    if (tag !== undefined && !members.some((member) => this.isLazy(member))) {
      return call("z.discriminatedUnion", string(tag), list(members.map((member) => this.print(member))));
    }
    const mayOverlap = tag === undefined && membersOf(schema).filter(objectOf).length > 1;
    const keeping = (member: Schema): Constructor => (objectOf(member)?.closed ? "z.strictObject" : "z.looseObject");
    return call("z.union", list(members.map((member) => this.print(member, mayOverlap ? keeping(member) : undefined))));
  }

  private printField([name, field]: [string, Field]): string {
    const { schema, isSent } = field;
    const { dialect } = this;
    const value = filledDefault(field);
    let printed = this.printInside(schema);
    if (value !== undefined) printed = dialect.wrap(printed, "default", literal(value));
    else if (!isRequired(field)) printed = dialect.wrap(printed, "optional");

    const alias = field.alias ?? (fieldName(name) === name ? undefined : name);
    const marks = [
      ...(alias === undefined ? [] : [`alias: ${string(alias)}`]),
      ...(!isSent && hasFlag(schema, "readOnly") ? ["readonly: true"] : []),
      ...(!isSent && hasFlag(schema, "writeOnly") ? ["writeOnly: true"] : []),
    ];
    if (marks.length) printed = dialect.check(printed, [["meta", "meta", object(marks)]]);
    return `${describe(schema, value === undefined ? defaultOf(schema) : undefined)}${key(fieldName(name))}: ${printed}`;
  }

  private printFields(fields: Iterable<[string, Field]>): string[] {
    return [...fields].map((entry) => this.printField(entry));
  }

  /** A shape of the same file may not be defined yet, so its fields are written out. */
  private usableFieldsOf(named: Named | undefined): Map<string, Field> | undefined {
    return named && !this.isInThisFile(named) ? plainFieldsOf(named) : undefined;
  }

  private printObject(schema: ObjectSchema, constructor: Constructor = "z.object"): string {
    const { fields, rest, origin } = schema;
    const isRecord = !fields.size && (rest ?? !schema.closed);
    if (isRecord) return call("z.record", "z.string()", rest ? this.printInside(rest) : "z.unknown()");
    const isDerived = !rest && constructor === "z.object" && !fields.has("__proto__") && this.usableFieldsOf(origin);
    if (isDerived) return this.printChanges(schema, origin!);

    const bases = [...new Set(schema.bases)].filter((base) => this.usableFieldsOf(base));
    const inherited = new Map(bases.flatMap((base) => [...plainFieldsOf(base)!]));
    const body = block([
      ...bases.map((base) => `...${this.mention(base)}.shape`),
      ...this.printFields([...fields].filter(([name, field]) => inherited.get(name) !== field)),
    ]);
    if (!rest) return call(constructor, body);
    if (rest.kind === "unknown") return call("z.looseObject", body);
    return this.dialect.wrap(call("z.object", body), "catchall", this.printInside(rest));
  }

  private printChanges(schema: ObjectSchema, origin: Named): string {
    const { omitted, relaxed, tightened, written, isPartial } = changesTo(plainFieldsOf(origin)!, schema);
    const { dialect } = this;
    const mask = (names: string[]): string => object(names.map((name) => `${key(name)}: true`));
    let printed = this.mention(origin);
    if (omitted.length) printed = dialect.wrap(printed, "omit", mask(omitted));
    if (relaxed.length) printed = dialect.wrap(printed, "partial", ...(isPartial ? [] : [mask(relaxed)]));
    if (tightened.length) printed = dialect.wrap(printed, "required", mask(tightened));
    return written.length ? dialect.wrap(printed, "extend", block(this.printFields(written))) : printed;
  }
}
