import { type Fields, own } from "../data/fields";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { ActionApiError, at } from "../diagnostics/errors";
import { describe } from "../shape/describe";

export type ParamValue = string | number | bigint;

// prettier-ignore
type Letter =
  | "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m"
  | "n" | "o" | "p" | "q" | "r" | "s" | "t" | "u" | "v" | "w" | "x" | "y" | "z";
type NameStart = Letter | Uppercase<Letter> | "_";
type NamePart = NameStart | `${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}`;
type Name<Text, Taken extends string = ""> = Text extends `${infer Head extends NamePart}${infer Rest}`
  ? Name<Rest, `${Taken}${Head}`>
  : Taken;
type NamesAfter<Url, Mark extends string> = Url extends `${string}${Mark}${infer Rest}`
  ? (Rest extends `${NameStart}${string}` ? Name<Rest> : never) | NamesAfter<Rest, Mark>
  : never;

type NamesInBraces<Url> = Url extends `${string}{${infer Inside}}${infer Rest}`
  ? (Inside extends `+${infer Path}` ? Path : Inside) | NamesInBraces<Rest>
  : never;

/** The parameters of a literal URL: `"id"` for `/books/:id:archive`, and in a template for `/books/{id}` too. */
export type UrlParams<Url extends string, Template = false> =
  NamesAfter<`/${Url}`, "/:"> | NamesAfter<Url, "=:"> | (true extends Template ? NamesInBraces<Url> : never);

/** `:name` opens a segment or a query value, which leaves ports and `:verb` suffixes alone. */
const COLON_PARAM = /(^|[/=]):([a-z_]\w*)/gi;
const TEMPLATE_PARAM = /(^|[/=]):([a-z_]\w*)|\{(\+?)([^{}]+)\}/gi;

/** A URL as a definition gives it. In a template, braces name parameters too. */
interface UrlPattern {
  url: string;
  template?: boolean;
}

interface UrlParam {
  name: string;
  /** Where it stands in the URL. */
  start: number;
  end: number;
  /** `{+name}`: its value may have several segments. */
  keepsSlashes: boolean;
}

export function paramsIn({ url, template }: UrlPattern): UrlParam[] {
  return [...url.matchAll(template ? TEMPLATE_PARAM : COLON_PARAM)].map((match) => {
    const [text, before = "", colonName, plus, bracedName] = match;
    const { index } = match;
    return {
      name: colonName ?? bracedName!,
      start: index + before.length,
      end: index + text.length,
      keepsSlashes: !!plus,
    };
  });
}

function encodeParam({ name, keepsSlashes }: UrlParam, value: unknown, where: string): string {
  const segments = keepsSlashes ? String(value).split("/") : [String(value)];
  // Empty and dot segments would address another resource: DELETE /books/ or DELETE /books/..
  const leavesItsPlace = segments.some((segment) => ["", ".", ".."].includes(segment));
  if (value == null || typeof value === "object" || Number.isNaN(value) || leavesItsPlace) {
    const expected = keepsSlashes ? 'a path with no empty, "." or ".." segment' : "a string or a number";
    throw new ActionApiError(
      at(where, `the URL parameter "${name}" is ${describe(value)}.`, EXPLAINS && `Pass ${expected} in params.`),
    );
  }
  return segments.map(encodeURIComponent).join("/");
}

export function fillParams(pattern: UrlPattern, params: Fields | undefined, where: string): string {
  let filled = "";
  let position = 0;
  for (const param of paramsIn(pattern)) {
    filled += pattern.url.slice(position, param.start) + encodeParam(param, own(params, param.name), where);
    position = param.end;
  }
  return filled + pattern.url.slice(position);
}

/** The row that a request is about. */
export interface UrlRow {
  /** The parameter that names it, and its value. */
  param: string;
  id: unknown;
  /** Nothing but a slash follows it in the path, so a reply is that row and not something that belongs to it. */
  endsPath: boolean;
}

/** The path's last parameter names the row. */
export function urlRowOf({ url, template }: UrlPattern, params: Fields | undefined): UrlRow | undefined {
  const path = url.split("?")[0]!;
  const last = paramsIn({ url: path, template }).at(-1);
  return last && { param: last.name, id: own(params, last.name), endsPath: ["", "/"].includes(path.slice(last.end)) };
}

/** A server has no origin of its own that it could trust: the Host header is the visitor's to choose. */
const APP = "https://app.invalid";

/** Empty, or a path that cannot be read as another origin. Most URLs are, and parsing each costs a page 1%. */
const OWN_PATH = /^(?:$|\/(?![\s/\\]))/;

function resolve(url: string): URL {
  return new URL(url, globalThis.location?.href ?? APP);
}

/** As a browser reads it, so `//host` and `/\host` are other origins. */
export function originOf(url: string): string {
  return SERVER && OWN_PATH.test(url) ? APP : resolve(url).origin;
}

/** A URL without its origin, its query and its fragment. */
export function pathOf(url: string): string {
  return url.replace(/^(?:\w+:)?\/\/[^/]*|[?#].*/g, "");
}

export function isAbsolute(url: string): boolean {
  if (SERVER && OWN_PATH.test(url)) return false;
  return new URL(url, APP).origin !== APP;
}

/** An absolute URL stays as it is, and gets a scheme if it has none. */
export function joinUrl(endpoint: string, url: string): string {
  const joined = isAbsolute(url) ? url : endpoint.replace(/\/+$/, "") + (/^(?:\/|\?|$)/.test(url) ? url : `/${url}`);
  return isAbsolute(joined) ? resolve(joined).href : joined.replace(/^\/?/, "/");
}

/** The URL that a reply's link leads to, unless it is on another origin than the request was. */
export function followLink(link: string, from: string): string | undefined {
  const base = resolve(from);
  const target = URL.canParse(link, base) ? new URL(link, base) : undefined;
  if (target?.origin !== base.origin) return;
  return isAbsolute(from) ? target.href : target.pathname.replace(/^\/+/, "/") + target.search;
}
