import type { core, ZodType } from "zod";
import { isList, own } from "../data/fields";
import { checksOf } from "./derive";
import type { ParseOptions } from "./parse";
import { defOf, metaOf, unwrap } from "./schema";

// Writes the source of a shape that takes the replies which another has refused. It is advice, so the browser's
// production bundle has none of it.

/** In a path, it stands for every item of a list or a record. */
export const ITEM = "\0item";

/** The values that a field's schema has refused for one reason. */
export interface Difference {
  path: string[];
  issue: Pick<core.$ZodIssue, "code">;
  values: unknown[];
}

/** A schema, and the source that names it. */
interface Source {
  schema: ZodType;
  code: string;
}

const MAX_LITERALS = 8;

const isName = (key: string): boolean => /^[a-z_$][\w$]*$/i.test(key) && key !== "__proto__";
const isMini = (schema: ZodType): boolean => !("optional" in schema);

/** Zod has a method where Zod Mini has a function. */
function wrap(like: ZodType, code: string, method: string, argument = ""): string {
  if (!isMini(like)) return `${code}.${method}(${argument})`;
  return `z.${method}(${argument ? `${code}, ${argument}` : code})`;
}

function withMetaOf(schema: ZodType, code: string): string {
  const { alias, identifier, readonly } = metaOf(schema);
  const marks = Object.entries({ alias, identifier, readonly }).filter(([, value]) => value);
  if (!marks.length) return code;
  const meta = `{ ${marks.map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(", ")} }`;
  return isMini(schema) ? `${code}.check(z.meta(${meta}))` : `${code}.meta(${meta})`;
}

/** `.optional()` and `.nullable()`, for a schema that is written anew and must take what the old one took. */
function withEmptyValues(like: ZodType, code: string, values: readonly unknown[]): string {
  const orNull = values.includes(null) ? wrap(like, code, "nullable") : code;
  return values.includes(undefined) ? wrap(like, orNull, "optional") : orNull;
}

/** The schema under the wrappers that types can see through, with the empty values that those let pass. */
function inside({ schema, code }: Source): Source & { empties: unknown[] } {
  const { type, innerType } = defOf(schema);
  if (!innerType) return { schema, code, empties: [] };
  const inner = inside({ schema: innerType, code: `${code}.def.innerType` });
  if (type === "nullable") return { ...inner, empties: [...inner.empties, null] };
  if (type === "nonoptional") return { ...inner, empties: inner.empties.filter((value) => value === null) };
  return type === "readonly" ? inner : { ...inner, empties: [...inner.empties, undefined] };
}

function schemaOfValue(value: unknown): string {
  if (value instanceof Date) return "z.date()";
  if (isList(value)) return "z.array(z.unknown())";
  return typeof value === "object" ? "z.record(z.string(), z.unknown())" : `z.${typeof value}()`;
}

/** New choices of an enum are listed, while they are few and short. */
function schemasOf({ issue, values }: Difference): string[] {
  const given = [...new Set(values.filter((value) => value != null))];
  const isChoice = (value: unknown): boolean => typeof value === "string" && /^[\w .-]{0,40}$/.test(value);
  const areChoices = issue.code === "invalid_value" && given.length <= MAX_LITERALS && given.every(isChoice);
  return given.map((value) => (areChoices ? `z.literal(${JSON.stringify(value)})` : schemaOfValue(value)));
}

function isBare(schema: ZodType): boolean {
  const isScalar = ["string", "number", "boolean", "date"].includes(schema.type);
  return isScalar && !checksOf(schema).length && !defOf(schema).format && !("coerce" in schema.def);
}

function correctFields({ schema, code }: Source, differences: readonly Difference[]): string | undefined {
  const fields = defOf(schema).shape;
  const keys = [...new Set(differences.map(({ path }) => path[0]!))];
  if (!fields || !keys.every((key) => own(fields, key))) return;
  const lines = keys.map((key) => {
    const quoted = `[${JSON.stringify(key)}]`;
    const field = { schema: fields[key]!, code: `${code}.shape${isName(key) ? `.${key}` : quoted}` };
    return `  ${isName(key) ? key : quoted}: ${correct(field, below(differences, key)).replaceAll("\n", "\n  ")},`;
  });
  // Zod refuses to extend an object that has a refinement, and the refinement's types would not hold.
  const base = checksOf(schema).length ? `z.object(${code}.shape)` : code;
  return wrap(schema, base, "extend", `{\n${lines.join("\n")}\n}`);
}

function below(differences: readonly Difference[], key: string): Difference[] {
  return differences.filter(({ path }) => path[0] === key).map((each) => ({ ...each, path: each.path.slice(1) }));
}

/** A container whose parts are corrected. Nothing where types cannot reach those, as in a union or a lazy schema. */
function correctParts(source: Source, differences: readonly Difference[]): string | undefined {
  const { type, element, valueType } = defOf(source.schema);
  const items = below(differences, ITEM);
  if (type === "array") return `z.array(${correct({ schema: element!, code: `${source.code}.def.element` }, items)})`;
  if (type !== "record") return correctFields(source, differences);
  return `z.record(z.string(), ${correct({ schema: valueType!, code: `${source.code}.def.valueType` }, items)})`;
}

function correct(source: Source, differences: readonly Difference[]): string {
  const { schema } = source;
  const atField = differences.filter(({ path }) => !path.length);
  const inParts = differences.filter(({ path }) => path.length);
  const values = atField.flatMap((difference) => difference.values);
  const others = [...new Set(atField.flatMap(schemasOf))];
  const base = inside(source);
  // The old schema keeps its checks, its default and its marks.
  if (!inParts.length && !others.length && !isBare(schema)) return withEmptyValues(schema, source.code, values);

  const own = isBare(base.schema) ? `z.${base.schema.type}()` : base.code;
  const kept = inParts.length ? correctParts(base, inParts) : own;
  if (!kept) return withMetaOf(schema, withEmptyValues(schema, "z.unknown()", [undefined]));
  // A text that fails its format needs no union with any text.
  const isCovered = !inParts.length && others.includes(`z.${unwrap(schema).type}()`) && base.schema.type !== "pipe";
  const members = isCovered ? others : [kept, ...others];
  const code = members.length > 1 ? `z.union([${members.join(", ")}])` : members[0]!;
  return withMetaOf(schema, withEmptyValues(schema, code, [...base.empties, ...values]));
}

/** The lines that correct a shape. Nothing where a row as a whole is at fault, or is no plain object. */
export function suggestShape(differences: readonly Difference[], { shape, origin }: ParseOptions): string | undefined {
  const ofFields = differences.filter(({ path }) => path.length);
  const code = origin ? `${origin.store}Options.${origin.option}` : "shape";
  const corrected = ofFields.length ? correctFields({ schema: shape, code }, ofFields) : undefined;
  if (!corrected) return;
  if (!origin) return `Give the model this in place of its shape:\n${corrected}`;
  const place = `For an imported store, put this into ${origin.store}.custom.ts:`;
  return `Correct the shape. ${place}\n${origin.option}: ${corrected},`;
}
