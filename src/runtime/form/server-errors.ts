import type { ZodType } from "zod";
import { type Fields, own } from "../data/fields";
import { objectsIn } from "../shape/members";
import { metaOf } from "../shape/schema";
import type { FormOptions } from "./definition";
import { collect, readProblems, readSummaries } from "./error-bodies";
import { fieldOf } from "./fields";
import type { Path } from "./rows";
import type { FormTarget } from "./target";
import type { Problem } from "./validate";

/** JSON, HTML, a code like `too_long`, a stack, a path, or the talk of a parser, a framework or a database. */
const FOR_DEVELOPERS =
  /^\s*$|^\s*(?:\[\s*)?[{<]|^\w+[_.][\w.]*\w$|\.[a-z]+:\d|\s\/\w|\w\\\w|\wError\b|Exception|JSON|SQL|constraint|object='|^(?:Bad Request|Validation Error|Not Found)$/;

/** At a field, "taken" says something. On its own, one such word is a code. */
const CODE = /^(?:[a-z\d][\w-]*|[A-Z\d-]+)$/;

/** The names under which servers put what is about no field. */
const GENERAL = /^(?:base|non_field_errors|__all__|messages?|errors?|data)?$/;

/** ASP.NET answers `ZipCode` for `zip_code`. */
const loosely = (name: string): string => name.replaceAll("_", "").toLowerCase();

/** Turns a path of the wire into the form's. It ends at the last name that the form has. */
function toFieldPath([name, ...rest]: Path, value: unknown, schema: ZodType | undefined): Path {
  if (name === undefined || !value || typeof value !== "object") return [];
  const keys = [...(schema ? objectsIn(schema) : []).map(({ shape }) => shape), value].flatMap(Object.keys);
  const onWire = (key: string): string => {
    const field = fieldOf(schema, value, key);
    return (field && metaOf(field).alias) ?? key;
  };
  const key =
    keys.find((candidate) => onWire(candidate) === name) ??
    keys.find((candidate) => [candidate, onWire(candidate)].map(loosely).includes(loosely(name))) ??
    // Rails and JSON:API report on `author`, where the body has `author_id`.
    keys.find((candidate) => loosely(onWire(candidate)) === `${loosely(name)}id`);
  return key === undefined ? [] : [key, ...toFieldPath(rest, own(value as Fields, key), fieldOf(schema, value, key))];
}

/** "Is required" says little, away from its field. */
function withSubject(path: Path, message: string): string {
  const name = path.join(".");
  return GENERAL.test(name) || loosely(message).replaceAll(" ", "").includes(loosely(name))
    ? message
    : `${name}: ${message}`;
}

/** The messages in the body of a refusal, at the paths of the `sent` values. One that is not for visitors is empty. */
export function serverProblems(
  body: unknown,
  sent: Fields,
  { action, schema }: FormTarget,
  mapErrors: FormOptions["mapErrors"],
): Problem[] {
  const envelope = action.definition.plugin?.envelope?.(action.store) ?? [];
  const fieldAt = (path: Path): Path => {
    const isWrapped = envelope.every((key, index) => path[index] === key);
    const inside = toFieldPath(isWrapped ? path.slice(envelope.length) : [], sent, schema);
    return inside.length ? inside : toFieldPath(path, sent, schema);
  };
  const mapped = mapErrors?.(body);
  if (mapped) return collect(mapped).map(({ path, message }) => ({ path: fieldAt(path), message }));

  const isSentence = (text: string): boolean => !FOR_DEVELOPERS.test(text) && !CODE.test(text);
  const found = readProblems(body, (name) => name === envelope[0] || fieldAt([name]).length > 0);
  const problems = found.flatMap(({ path, message }) => {
    const field = fieldAt(path);
    if (field.length) return { path: field, message: FOR_DEVELOPERS.test(message) ? "" : message };
    // Deep in a body, a text that does not open like a sentence is data.
    const isData = /stack|trace/.test(path.join()) || (path.length > 1 && !/^\p{Lu}/u.test(message));
    return isSentence(message) && !isData ? { path: [], message: withSubject(path, message) } : [];
  });
  return problems.length ? problems : collect(readSummaries(body).find(isSentence));
}
