import { type Fields, filterFields, isList, isPlain } from "../data/fields";
import type { Path } from "./rows";
import type { Problem } from "./validate";

// The ways in which servers say what they refuse. The paths here are those of the wire.

/** Whether the form has a field `name` in what it holds at `parent`. */
export type IsField = (name: string, parent?: Path) => boolean;

const isText = (value: unknown): value is string => typeof value === "string";
const isObject = (value: unknown): value is Fields => !!value && typeof value === "object";
/** More than a name, a code or a link. */
const isProse = (value: unknown): boolean => isText(value) && /\s|\.$|[^ -~]/.test(value);

/** `#/address/city`, `/data/attributes/title`, `$.tags[0]` and `tags.0` all name a path. */
function splitPath(place: unknown): Path {
  // Standard Schema may give a step as `{ key }`.
  if (isList(place)) return place.map((step) => String(isObject(step) ? step.key : step));
  const text = isText(place) ? place : "";
  if (!/^#?\//.test(text)) return text.split(/[.[\]]/).filter((key) => !/^(?:#|\$|\$form)?$/.test(key));
  const keys = text.replace(/^#?(?:\/data\/(?:attributes|relationships))?/, "").split("/");
  const unescape = (key: string): string => (text[0] === "#" ? decodeURIComponent(key) : key);
  return keys.slice(1).map((key) => unescape(key).replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** An object with a message, and perhaps a place: RFC 9457, JSON:API, FastAPI, Spring, Symfony, PocketBase, Yup, Zod. */
function readEntry(entry: Fields, path: Path): Problem | undefined {
  const { detail, msg, message, defaultMessage, reason, error, title, loc, pointer, source, field, name } = entry;
  const text = [detail, msg, message, defaultMessage, reason, error, title].find(isText);
  const place = isList(loc)
    ? loc.slice(loc[0] === "body" ? 1 : 0)
    : (pointer ?? (source as Fields | undefined)?.pointer ?? entry.propertyPath ?? entry.path ?? field ?? name);
  const isOfForm = !entry.path && name === "ValidationError";
  return text === undefined ? undefined : { path: isOfForm ? path : [...path, ...splitPath(place)], message: text };
}

/** What validation libraries make of their errors. `path` leads to the object that was checked. */
function readLibraryError(value: Fields, path: Path, isField: IsField): Problem[] | undefined {
  const { errors, properties, items, formErrors, fieldErrors, inner, property, constraints, children } = value;
  const at = (part: unknown, place = path): Problem[] => collect(part, isField, place);
  // Zod's `flattenError` and `treeifyError`.
  if (isList(formErrors) || isPlain(fieldErrors)) return [...at(fieldErrors), ...at(formErrors)];
  const isTree = Object.keys(value).every((key) => /^(?:errors|properties|items)$/.test(key));
  if (isTree && isList(errors) && errors.every(isText) && !isField("errors", path)) {
    return [...at(errors), ...at(properties), ...at({ ...(items as object) })];
  }
  // Yup. Its `errors` has the same texts, without their paths.
  if (isList(inner) && isList(errors)) return at(inner.length ? inner : [{ ...value, inner: undefined }]);
  // class-validator.
  if (isText(property) && (isPlain(constraints) || isList(children))) {
    return at([...Object.values(constraints ?? {}), ...((children ?? []) as unknown[])], [...path, property]);
  }
}

/** `{ code, title }` may be one error, or the messages for two fields of those names. */
function isMapOfFields(value: Fields, path: Path, isField: IsField): boolean {
  const hasMessageForCode = isField("code", path) && (isObject(value.code) || isProse(value.code));
  return hasMessageForCode || Object.keys(value).every((key) => isField(key, path));
}

function collectFields(value: Fields, isField: IsField, path: Path): Problem[] {
  return Object.entries(value).flatMap(([key, item]) =>
    collect(item, isField, key === "_errors" ? path : [...path, ...splitPath(key)]),
  );
}

/** Reads lists of entries, and the maps of Laravel, Rails, Django REST and ASP.NET, at any depth. */
export function collect(value: unknown, isField: IsField, path: Path = [], index?: string): Problem[] {
  if (isText(value)) return [{ path, message: value }];
  if (isList(value)) return value.flatMap((item, at) => collect(item, isField, path, String(at)));
  if (!isObject(value)) return [];
  const ofLibrary = readLibraryError(value, path, isField);
  if (ofLibrary) return ofLibrary;

  // An item of a list is either about the list's place, or holds the errors of the row with its index.
  const ownPath = index === undefined ? path : [...path, index];
  const mayBeEntry = (index !== undefined || "code" in value) && !isMapOfFields(value, ownPath, isField);
  const entry = mayBeEntry && readEntry(value, path);
  return entry ? [entry] : collectFields(value, isField, ownPath);
}

/** Takes off the envelopes of Nitro and PocketBase (`data`) and of Strapi (`error`, then `details`). */
function innermost(body: unknown): unknown {
  if (!isPlain(body)) return body;
  // h3's validators give a Zod error, whose issues are JSON in its message.
  if (/ZodError$/.test(body.name as string) && isText(body.message)) return JSON.parse(body.message);
  if (body.errors) return body;
  const hasStatus = [body.statusCode, body.status, body.code].some(Number.isInteger);
  const inner = hasStatus ? (body.data ?? body.details) : body.error;
  return isPlain(inner) || (hasStatus && isList(inner)) ? innermost(inner) : body;
}

/** NestJS opens each sentence with the path: "title should not be empty", or "title: Too short". */
function readNestSentence(problem: Problem, isField: IsField): Problem {
  if (problem.path.length) return problem;
  const [, place, rest] = /^(?:each value in )?(\S+?)(?:: (.+)| |$)/s.exec(problem.message) ?? [];
  const path = splitPath(place);
  return isField(path[0] ?? "") ? { path, message: rest ?? problem.message } : problem;
}

/** When ASP.NET cannot read a field, it also calls the whole body "required", under the name of its parameter. */
function withoutUnreadBody(errors: unknown, isField: IsField): unknown {
  const isParserPath = (name: string): boolean => /^\$(?:$|[.[])/.test(name);
  if (!isPlain(errors) || !Object.keys(errors).some(isParserPath)) return errors;
  return filterFields(errors, (item, name) => isField(name) || String(item) !== `The ${name} field is required.`);
}

/** The messages that a body gives for places in the request. */
export function readProblems(given: unknown, isField: IsField): Problem[] {
  const body = innermost(given);
  if (!isPlain(body)) return isList(body) ? collect(body, isField) : [];
  const ofLibrary = readLibraryError(body, [], isField);
  if (ofLibrary) return ofLibrary;
  if (body.statusCode && isObject(body.message)) {
    return collect(body.message, isField).map((problem) => readNestSentence(problem, isField));
  }
  // A form may have a field named `detail`, and then a list of texts under that name is that field's.
  const isOfField = (name: string, item: unknown): boolean => isField(name) && isList(item) && item.every(isText);
  const list = ["errors", "issues", "invalid-params", "violations", "fieldErrors", "detail"].find(
    (name) => isObject(body[name]) && !isOfField(name, body[name]),
  );
  if (list) return collect(withoutUnreadBody(body[list], isField), isField);

  // A bare text is a field's message only in a body that has nothing but fields: `title` may be the problem's title.
  const hasFieldsAlone = Object.entries(body).every(
    ([name, item]) => isObject(item) || (isText(item) && isField(name) && !/^(?:detail|message|error)$/.test(name)),
  );
  // Under another name than a field's, what is no list is the server's own record of the request.
  const messages = filterFields(
    body,
    (item, name) => isList(item) || (isField(name) && (hasFieldsAlone || isObject(item))),
  );
  const problems = collectFields(messages, isField, []);
  // In a problem of RFC 9457, any other member is an extension: data for programs.
  const { type, status, instance, title, detail } = body;
  const hasProblemMembers = isText(type) || isText(instance) || Number.isInteger(status) || (title && detail);
  const isProblem = !hasFieldsAlone && isText(detail ?? title) && hasProblemMembers;
  return isProblem ? problems.filter(({ path, message }) => isField(path[0] ?? "") && isProse(message)) : problems;
}

/** The texts that may speak for the whole body, best first. */
export function readSummaries(body: unknown): string[] {
  if (!isPlain(body)) return [];
  const { data, detail, message, title, error } = body;
  return [...readSummaries(data), ...readSummaries(error), detail, message, title, error].filter(isText);
}
