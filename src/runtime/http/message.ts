import { type Fields, isNested, isPlain } from "../data/fields";
import { formatQuery, type QueryFormat } from "./query";

/**
 * The HTTP methods of API actions.
 * @example if (request.method === ActionApiMethod.GET) …
 */
export const ActionApiMethod = {
  GET: "GET",
  HEAD: "HEAD",
  POST: "POST",
  PUT: "PUT",
  PATCH: "PATCH",
  DELETE: "DELETE",
} as const;
export type ActionApiMethod = (typeof ActionApiMethod)[keyof typeof ActionApiMethod];

/** `null` removes a header that a lower level set. */
export type HeadersInput =
  Headers | readonly (readonly [string, string])[] | Readonly<Record<string, string | null | undefined>>;

/** A request as hooks and transformers see it. Header names are in lower case; body and query are as sent. */
export interface ApiRequest {
  url: string;
  method: ActionApiMethod;
  headers: Record<string, string>;
  query: Fields;
  body?: unknown;
  timeout?: number;
  signal: AbortSignal;
  /** Set in the `post` hook when the request failed. */
  error?: Error;
}

export interface ApiResponse {
  status: number;
  headers: Record<string, string>;
  data: unknown;
}

export function isRead(method: string | undefined): boolean {
  return method === "GET" || method === "HEAD";
}

/** Later sources win, whatever the case of their names. */
export function mergeHeaders(...sources: (HeadersInput | undefined | false)[]): Record<string, string> {
  const merged = new Map<string, string>();
  for (const source of sources) {
    const entries = isPlain(source) ? Object.entries(source) : ((source || []) as Iterable<[string, string]>);
    for (const [name, value] of entries) {
      if (value === null) merged.delete(name.toLowerCase());
      else if (value !== undefined) merged.set(name.toLowerCase(), String(value));
    }
  }
  return Object.fromEntries(merged);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * ofetch would label any text as JSON, and send it as it is. That is right for text that the caller has serialized,
 * but not for other text, nor for a value of a declared input.
 */
export function withTextBody(request: ApiRequest, isValue: boolean): ApiRequest {
  const { body } = request;
  if (typeof body !== "string" || (!isValue && isJson(body))) return request;
  const headers = mergeHeaders({ "content-type": isValue ? "application/json" : "text/plain" }, request.headers);
  return {
    ...request,
    headers,
    body: /[/+]json\s*(;|$)/i.test(headers["content-type"]!) ? JSON.stringify(body) : body,
  };
}

/** ofetch would drop a falsy body, and send an object with a `constructor` field as `[object Object]`. */
export function serialize(
  { body, headers: given }: ApiRequest,
  format?: QueryFormat,
): { body?: BodyInit; headers: Record<string, string> } {
  const headers = mergeHeaders({ accept: "application/json" }, given);
  const type = headers["content-type"] ?? "";
  if (isNested(body) || body === null || typeof body === "number" || typeof body === "boolean") {
    headers["content-type"] ??= "application/json";
    return { headers, body: type.includes("urlencoded") ? formatQuery(body as Fields, format) : JSON.stringify(body) };
  }
  // These bring their own type, which a JSON type meant for all requests must not hide.
  if (
    body instanceof FormData ||
    (type.includes("json") && (body instanceof URLSearchParams || (body as Blob | undefined)?.type))
  ) {
    delete headers["content-type"];
  }
  return { headers, body: body as BodyInit | undefined };
}
