import type { Parameter } from "../operation";
import { fieldsOf, objectOf, resolve, type Schema, typeOf } from "../schema";
import { camelCase, singular, squash, wordsOf } from "../words";
import { isSameNoun } from "./envelopes";

export interface Identifier {
  field: string;
  /** All fields of a key that has several. `field` is the first. */
  fields?: string[];
  /** The document does not say so. */
  isGuess: boolean;
  /** Its values are paths from the API's root, like `shelves/1/books/2`. */
  isPath?: boolean;
  /** Where the row has it, as in `metadata.name`. `field` is then added to each row. */
  nested?: string[];
  /** What is there is the row's URL, which ends in the identifier. */
  isInLink?: boolean;
}

export function describeIdentifier({ field, fields, isPath, nested, isInLink }: Identifier): string {
  if (fields) return `${fields.map((each) => `"${each}"`).join(" and ")} together are the identifier`;
  if (isInLink) return `the end of "${nested!.join(".")}" is the identifier, which rows have as "${field}"`;
  if (nested) return `"${nested.join(".")}" is the identifier, which rows have as "${field}" too`;
  return `"${field}" is the identifier${isPath ? ", a path" : ""}`;
}

/** The schema of the identifier in a row, if the row has it. */
export function identifierIn(row: Schema | undefined, { field, nested, isInLink }: Identifier): Schema | undefined {
  // A union cannot be given a field.
  if (nested && !objectOf(row)) return;
  if (isInLink) return fieldsOf(row).get(nested![0]!)?.schema;
  return (nested ?? [field]).reduce((holder, key) => fieldsOf(holder).get(key)?.schema, row);
}

const OWN_KEYS = ["id", "uuid", "guid", "uid", "pk", "sid"];
const TEXT_KEYS = ["slug", "key", "code", "login", "username", "name", "sha", "path", "title"];
/** Objects that are about the row itself. */
const HOLDERS = ["metadata", "meta", "sys"];
const NUMBER_KEYS = ["number", "iid", "index"];

/** The fields that could tell rows apart. */
function candidatesOf(row: Schema): Map<string, Schema> {
  const fields = [...fieldsOf(row)].filter(([name, { schema }]) => {
    const resolved = resolve(schema);
    const isInstantOrFile = resolved.kind === "string" && ["date-time", "binary"].includes(resolved.format ?? "");
    return name && name !== "__proto__" && !isInstantOrFile && ["string", "number", "unknown"].includes(typeOf(schema));
  });
  return new Map(fields.map(([name, { schema }]) => [name, schema]));
}

/** Whether a field's values can be those of a parameter. Many documents type every parameter as plain text. */
function fitsParam(field: Schema, { schema }: Parameter): boolean {
  const [own, wanted] = [resolve(field), resolve(schema)];
  const isUuid = (each: Schema): boolean => each.kind === "string" && /^[gu]uid/.test(each.format ?? "");
  if (isUuid(wanted)) return typeOf(own) !== "number";
  return wanted.kind !== "number" || !isUuid(own);
}

/** The fields that could go into a parameter. Where the row has an id of the parameter's very type, no other id is. */
function candidatesFor(row: Schema, param: Parameter): Map<string, Schema> {
  const fitting = [...candidatesOf(row)].filter(([, schema]) => fitsParam(schema, param));
  const wanted = resolve(param.schema);
  function isExact(given: Schema): boolean {
    const schema = resolve(given);
    if (wanted.kind === "string") return !!wanted.format && schema.kind === "string" && schema.format === wanted.format;
    // A large integer may come as text.
    const isDigits = schema.kind === "string" && /int/.test(schema.format ?? "");
    return wanted.kind === "number" && (typeOf(schema) === "number" || isDigits);
  }
  const isId = (name: string): boolean => OWN_KEYS.includes(squash(name));
  const hasExactId = fitting.some(([name, schema]) => isId(name) && isExact(schema));
  return new Map(fitting.filter(([name, schema]) => !hasExactId || !isId(name) || isExact(schema)));
}

/** A server may leave a deprecated field empty, and its rows would be merged. */
function isDeprecated({ deprecated, description = "" }: Schema): boolean {
  return !!deprecated || /^\W*deprecated\b/im.test(description);
}

function firstOf(fields: Map<string, Schema>, wanted: string[]): string | undefined {
  // JSON-LD's `@id` is a URL.
  const names = [...fields.keys()].filter((name) => !name.startsWith("@"));
  const bySquashed = new Map(names.toReversed().map((name) => [squash(name), name]));
  return wanted.map((key) => (fields.has(key) ? key : bySquashed.get(key))).find(Boolean);
}

/** Google's API guidelines call a row by its whole path, in a field that is described as its resource name. */
function hasResourceName(fields: Map<string, Schema>, param = ""): boolean {
  const description = fields.get("name")?.description ?? "";
  return /\w\/\{\w/.test(description) || (/resource name/i.test(description) && !/name$/i.test(param));
}

/** PostgREST marks the columns of a primary key. */
export function primaryKeyOf(row: Schema): string[] {
  return [...fieldsOf(row)].filter(([, { schema }]) => schema.description?.includes("<pk/>")).map(([name]) => name);
}

/** The first of the `wanted` fields in an object of the row's that has one of these names. */
function findNested(row: Schema, holders: string[], wanted: string[]): Identifier | undefined {
  for (const [holder, { schema }] of objectOf(row)?.fields ?? []) {
    const key = holders.includes(squash(holder)) ? firstOf(candidatesOf(schema), wanted) : undefined;
    if (!key) continue;
    const field = camelCase(holder, key);
    if (!fieldsOf(row).has(field)) return { field, isGuess: true, nested: [holder, key] };
  }
}

/** HAL leaves a row's id out, and links to the row. */
function findInLink(row: Schema, { name }: Parameter): Identifier | undefined {
  const fields = objectOf(row)?.fields;
  if (name !== "id" || !fields?.has("_links") || fields.has("id")) return;
  return { field: "id", isGuess: true, nested: ["_links", "self", "href"], isInLink: true };
}

/** For rows that no URL names. A name or a code may repeat, so only an id will do. */
export function findOwnIdentifier(row: Schema, noun: string): Identifier | undefined {
  const fields = candidatesOf(row);
  const primaryKey = primaryKeyOf(row);
  if (primaryKey.length > 1) return;
  if (fields.has(primaryKey[0]!)) return { field: primaryKey[0]!, isGuess: false };
  const field = firstOf(fields, [...OWN_KEYS, `${squash(singular(noun))}id`, "slug"]);
  if (field) return { field, isGuess: field !== "id" };
  return hasResourceName(fields) ? { field: "name", isGuess: true } : findNested(row, HOLDERS, OWN_KEYS);
}

/** `{petId}` ends in `id`, and `{secretname}` in `name`. The longest such field wins. */
function byEnding(fields: Map<string, Schema>, param: string, noun: string): string | undefined {
  const words = wordsOf(param);
  const endings = words.map((_, index) => words.slice(index).join(""));
  const withoutNoun = squash(param).replace(squash(singular(noun)), "");
  return firstOf(fields, [...endings, withoutNoun, ...TEXT_KEYS.filter((key) => squash(param).endsWith(key))]);
}

/** "The name of the branch", or "remote name". It may also speak of an id like `run_id`, which rows share. */
function byDescription(fields: Map<string, Schema>, { schema }: Parameter, noun: string): string | undefined {
  const words = wordsOf(schema.description ?? "");
  const pairs = words.slice(1).map((word, index) => words[index] + word);
  const keys = [...OWN_KEYS, ...TEXT_KEYS, ...NUMBER_KEYS];
  const mentioned = words.filter((word) => keys.includes(word));
  const hasOwnId = !!firstOf(fields, [...OWN_KEYS, `${squash(singular(noun))}id`]);
  function isNamed(pair: string, index: number): boolean {
    const key = words[index + 1]!;
    // In "the name of the job in this run_id", the first key is the one that is meant.
    const followsKey = words.slice(0, index).some((word) => keys.includes(word) && fields.has(word));
    if (followsKey || !mentioned.some((each) => pair.endsWith(each))) return false;
    if (!OWN_KEYS.includes(key)) return true;
    return isSameNoun(words[index]!, wordsOf(noun).at(-1)) ? !firstOf(fields, [key]) : !hasOwnId;
  }
  return firstOf(fields, [...pairs.filter(isNamed), ...mentioned]);
}

function byType(fields: Map<string, Schema>, param: Parameter, noun: string): string | undefined {
  const words = wordsOf(param.name);
  const last = words.at(-1) ?? "";
  const ownKeys = [...OWN_KEYS, `${squash(singular(noun))}id`];
  if (NUMBER_KEYS.includes(last)) return firstOf(fields, [...NUMBER_KEYS, ...ownKeys]);
  if (OWN_KEYS.includes(last) || typeOf(param.schema) === "number") {
    // A wrong text finds no row, but a wrong number would find another.
    const texts = new Map([...fields].filter(([, schema]) => typeOf(schema) === "string"));
    // Titles repeat, and so do the names of rows that go by a number. Such rows would be merged.
    const mayRepeat = typeOf(param.schema) === "number" ? ["title", "name"] : ["title"];
    const keys = TEXT_KEYS.filter((key) => !mayRepeat.includes(key));
    return firstOf(fields, ownKeys) ?? firstOf(texts, [...keys, "number"]);
  }
  if (/name$|^(?:user|login)$/.test(last) || /\b(?:user)?name\b/i.test(param.schema.description ?? "")) {
    const ending = [...fields.keys()].filter((name) => wordsOf(name).at(-1) === "name").map(squash);
    return firstOf(fields, ["username", "login", "name", "slug", "title", ...ending, ...ownKeys]);
  }
  return firstOf(fields, ["slug", ...ownKeys, ...TEXT_KEYS]);
}

/** The fields that these parameters are named for, each for its own. */
export function fieldsNamedBy(params: Parameter[], row: Schema, noun: string): string[] | undefined {
  const fields = params.flatMap(({ name }) => {
    const withoutNoun = squash(name).replace(squash(singular(noun)), "");
    return firstOf(candidatesOf(row), [squash(name), withoutNoun]) ?? [];
  });
  return new Set(fields).size === params.length ? fields : undefined;
}

/** The field whose value goes into this parameter of a row's URL. */
export function findIdentifier(row: Schema, param: Parameter, noun: string): Identifier | undefined {
  const fields = candidatesFor(row, param);
  const same = firstOf(fields, [squash(param.name)]);
  const isNamedByPath = hasResourceName(fields, param.name) && (!same || same === "name") && !fields.has("id");
  if (isNamedByPath) return { field: "name", isGuess: true, isPath: true };
  // `{type}` in `/types/{type}` is the row, and not its field `type`.
  const isTheNoun = squash(param.name) === squash(singular(noun));
  if (same && !(isTheNoun && fields.has("id"))) return { field: same, isGuess: false };

  const words = wordsOf(param.name);
  const [owner, last] = [words.slice(0, -1).join(""), words.slice(-1)];
  const isOfAnother = !!owner && !squash(singular(noun)).endsWith(owner);
  const ending = isTheNoun ? undefined : byEnding(fields, param.name, noun);
  // `{user_id}` in `/members/{user_id}` is the id of a member's user, and the member's own would name another.
  const nested = isOfAnother || !ending ? findNested(row, [owner], last) : undefined;
  if (nested) return nested;
  if (ending) return { field: ending, isGuess: isOfAnother && ending === "id" };

  const held = firstOf(fields, OWN_KEYS) ? undefined : (findNested(row, HOLDERS, last) ?? findInLink(row, param));
  if (held) return held;
  const guessAmong = (some: Map<string, Schema>): string | undefined =>
    byDescription(some, param, noun) ?? byType(some, param, noun);
  const guess = guessAmong(fields);
  const current = new Map([...fields].filter(([, schema]) => !isDeprecated(schema)));
  const successor = guess === undefined || current.has(guess) ? undefined : guessAmong(current);
  const isOfSameType = successor !== undefined && typeOf(fields.get(successor)!) === typeOf(fields.get(guess!)!);
  const field = (isOfSameType ? successor : guess) ?? same;
  return field === undefined ? undefined : { field, isGuess: true };
}
