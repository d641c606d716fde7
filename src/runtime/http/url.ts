import { type Fields, own } from "../data/fields";
import { SERVER } from "../diagnostics/environment";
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

/** The parameters of a literal URL: `"id"` for `/books/:id:archive`. */
export type UrlParams<Url extends string> = NamesAfter<`/${Url}`, "/:"> | NamesAfter<Url, "=:">;

/** A parameter opens a segment or a query value, which leaves ports and `:verb` suffixes alone. */
const PARAM = /(^|[/=]):([a-z_]\w*)/gi;

export function fillParams(url: string, params: Fields | undefined, where: string): string {
  return url.replace(PARAM, (_, before: string, name: string) => {
    const value = own(params, name);
    // Empty and dot segments would address another resource: DELETE /books/ or DELETE /books/..
    if (value == null || typeof value === "object" || value !== value || /^\.{0,2}$/.test(String(value))) {
      throw new ActionApiError(
        at(where, `the URL parameter "${name}" is ${describe(value)}. Pass a string or a number in params.`),
      );
    }
    return before + encodeURIComponent(String(value));
  });
}

/** The value of the path's last parameter, which names the row that a request is about. */
export function lastParam(url: string, params: Fields | undefined): unknown {
  return own(params, [...url.split("?")[0]!.matchAll(PARAM)].pop()?.[2] ?? "");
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

export function isAbsolute(url: string): boolean {
  return !OWN_PATH.test(url) && new URL(url, APP).origin !== APP;
}

/** An absolute URL stays as it is, and gets a scheme if it has none. */
export function joinUrl(endpoint: string, url: string): string {
  const joined = isAbsolute(url) ? url : endpoint.replace(/\/+$/, "") + (/^(?:\/|\?|$)/.test(url) ? url : `/${url}`);
  return isAbsolute(joined) ? resolve(joined).href : joined.replace(/^\/?/, "/");
}
