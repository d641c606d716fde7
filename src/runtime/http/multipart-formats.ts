import { type Fields, isList, isNested, mapFields } from "../data/fields";
import { hasFile, type MultipartEncoder, toFormData } from "./multipart";
import { pairs } from "./query";

/** How a server reads the nested fields of a multipart body. */
export type MultipartFormat = "repeat" | "brackets" | "dots" | "django" | "json";

function spellValue(value: unknown, format: MultipartFormat): unknown {
  // Laravel refuses "true".
  if (format === "brackets" && typeof value === "boolean") return Number(value);
  if (!isNested(value)) return value;
  // PocketBase takes the values of a select or a relation one by one.
  const isPlainList = isList(value) && !value.some(isNested);
  if (format === "json" && !isPlainList && !hasFile(value)) return JSON.stringify(value);
  const spell = (item: unknown): unknown => spellValue(item, format);
  return isList(value) ? value.map(spell) : mapFields(value as Fields, spell);
}

/** `address.city`, and `lines[0].title`, which Django REST reads as `lines[0]title`. */
function dottedPairs(name: string, value: unknown, format: MultipartFormat): [string, unknown][] {
  if (!isNested(value)) return [[name, value]];
  const nameOf = (key: string): string => {
    if (isList(value)) return value.some(isNested) ? `${name}[${key}]` : name;
    return !name || (format === "django" && name.endsWith("]")) ? name + key : `${name}.${key}`;
  };
  return Object.entries(value).flatMap(([key, item]) => dottedPairs(nameOf(key), item, format));
}

function toParts(body: object, format: MultipartFormat): FormData {
  const spelt = spellValue({ ...body }, format);
  if (format === "dots" || format === "django") return toFormData(dottedPairs("", spelt, format));
  return toFormData(pairs("", spelt, format === "brackets" ? format : "parts"));
}

/**
 * A value for the option `multipart`: how a body with a file spells its nested fields. With `methodField`, a PUT or
 * PATCH goes as a POST that has its method in that field, since PHP reads files from a POST alone.
 * @example createResource({ …, request: { multipart: multipartAs("brackets", { methodField: "_method" }) } });
 */
export function multipartAs(format: MultipartFormat, { methodField }: { methodField?: string } = {}): MultipartEncoder {
  return (request) => {
    const { method } = request;
    const body = hasFile(request.body) ? toParts(request.body!, format) : request.body;
    if (!(body instanceof FormData) || !methodField || method === "POST") return { ...request, body };
    const others = [...body].filter(([name]) => name !== methodField);
    return { ...request, body: toFormData([...others, [methodField, method]]), method: "POST" };
  };
}
