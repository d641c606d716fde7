import type { Operation, Parameter } from "../operation";
import { type Field, isBinary, objectOf, resolve, type Schema } from "../schema";
import { defaultOf } from "./bodies";
import { MULTIPART, type Options, Shape } from "./plan";

// The options of one request: its query and its headers.

interface RequestContext {
  /** Parameters that the URL already has. */
  without?: string[];
  /** The schemas of the paging parameters. */
  paging?: Map<string, Schema>;
  /** The parameters and the headers that the runtime gives, so that the caller need not. */
  given?: string[];
  guesses: string[];
}

/** OpenAPI says to ignore these as parameters. */
const IGNORED_HEADERS = /^(?:accept|content-type|authorization)$/i;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\x20-\x7E]+$/;

/** The value of a required parameter that the caller need not choose. */
function fixedValue({ name, required, schema, example }: Parameter): string | number | boolean | undefined {
  if (!required) return;
  const resolved = resolve(schema);
  const only = resolved.kind === "enum" && resolved.values.length === 1 ? resolved.values[0] : undefined;
  const value = only ?? defaultOf(schema) ?? (/api.?version/i.test(name) ? example : undefined);
  const isScalar = typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  return isScalar ? (value as string | number | boolean) : undefined;
}

function nonEmpty(entries: [string, Options[string]][]): Options | undefined {
  const given = entries.filter(([, value]) => value !== undefined);
  return given.length ? Object.fromEntries(given) : undefined;
}

function headersOf(
  { headers, body, reply, label }: Operation,
  { guesses, given }: RequestContext,
): Options | undefined {
  const entries: [string, string | undefined][] = [];
  for (const header of headers.filter(({ name }) => !IGNORED_HEADERS.test(name) && !given?.includes(name))) {
    const value = fixedValue(header);
    if (value !== undefined) entries.push([header.name.toLowerCase(), String(value)]);
    else if (header.required) guesses.push(`the app gives the header "${header.name}", which ${label} requires`);
  }
  const bringsOwnType = !body || /^(?:application\/json$|multipart\/)|\*/.test(body.mediaType);
  entries.push(["content-type", bringsOwnType ? undefined : body.mediaType], ["accept", reply.accept]);
  return nonEmpty(entries.filter(([name, value]) => HEADER_NAME.test(name) && HEADER_VALUE.test(value ?? "")));
}

/** A request has one format for lists. A list that needs another is text, which the caller joins. */
function queryField(param: Parameter, usesCommas: boolean, { paging, given: filledIn }: RequestContext): Field {
  const { name, schema, separator } = param;
  const required = param.required && fixedValue(param) === undefined && !paging?.has(name) && !filledIn?.includes(name);
  const isJoinedByCaller = !!separator && !usesCommas;
  const description = `${schema.description ?? ""} Join several with "${separator}".`.trim();
  const given: Schema = isJoinedByCaller ? { kind: "string", description } : schema;
  // The server applies its own defaults.
  return { schema: paging?.get(name) ?? given, required, skipsDefault: true, isSent: true };
}

/** The runtime sends multipart when there is a file, and some APIs read nothing else. */
function needsMultipart({ body }: Operation): boolean {
  if (body?.mediaType !== "multipart/form-data") return false;
  const fields = [...(objectOf(body.schema)?.fields.values() ?? [])];
  return !fields.some(({ schema, required }) => required && isBinary(resolve(schema)));
}

export function requestOptions(operation: Operation, context: RequestContext): Options {
  const query = operation.query.filter(({ name }) => !context.without?.includes(name));
  const lists = query.filter(
    ({ name, schema }) => resolve(schema).kind === "array" && !operation.inBody?.includes(name),
  );
  const usesCommas = lists.length > 0 && lists.every(({ separator }) => separator === ",");
  const fields = new Map(query.map((param) => [param.name, queryField(param, usesCommas, context)]));
  // A document may leave out the parameter that its list is paged by.
  for (const [name, schema] of context.paging ?? []) {
    if (!fields.has(name)) fields.set(name, { schema, required: false });
  }
  const exploded = lists.every(({ isDeep }) => isDeep) ? "brackets" : "repeat";
  const format = usesCommas ? "comma" : exploded;
  const fixed = query.filter(({ name }) => !context.paging?.has(name));
  return {
    headers: headersOf(operation, context),
    query: nonEmpty(fixed.map((param) => [param.name, fixedValue(param)])),
    queryInput: fields.size ? new Shape({ kind: "object", fields }) : undefined,
    queryFormat: lists.length ? format : undefined,
    multipart: needsMultipart(operation) ? MULTIPART : undefined,
  };
}
