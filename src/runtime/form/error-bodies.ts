import { type Fields, filterFields, isList, isPlain } from "../data/fields";
import type { Path } from "./rows";
import type { Problem } from "./validate";

// The ways in which servers say what they refuse. The paths here are those of the wire.

const isText = (value: unknown): value is string => typeof value === "string";
const isObject = (value: unknown): value is Fields => !!value && typeof value === "object";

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

/** An object with a message, and perhaps a place: RFC 9457, JSON:API, FastAPI, Spring, Strapi, PocketBase, Zod. */
function readEntry(entry: Fields, path: Path): Problem | undefined {
  const { detail, msg, message, defaultMessage, reason, error, title, loc, pointer, source, field, name } = entry;
  const text = [detail, msg, message, defaultMessage, reason, error, title].find(isText);
  const place = isList(loc)
    ? loc.slice(loc[0] === "body" ? 1 : 0)
    : (pointer ?? (source as Fields | undefined)?.pointer ?? entry.path ?? field ?? name);
  return text === undefined ? undefined : { path: [...path, ...splitPath(place)], message: text };
}

/** Reads lists of entries, and the maps of Laravel, Rails, Django REST and ASP.NET, at any depth. */
export function collect(value: unknown, path: Path = [], isListItem = false): Problem[] {
  if (isText(value)) return [{ path, message: value }];
  if (!isObject(value)) return [];
  const entry = (isListItem || "code" in value) && readEntry(value, isListItem ? path.slice(0, -1) : path);
  if (entry) return [entry];
  return Object.entries(value).flatMap(([key, item]) =>
    collect(item, isList(value) && isText(item) ? path : [...path, ...splitPath(key)], isList(value)),
  );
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

/** The messages that a body gives for places in the request. */
export function readProblems(given: unknown, isField: (name: string) => boolean): Problem[] {
  const body = innermost(given);
  if (!isPlain(body)) return isList(body) ? collect(body) : [];
  // NestJS opens each sentence with the path.
  if (body.statusCode && isList(body.message)) {
    return collect(body.message).map(({ message }) => {
      const path = splitPath(message.replace("each value in ", "").split(" ")[0]);
      return { path: isField(path[0] ?? "") ? path : [], message };
    });
  }
  // A form may have a field named `detail`, and then a list of texts under that name is that field's.
  const isOfField = (name: string, item: unknown): boolean => isField(name) && isList(item) && item.every(isText);
  const list = ["errors", "issues", "invalid-params", "violations", "fieldErrors", "detail"].find(
    (name) => isObject(body[name]) && !isOfField(name, body[name]),
  );
  if (list) return collect(body[list]);
  // A bare text is a field's message only in a body that has nothing but fields: `title` may be the problem's title.
  const hasFieldsAlone = Object.entries(body).every(
    ([name, item]) => isObject(item) || (isText(item) && isField(name) && !/^(?:detail|message|error)$/.test(name)),
  );
  // Under another name than a field's, what is no list is the server's own record of the request.
  return collect(
    filterFields(body, (item, name) => isList(item) || (isField(name) && (hasFieldsAlone || isObject(item)))),
  );
}

/** The texts that may speak for the whole body, best first. */
export function readSummaries(body: unknown): string[] {
  if (!isPlain(body)) return [];
  const { data, detail, message, title, error } = body;
  return [...readSummaries(data), ...readSummaries(error), detail, message, title, error].filter(isText);
}
