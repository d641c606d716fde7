import type { ZodType } from "zod";
import { type Fields, own } from "../data/fields";
import { equal } from "../data/immutable";
import { fieldOf } from "../shape/field-of";
import { objectsIn } from "../shape/members";
import { metaOf } from "../shape/schema";
import type { FormOptions } from "./definition";
import type { Edit } from "./draft";
import { collect, type IsField, readProblems, readSummaries } from "./error-bodies";
import type { Path } from "./rows";
import type { FormTarget } from "./target";
import type { Problem } from "./validate";

/** JSON, HTML, a code like `too_long`, a stack, a path, or the talk of a parser, a framework or a database. */
const FOR_DEVELOPERS =
  /^\s*$|^\s*(?:\[\s*)?[{<]|^\w+[_.][\w.]*\w$|\.[a-z]+:\d|\s\/\w|\w\\\w|\wError\b|Exception|JSON|System\.\w|\bPath '|SQL|constraint|object='|^(?:Bad Request|Validation Error|Not Found)$/;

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

/**
 * The messages in the body of a refusal. `fieldAt` turns a path of the wire into the form's, and gives an empty one for
 * a field that the form lacks. A message that is not for visitors is empty.
 */
export function readRefusal(
  body: unknown,
  fieldAt: (path: Path) => Path,
  mapErrors: FormOptions["mapErrors"],
  envelope?: string,
): Problem[] {
  const isField: IsField = (name, parent = []) =>
    (name === envelope && !parent.length) || fieldAt([...parent, name]).length > fieldAt(parent).length;
  const mapped = mapErrors?.(body);
  if (mapped) return collect(mapped, isField).map(({ path, message }) => ({ path: fieldAt(path), message }));

  const isSentence = (text: string): boolean => !FOR_DEVELOPERS.test(text) && !CODE.test(text);
  const problems = readProblems(body, isField).flatMap(({ path, message }) => {
    const field = fieldAt(path);
    if (field.length) return { path: field, message: FOR_DEVELOPERS.test(message) ? "" : message };
    // Deep in a body, a text that does not open like a sentence is data.
    const isData = /stack|trace/.test(path.join()) || (path.length > 1 && !/^\p{Lu}/u.test(message));
    return isSentence(message) && !isData ? { path: [], message: withSubject(path, message) } : [];
  });
  return problems.length ? problems : collect(readSummaries(body).find(isSentence), isField);
}

/** True for a field of the body that most likely has no input, since the form only carries it along. */
function isCarriedAlong({ fields, patches, alwaysSent }: FormTarget, { meant, saved }: Edit, key: string): boolean {
  if (!patches || !equal(meant[key], saved[key])) return false;
  const field = own(fields, key);
  return alwaysSent.includes(key) || (!!field && field._zod.optin === undefined);
}

/** The messages in the body of a refusal, at the paths of the edit that was sent. */
export function serverProblems(
  body: unknown,
  edit: Edit,
  target: FormTarget,
  mapErrors: FormOptions["mapErrors"],
): Problem[] {
  const { action, schema, version, layout } = target;
  const sent = edit.meant;
  const envelope = action.definition.plugin?.envelope?.(action.store) ?? [];
  const isSetByServer = ([key]: Path): boolean =>
    key !== undefined && equal(sent[key], edit.saved[key]) && (key === version || !!layout.at(key, sent).isReadonly);
  function fieldAt(path: Path): Path {
    const isWrapped = envelope.every((key, index) => path[index] === key);
    const inside = toFieldPath(isWrapped ? path.slice(envelope.length) : [], sent, schema);
    const field = inside.length ? inside : toFieldPath(path, sent, schema);
    return isSetByServer(field) ? [] : field;
  }

  const problems = readRefusal(body, fieldAt, mapErrors, envelope[0]);
  const hidden = problems.filter(({ path }) => path.length && isCarriedAlong(target, edit, path[0]!));
  const repeated = hidden.map(({ path, message }) => ({ path: [], message: message && withSubject(path, message) }));
  return [...problems, ...repeated];
}
