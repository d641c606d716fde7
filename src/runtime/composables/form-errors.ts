import type { ZodType } from "zod";
import { type Fields, isList, isPlain } from "../data/fields";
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
  if (isPlain(value))
    return Object.entries(value).flatMap(([key, item]) => collect(item, [...path, ...splitPath(key)]));
  if (!isList(value)) return [];
  return value.flatMap((item, index): Found[] => {
    if (typeof item === "string") return [[path, item]];
    const entry = isPlain(item) ? item : {};
    const message = [entry.detail, entry.msg, entry.message, entry.reason, entry.error, entry.title].find(
      (text) => typeof text === "string",
    );
    if (typeof message !== "string") return collect(item, [...path, String(index)]);
    const place = isList(entry.loc)
      ? entry.loc.slice(1)
      : (entry.pointer ?? (entry.source as Fields | undefined)?.pointer ?? entry.path ?? entry.field ?? entry.name);
    return [[[...path, ...splitPath(place)], message]];
  });
}

/** Turns a path of the wire into the form's. It ends at the last name that the form has. */
function toFieldPath([name, ...rest]: string[], value: unknown, schema: ZodType | undefined): string[] {
  if (name === undefined || !value || typeof value !== "object") return [];
  const base = schema && unwrap(schema);
  const keys = Object.keys(value);
  const key =
    [...(base ? aliasesOf(base) : [])].find(([, alias]) => alias === name)?.[0] ??
    keys.find((candidate) => candidate === name) ??
    keys.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
  return key === undefined
    ? []
    : [key, ...toFieldPath(rest, (value as Fields)[key], childOf(base && defOf(base), key))];
}

/** The first message for each field, by dotted path, from the body of a refusal. */
export function serverErrors(body: unknown, values: Fields, schema: ZodType | undefined): Record<string, string> {
  // Nitro wraps what a route gives to createError in `data`.
  const data = isPlain(body) && "statusCode" in body && body.data ? body.data : body;
  if (!data || typeof data !== "object") return {};
  const { errors, issues, detail, "invalid-params": params } = data as Fields;
  const listed = [errors, issues, params, detail].find((candidate) => candidate && typeof candidate === "object");
  // Without a list of its own, a body is a map of fields only where it has lists: `title` may be the problem's title.
  const found = collect(
    listed ??
      (isList(data) ? data : Object.fromEntries(Object.entries(data).filter(([, item]) => typeof item === "object"))),
    [],
  );

  const messages = new Map<string, string>();
  for (const [path, message] of found) {
    const key = toFieldPath(path, values, schema).join(".") || FORM;
    if (!messages.has(key)) messages.set(key, message);
  }
  const summary = [detail, (data as Fields).message, (data as Fields).title].find((text) => typeof text === "string");
  if (!messages.size && typeof summary === "string") messages.set(FORM, summary);
  return Object.fromEntries(messages);
}
