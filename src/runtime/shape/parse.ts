import type { core, ZodType } from "zod";
import { type Fields, isList, isNested, isPlain, own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { type Advice, at, ShapeError, withAdvice } from "../diagnostics/errors";
import { decode, decoderOf, type Escapes, parserFor, PROTO, renameKeys } from "./decode";
import { describe, describeIssue, issuesUnder, suggestFix } from "./describe";
import { fieldsOfOtherMembers, objectOf, objectOfReply } from "./members";
import { childOf, defOf, knownKeys, layersOf } from "./schema";

/** What to do with a reply that does not fit: fail, drop the bad rows, keep them and warn, or check nothing. */
export type Validate = boolean | "drop" | "warn";

export interface ParseOptions {
  where: string;
  shape: ZodType;
  identifier?: string;
  validate: Validate;
  /** A patch: only the fields that are there are parsed. */
  partial?: boolean;
  deep?: boolean;
  warn(message: string): void;
}

/**
 * Parses field by field, and keeps a field that does not fit as it came. Zod's `.partial()` cannot do this for a
 * patch: it fills in defaults, and throws on a refined object.
 */
function parseFields(
  schema: ZodType,
  input: Fields,
  options: ParseOptions,
  issues: core.$ZodIssue[],
  path: string[] = [],
): Fields {
  const def = defOf(schema);
  const fields: Fields = {};
  for (const key of Object.keys(options.partial ? input : { ...def.shape, ...input })) {
    const field = childOf(def, key);
    const value = own(input, key);
    if (!field || (options.partial && value === undefined)) continue;
    const layers = options.deep && isPlain(value) ? layersOf(field) : [];
    if (layers.at(-1)?.type === "object" && !layers.some((layer) => layer.type === "pipe")) {
      fields[key] = parseFields(layers.at(-1)!, value as Fields, options, issues, [...path, key]);
      continue;
    }
    const { success, data, error } = field.safeParse(value);
    if (error) for (const issue of issuesUnder([...path, key], error.issues)) issues.push(issue);
    const parsed = success ? data : value;
    if (parsed !== undefined) fields[key] = parsed;
  }
  return fields;
}

export function wrongKind(
  where: string,
  value: unknown,
  expected: string,
  unwrap: Advice = EXPLAINS && "Pick the data out of it with the commit's transform.",
): ShapeError {
  const message = `the reply is ${EXPLAINS && value === undefined ? "empty" : describe(value)}, expected ${expected}.`;
  const advice = EXPLAINS && (isNested(value) ? unwrap : "Check the URL, the endpoint and the commit's mode.");
  return new ShapeError(at(where, withAdvice(message, advice, "\n")), {
    issues: [{ code: "custom", path: [], message }],
  });
}

interface Checked {
  row: Fields;
  issues?: core.$ZodIssue[];
}

function check(schema: ZodType, input: unknown, options: ParseOptions): Checked {
  const { validate, partial } = options;
  if (isPlain(input) && !validate) return { row: { ...input } };
  if (isPlain(input) && partial) {
    const issues: core.$ZodIssue[] = [];
    return { row: parseFields(schema, input, options, issues), issues };
  }
  const { success, data, error } = schema.safeParse(input);
  if (success) return { row: data as Fields };
  const keepsRow = validate === "warn" && isPlain(input);
  return { row: keepsRow ? parseFields(objectOf(schema), input, options, []) : {}, issues: error.issues };
}

/** Throws for a row that does not fit, unless `validate` says to drop or keep it. */
function settleMisfit(
  input: unknown,
  issues: core.$ZodIssue[],
  options: ParseOptions,
  index?: number,
): "dropped" | "kept" {
  const { validate, identifier, where } = options;
  const id = identifier && own(input as Fields, identifier);
  const place = index === undefined ? "the reply" : `row ${index}`;
  const name = id == null ? "" : ` (${identifier} ${describe(id)})`;
  const message = at(where, `${place}${name} does not fit the shape: ${describeIssue(issues[0]!, input)}`);

  const drops = validate === "drop" && index !== undefined;
  if (drops || (validate === "warn" && isPlain(input))) {
    const outcome = drops ? "dropped" : "kept";
    options.warn(`${message} It was ${outcome}.`);
    return outcome;
  }
  const inList = index !== undefined;
  const ending = inList ? ', or set validate: "drop" to keep the other rows.' : ".";
  const advice = EXPLAINS && suggestFix(issues[0]!, input) + ending;
  throw new ShapeError(withAdvice(message, advice, "\n"), { issues: inList ? issuesUnder([index], issues) : issues });
}

/** Returns nothing for a dropped row. `index` is the row's place in a list, and absent for a single row. */
function parseOne(raw: unknown, options: ParseOptions, index?: number): Fields | undefined {
  const { shape, partial } = options;
  const member = partial ? objectOfReply(shape, raw) : undefined;
  const escapes: Escapes = {};
  const input = decode(member ?? shape, raw, escapes);
  const { row, issues } = check(parserFor(member ?? shape, escapes), input, options);
  const outcome = issues?.length ? settleMisfit(input, issues, options, index) : "kept";
  if (outcome === "dropped") return;

  const fields = member && member !== shape ? { ...fieldsOfOtherMembers(shape, member), ...row } : row;
  return escapes.escaped ? (renameKeys(fields, PROTO, "__proto__") as Fields) : fields;
}

export function parseRow(raw: unknown, options: ParseOptions): Fields {
  const { shape, where } = options;
  const names = knownKeys(objectOf(shape));
  const isRow = (value: unknown): boolean => isPlain(value) && names.some((name) => Object.hasOwn(value, name));
  // An envelope would pass as a patch, or as a row whose fields are all optional.
  if (!isPlain(raw) || (!isRow(raw) && Object.values(raw).flat().some(isRow))) throw wrongKind(where, raw, "a row");
  return parseOne(raw, options)!;
}

/**
 * Runs the shape over all rows as `z.array()` does, which is faster than a parse of each, and ships no array to an app
 * without one. Returns nothing when a row does not fit, or needs more than one step.
 */
function parseAll(raw: readonly unknown[], shape: ZodType): Fields[] | undefined {
  const decoder = decoderOf(shape);
  const escapes: Escapes = {};
  const context = { async: false };
  const rows = raw.slice() as Fields[];
  for (let index = 0; index < rows.length; index++) {
    const value = decoder ? decoder(rows[index], escapes) : rows[index];
    if (escapes.escaped) return;
    const result = shape._zod.run({ value, issues: [] }, context);
    if (result instanceof Promise || result.issues.length) return;
    rows[index] = result.value as Fields;
  }
  return rows;
}

export function parseRows(raw: unknown, options: ParseOptions): Fields[] {
  if (!isList(raw)) throw wrongKind(options.where, raw, "a list");
  const rows = options.validate && !options.partial && parseAll(raw, options.shape);
  return rows || raw.flatMap<Fields>((row, index) => parseOne(row, options, index) ?? []);
}
