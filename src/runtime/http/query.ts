import { type Fields, isList, isPlain } from "../data/fields";

/** How a list goes into a query: `tag=a&tag=b`, `tag[]=a&tag[]=b` or `tag=a,b`. Objects go as `filter[open]=true`. */
export type QueryFormat = "repeat" | "brackets" | "comma";

function pairs(name: string, value: unknown, format?: QueryFormat): string[] {
  const text = (item: unknown): string =>
    encodeURIComponent(item instanceof Date ? item.toISOString() : String(item ?? ""));
  if (value === undefined) return [];
  if (isPlain(value)) {
    return Object.keys(value).flatMap((key) => pairs(name ? `${name}[${key}]` : key, value[key], format));
  }
  if (!isList(value)) return [`${text(name)}=${text(value)}`];
  if (value.some((item) => isPlain(item) || isList(item))) return pairs(name, { ...value }, format);
  if (format === "comma") return value.length ? [`${text(name)}=${value.map(text).join()}`] : [];
  return value.flatMap((item) => pairs(format === "brackets" ? `${name}[]` : name, item));
}

export function formatQuery(query: Fields, format?: QueryFormat): string {
  return pairs("", query, format).join("&");
}

export function withQuery(url: string, query: Fields, format?: QueryFormat): string {
  const search = formatQuery(query, format);
  const withoutHash = url.replace(/#.*/, "");
  const separator = url.includes("?") ? "&" : "?";
  return search ? withoutHash + separator + search : withoutHash;
}
