import type { core, ZodObject, ZodType } from "zod";
import { type Fields, isList, isNested, isPlain, own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { type Advice, at, ShapeError, withAdvice } from "../diagnostics/errors";
import { decode, decoderOf, type Escapes, parserFor, PROTO, renameKeys } from "./decode";
import { describe, issuesUnder } from "./describe";
import { lenientOf } from "./lenient";
import { fieldsOfOtherMembers, objectOf, objectOfReply } from "./members";
import { describeMisfit, type Misfit, misfitError } from "./misfits";
import { childOf, defOf, knownKeys, layersOf } from "./schema";

/**
 * What to do with a reply that does not fit: fail, drop the bad rows, keep them and warn, or check nothing. `"lenient"`
 * fails only where a row's type would be untrue.
 */
export type Validate = boolean | "lenient" | "drop" | "warn";

export interface ParseOptions {
  where: string;
  shape: ZodType;
  identifier?: string;
  validate: Validate;
  /** A patch: only the fields that are there are parsed. */
  partial?: boolean;
  deep?: boolean;
  /** The resource and the option that the shape is of, for the advice of an error. */
  origin?: { store: string; option: "shape" | "listShape" };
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
    // In a lenient shape it was a null, which clears the field.
    const isCleared = value === undefined && def.lenient;
    if (!field || (options.partial && value === undefined && !isCleared)) continue;
    const layers = options.deep && isPlain(value) ? layersOf(field) : [];
    if (layers.at(-1)?.type === "object" && !layers.some((layer) => layer.type === "pipe")) {
      fields[key] = parseFields(layers.at(-1)!, value as Fields, options, issues, [...path, key]);
      continue;
    }
    const { success, data, error } = field.safeParse(value);
    if (error) for (const issue of issuesUnder([...path, key], error.issues)) issues.push(issue);
    const parsed = success ? data : value;
    if (parsed !== undefined || isCleared) fields[key] = parsed;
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

function schemaFor(shape: ZodType, { validate }: ParseOptions): ZodType {
  return validate === "lenient" ? lenientOf(shape) : shape;
}

/** Drops or keeps a row that does not fit, where `validate` says so. */
function settleMisfit(misfit: Misfit, options: ParseOptions): "dropped" | "kept" | "refused" {
  const drops = options.validate === "drop" && misfit.index !== undefined;
  const keeps = options.validate === "warn" && isPlain(misfit.input);
  if (!drops && !keeps) return "refused";
  const outcome = drops ? "dropped" : "kept";
  options.warn(`${describeMisfit(misfit, options)} It was ${outcome}.`);
  return outcome;
}

/** Parses row by row, and throws one error for all that are refused. */
function parseEach(raw: readonly unknown[], options: ParseOptions, isInList: boolean): Fields[] {
  const { shape, partial } = options;
  const rows: Fields[] = [];
  const refused: Misfit[] = [];
  for (const [index, given] of raw.entries()) {
    const member = partial ? objectOfReply(shape, given) : shape;
    const schema = schemaFor(member, options);
    const escapes: Escapes = {};
    const input = decode(schema, given, escapes);
    const { row, issues = [] } = check(parserFor(schema, escapes), input, options);

    const misfit = { input, issues, index: isInList ? index : undefined };
    const outcome = issues.length ? settleMisfit(misfit, options) : "kept";
    if (outcome === "refused") refused.push(misfit);
    if (outcome !== "kept") continue;

    const fields = member === shape ? row : { ...fieldsOfOtherMembers(shape, member as ZodObject), ...row };
    rows.push(escapes.escaped ? (renameKeys(fields, PROTO, "__proto__") as Fields) : fields);
  }
  if (refused.length) throw misfitError(refused, options);
  return rows;
}

export function parseRow(raw: unknown, options: ParseOptions): Fields {
  const { shape, where } = options;
  const names = knownKeys(objectOf(shape));
  const isRow = (value: unknown): boolean => isPlain(value) && names.some((name) => Object.hasOwn(value, name));
  // An envelope would pass as a patch, or as a row whose fields are all optional.
  if (!isPlain(raw) || (!isRow(raw) && Object.values(raw).flat().some(isRow))) throw wrongKind(where, raw, "a row");
  return parseEach([raw], options, false)[0]!;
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

/** What a transform returns for a `null` where a list is due, and a row would be taken too. */
export const NULL_LIST: readonly never[] = [];

export function parseRows(raw: unknown, options: ParseOptions): Fields[] {
  if (raw === null || raw === NULL_LIST) {
    if (options.validate === "lenient") return [];
    throw wrongKind(options.where, null, "a list");
  }
  if (!isList(raw)) throw wrongKind(options.where, raw, "a list");
  if (!options.validate || options.partial) return parseEach(raw, options, true);
  // Rows that fit the shape as it is are spared the pass that reads nulls.
  const strict = parseAll(raw, options.shape);
  const rows = strict ?? (options.validate === "lenient" ? parseAll(raw, lenientOf(options.shape)) : undefined);
  return rows ?? parseEach(raw, options, true);
}
