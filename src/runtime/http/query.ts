import { type Fields, isList, isNested, isPlain, toList } from "../data/fields";

/** How a list goes into a query: `tag=a&tag=b`, `tag[]=a&tag[]=b` or `tag=a,b`. Objects go as `filter[open]=true`. */
export type QueryFormat = "repeat" | "brackets" | "comma";

/** The names and values that stand for `value`. `"parts"` is the format of a multipart body. */
export function pairs(name: string, value: unknown, format?: QueryFormat | "parts"): [name: string, value: unknown][] {
  if (value === undefined) return [];
  if (isPlain(value)) {
    return Object.keys(value).flatMap((key) => pairs(name ? `${name}[${key}]` : key, value[key], format));
  }
  if (!isList(value)) return [[name, value]];
  if (value.some(isNested)) return pairs(name, { ...value }, format);
  if (format === "comma") return value.length ? [[name, value]] : [];
  // The parsers that read `ticket[tags]` keep just the last value of a name that does not end in `[]`.
  const marksList = format === "brackets" || (format === "parts" && name.endsWith("]"));
  return value.flatMap((item) => pairs(marksList ? `${name}[]` : name, item));
}

export function formatQuery(query: Fields, format?: QueryFormat): string {
  const text = (item: unknown): string =>
    encodeURIComponent(item instanceof Date ? item.toISOString() : String(item ?? ""));
  return pairs("", query, format)
    .map(([name, value]) => `${text(name)}=${toList(value).map(text).join()}`)
    .join("&");
}

/** Takes the parameters that `query` has out of the URL's own query. */
export function withoutParams(url: string, query: Fields): string {
  const given = new URLSearchParams(formatQuery(query));
  const isReplaced = (pair: string): boolean => [...new URLSearchParams(pair).keys()].some((name) => given.has(name));
  return url.replace(/\?(.*)/, (_, search: string) => {
    const kept = search.split("&").filter((pair) => !isReplaced(pair));
    return kept.length ? `?${kept.join("&")}` : "";
  });
}

/** A key that the URL has too is sent twice, as a list is. But no request is for two pages. */
export function withQuery(url: string, query: Fields, format?: QueryFormat): string {
  const search = formatQuery(query, format);
  const base = withoutParams(url.replace(/#.*/, ""), { page: query.page });
  const separator = base.includes("?") ? "&" : "?";
  return search ? base + separator + search : base;
}
