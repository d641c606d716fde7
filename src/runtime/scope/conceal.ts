import { type Fields, isList, isPlain, put } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import { createHider, isCredential, partsOfHeader } from "../diagnostics/secrets";
import { isAbsolute, joinUrl, originOf } from "../http/url";
import { bodyForPage } from "./error-body";
import type { Scope } from "./scope";

type Hide = (text: string) => string;

/** The ways to name a private server. A host name of one plain word, such as `api`, counts only with its port. */
function namesOf(url: string): string[] {
  if (!isAbsolute(url)) return [];
  const { origin, host, hostname, password } = new URL(joinUrl(url, ""));
  return [origin, password, ...[host, hostname].filter((name) => /[^a-z]/.test(name))];
}

function partsOf(headers: Record<string, unknown> | undefined, keep: (name: string) => boolean): string[] {
  const entries = Object.entries(headers ?? {}).filter(([name, value]) => value != null && keep(name));
  return entries.flatMap(([name, value]) => partsOfHeader(name, String(value)));
}

/** Hides `serverHeaders`, private hosts, and the credentials that this scope has sent. */
export function hiderOf({ config: { action }, sentCredentials = new Map(), proxies = [] }: Scope): Hide {
  const privateUrls = [action.serverEndpoint ?? "", ...proxies.map(({ to }) => to)].filter(
    (url) => URL.canParse(url, "https://app.invalid") && originOf(url) !== originOf(action.endpoint ?? ""),
  );
  return createHider({
    credentials: [
      ...partsOf(action.serverHeaders, () => true),
      ...proxies.flatMap(({ headers }) => partsOf(headers, isCredential)),
      ...[...sentCredentials].flatMap(([value, name]) => partsOfHeader(name, value)),
    ],
    places: privateUrls.flatMap(namesOf),
  });
}

/** Hides the keys among `serverHeaders` alone. The others, such as a tenant's name, may well be data too. */
export function keyHiderOf({ config: { action } }: Scope): Hide | undefined {
  const credentials = partsOf(action.serverHeaders, isCredential).filter(({ length }) => length >= 8);
  return credentials.length ? createHider({ credentials, places: [] }) : undefined;
}

/** All that can be read from an object. An error has fields that are not enumerable, and so has ofetch's. */
function entriesOf(value: object): [unknown, unknown][] {
  if (value instanceof Map || value instanceof Set || value instanceof Headers) return [...value.entries()];
  if (value instanceof URL) return [["href", value.href]];
  if (ArrayBuffer.isView(value)) return [];
  if (value instanceof Request || value instanceof Response) {
    return Object.entries({ ...value, url: value.url, headers: value.headers });
  }
  const keys = value instanceof Error ? Object.getOwnPropertyNames(value) : Object.keys(value);
  return keys.map((key) => [isList(value) ? undefined : key, (value as Fields)[key]]);
}

export function holdsSecret(value: unknown, hide: Hide, seen = new Set<unknown>()): boolean {
  if (typeof value === "string" || typeof value === "number") return hide(String(value)) !== String(value);
  if (!value || typeof value !== "object" || seen.has(value)) return false;
  seen.add(value);
  return entriesOf(value).some((entry) => entry.some((part) => holdsSecret(part, hide, seen)));
}

function define(error: object, key: string, value: unknown, like: object): void {
  const enumerable = Object.prototype.propertyIsEnumerable.call(like, key);
  Reflect.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
}

function copyError(error: Error, change: (value: unknown, key: string) => unknown): Error {
  // These have getters that work on the real thing alone.
  const model = error instanceof DOMException ? Object.assign(new Error(error.message), { name: error.name }) : error;
  const copy = Object.create(Object.getPrototypeOf(model) as object) as Error;
  for (const [key, value] of entriesOf(model) as [string, unknown][]) define(copy, key, change(value, key), model);
  return copy;
}

/** The value itself if it holds no secret, else a copy without them. An instance that holds one is left out. */
export function withoutSecrets(value: unknown, hide: Hide, parents: unknown[] = []): unknown {
  if (!holdsSecret(value, hide)) return value;
  if (typeof value !== "object") return hide(String(value));
  if (parents.includes(value)) return;
  const clean = (item: unknown): unknown => withoutSecrets(item, hide, [...parents, value]);
  if (isList(value)) return value.map(clean);
  if (value instanceof Error) return copyError(value, clean);
  if (value instanceof Set) return new Set([...value].map(clean));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [clean(key), clean(item)]));
  if (!isPlain(value)) return;
  const copy: Fields = {};
  for (const [key, item] of Object.entries(value)) put(copy, hide(key), clean(item));
  return copy;
}

/** A cause may have the reply's whole body too, as ofetch's and h3's errors do. */
function causeForPage(cause: unknown, parents: unknown[]): unknown {
  if (!(cause instanceof Error)) return cause;
  if (parents.includes(cause)) return;
  const { status, statusCode, data, response } = cause as ActionError & { statusCode?: number; response?: unknown };
  const inner = causeForPage(cause.cause, [...parents, cause]);
  if (data === undefined && !response && inner === cause.cause) return cause;
  const changed: Fields = { cause: inner, data: bodyForPage(status ?? statusCode, data), response: undefined };
  return copyError(cause, (value, key) => (Object.hasOwn(changed, key) ? changed[key] : value));
}

/**
 * Takes the secrets out of an error before any caller sees it, since a template, `useAsyncData` or `createError` may
 * put any part of it into the reply. In a page's scope it also keeps no more of a body than the payload will.
 */
export function concealError(scope: Scope, error: ActionError): void {
  const hide = hiderOf(scope);
  for (const [key, value] of entriesOf(error) as [string, unknown][]) {
    let shown = value;
    if (scope.app && key === "data") shown = bodyForPage(error.status, value);
    if (scope.app && key === "cause") shown = causeForPage(value, [error]);
    // A short secret may equal the status by chance.
    if (key !== "status") shown = withoutSecrets(shown, hide);
    if (shown !== value) define(error, key, shown, error);
  }
}
