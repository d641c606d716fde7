import type { core, ZodObject, ZodType } from "zod";
import { type Fields, isList, isPlain, own } from "../data/fields";
import { at, ShapeError } from "../diagnostics/errors";
import { decode, type Escapes, PROTO, renameKeys } from "./decode";
import { describe, describeIssue, suggestFix } from "./describe";
import { childOf, defOf, knownKeys, layersOf, perSchema } from "./schema";

/** What to do with a reply that does not fit: fail, drop the bad rows, keep them and warn, or check nothing. */
export type Validate = boolean | "drop" | "warn";

export interface ParseOptions {
  where: string;
  shape: ZodObject;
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
    for (const issue of error?.issues ?? []) issues.push({ ...issue, path: [...path, key, ...issue.path] });
    if ((success ? data : value) !== undefined) fields[key] = success ? data : value;
  }
  return fields;
}

export function wrongKind(
  where: string,
  value: unknown,
  expected: string,
  unwrap = "Pick the data out of it with the commit's transform.",
): ShapeError {
  const message = `the reply is ${value === undefined ? "empty" : describe(value)}, expected ${expected}.`;
  const fix = isPlain(value) || isList(value) ? unwrap : "Check the URL, the endpoint and the commit's mode.";
  return new ShapeError(at(where, `${message}\n${fix}`), { issues: [{ code: "custom", path: [], message }] });
}

/** Returns nothing for a dropped row. `index` is the row's place in a list, and absent for a single row. */
function parseOne(raw: unknown, options: ParseOptions, index?: number): Fields | undefined {
  const { shape, validate, partial } = options;
  const escapes: Escapes = {};
  const input = decode(shape, raw, escapes);
  let row = input as Fields;
  let issues: core.$ZodIssue[] | undefined;

  if (!isPlain(input) || (validate && !partial)) {
    const result = shape.safeParse(input);
    if (result.success) row = result.data;
    else {
      issues = result.error.issues;
      if (validate === "warn" && isPlain(input)) row = parseFields(shape, input, options, []);
    }
  } else if (validate) row = parseFields(shape, input, options, (issues = []));
  else row = { ...input };

  if (issues?.length) {
    const id = options.identifier && own(input as Fields, options.identifier);
    const place = `${index === undefined ? "the reply" : `row ${index}`}${id == null ? "" : ` (${options.identifier} ${describe(id)})`}`;
    const message = at(options.where, `${place} does not fit the shape: ${describeIssue(issues[0]!, input)}`);
    const drop = validate === "drop" && index !== undefined;
    if (!drop && (validate !== "warn" || !isPlain(input))) {
      const fix = suggestFix(issues[0]!, input);
      throw index === undefined
        ? new ShapeError(`${message}\n${fix}.`, { issues })
        : new ShapeError(`${message}\n${fix}, or set validate: "drop" to keep the other rows.`, {
            issues: issues.map((issue) => ({ ...issue, path: [index, ...issue.path] })),
          });
    }
    options.warn(`${message} It was ${drop ? "dropped" : "kept"}.`);
    if (drop) return;
  }
  return escapes.escaped ? (renameKeys(row, PROTO, "__proto__") as Fields) : row;
}

export function parseRow(raw: unknown, options: ParseOptions): Fields {
  const { shape, where } = options;
  const names = knownKeys(shape);
  const isRow = (value: unknown): boolean => isPlain(value) && names.some((name) => Object.hasOwn(value, name));
  // An envelope would pass as a patch, or as a row whose fields are all optional.
  if (!isPlain(raw) || (!isRow(raw) && Object.values(raw).flat().some(isRow))) throw wrongKind(where, raw, "a row");
  return parseOne(raw, options)!;
}

const listOf = /* @__PURE__ */ perSchema((shape) => shape.array());

export function parseRows(raw: unknown, options: ParseOptions): Fields[] {
  if (!isList(raw)) throw wrongKind(options.where, raw, "a list");
  if (options.validate && !options.partial) {
    // One call for all rows is faster. Only a list that does not fit is gone through row by row.
    const list = listOf(options.shape);
    const escapes: Escapes = {};
    const { data } = list.safeParse(decode(list, raw, escapes));
    if (data && !escapes.escaped) return data as Fields[];
  }
  return raw.flatMap<Fields>((row, index) => parseOne(row, options, index) ?? []);
}
