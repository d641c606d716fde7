import type { ZodType } from "zod";
import { type Fields, filterFields, isList, isPlain, own } from "../data/fields";
import { aliasesOf, childOf, defOf, unwrap } from "../shape/schema";

/** The key of messages that belong to no field. */
export const FORM = "$form";

type Found = [path: string[], message: string];

/** `#/address/city`, `/data/attributes/title`, `$.tags[0]` and `tags.0` all name a path. */
function splitPath(path: unknown): string[] {
  if (isList(path)) return path.map(String);
  return String(path ?? "")
    .replace(/^\/data\/attributes/, "")
    .split(/[./[\]]/)
    .filter((key) => !/^[#$]?$/.test(key));
}

/** Reads the lists of RFC 9457, JSON:API, FastAPI and Zod, and the maps of Laravel, Rails and Django REST. */
function collect(value: unknown, path: string[]): Found[] {
  if (typeof value === "string") return [[path, value]];
  if (isPlain(value)) {
    // PocketBase gives a field's error as { code, message }.
    if (path.length && isText(value.code) && isText(value.message)) return [[path, value.message]];
    return Object.entries(value).flatMap(([key, item]) => collect(item, [...path, ...splitPath(key)]));
  }
  if (!isList(value)) return [];
  return value.flatMap((item, index): Found[] => {
    if (typeof item === "string") return [[path, item]];
    const entry = isPlain(item) ? item : {};
    const message = [entry.detail, entry.msg, entry.message, entry.reason, entry.error, entry.title].find(
      (text) => typeof text === "string",
    );
    if (typeof message !== "string") return collect(item, [...path, String(index)]);
    const place = isList(entry.loc)
      ? entry.loc.slice(entry.loc[0] === "body" ? 1 : 0)
      : (entry.pointer ?? (entry.source as Fields | undefined)?.pointer ?? entry.path ?? entry.field ?? entry.name);
    return [[[...path, ...splitPath(place)], message]];
  });
}

/** Turns a path of the wire into the form's. It ends at the last name that the form has. */
function toFieldPath([name, ...rest]: string[], value: unknown, schema: ZodType | undefined): string[] {
  if (name === undefined || !value || typeof value !== "object") return [];
  const base = schema && unwrap(schema);
  const keys = Object.keys({ ...(base && defOf(base).shape), ...value });
  const onWire = (key: string): string => (base && aliasesOf(base).get(key)) ?? key;
  const key =
    keys.find((candidate) => onWire(candidate) === name) ??
    keys.find((candidate) => candidate.toLowerCase() === name.toLowerCase()) ??
    // Rails reports on `author`, where the body has `author_id`.
    keys.find((candidate) => onWire(candidate) === `${name}_id`);
  return key === undefined
    ? []
    : [key, ...toFieldPath(rest, own(value as Fields, key), childOf(base && defOf(base), key))];
}

const isText = (value: unknown): value is string => typeof value === "string";
const isObject = (value: unknown): boolean => !!value && typeof value === "object";

/** The part of a body that holds the messages. */
function messagesIn(body: Fields, isField: (name: string) => boolean): unknown {
  // A form may have a field named `detail`, and then a list of texts under that name is that field's.
  const isOfField = (name: string, item: unknown): boolean => isField(name) && isList(item) && item.every(isText);
  const list = ["errors", "issues", "invalid-params", "detail"].find(
    (name) => isObject(body[name]) && !isOfField(name, body[name]),
  );
  if (list) return body[list];
  // A bare text is a field's message only in a body that has nothing but fields: `title` may be the problem's title.
  const fieldsAlone = Object.entries(body).every(
    ([name, item]) => isObject(item) || (isText(item) && isField(name) && !/^(?:detail|message|error)$/.test(name)),
  );
  return fieldsAlone ? body : filterFields(body, isObject);
}

/** "Is required" says little, away from its field. */
function withSubject(path: string[], message: string): string {
  const name = path.join(".");
  const isGeneral = /^(?:base|non_field_errors|__all__|messages?|errors?)?$/.test(name);
  return isGeneral || message.toLowerCase().includes(name.replaceAll("_", " ")) ? message : `${name}: ${message}`;
}

/** Nitro wraps what a route gives to createError in `data`, and PocketBase its errors by field. */
function withoutEnvelope(body: unknown): unknown {
  if (!isPlain(body) || !body.data) return body;
  const isPocketBase = typeof body.code === "number" && isText(body.message) && Object.keys(body.data).length > 0;
  return "statusCode" in body || isPocketBase ? body.data : body;
}

/** The first message for each field, by dotted path, from the body of a refusal. */
export function serverErrors(body: unknown, values: Fields, schema: ZodType | undefined): Record<string, string> {
  const data = withoutEnvelope(body);
  if (!isObject(data)) return {};
  const fieldAt = (path: string[]): string => toFieldPath(path, values, schema).join(".");
  const found = collect(isPlain(data) ? messagesIn(data, (name) => !!fieldAt([name])) : data, []);

  const messages = new Map<string, string>();
  for (const [path, message] of found) {
    const field = fieldAt(path);
    if (!messages.has(field || FORM)) messages.set(field || FORM, field ? message : withSubject(path, message));
  }
  const summary = ["detail", "message", "title", "error"].map((name) => (data as Fields)[name]).find(isText);
  if (!messages.size && summary) messages.set(FORM, summary);
  return Object.fromEntries(messages);
}
