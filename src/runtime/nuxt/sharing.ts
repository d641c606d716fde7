import { isRead } from "../http/message";
import {
  headersOf,
  isRouted,
  methodOf,
  replaceHeaders,
  type RequestEvent,
  responseHeaderOf,
  rulesOf,
} from "./adapter/event";
import { isOwnChain } from "./request";

/** A reply that may go to other visitors too. It may depend on no header but those that its cache key varies by. */
export interface Sharing {
  varies: string[];
}

/** Tells the islands and the error page of a shared page, which are requests of their own, that they are part of it. */
const PART_OF_SHARED = "x-shapestore-shared";

const CACHE_HEADERS = [
  "cache-control",
  "cdn-cache-control",
  "netlify-cdn-cache-control",
  "vercel-cdn-cache-control",
  "cloudflare-cdn-cache-control",
  "surrogate-control",
];

/** These say where a request goes and in what form it is answered. Nuxt needs them, and they name nobody. */
const ROUTING_HEADER =
  /^(?::.*|host|accept|accept-encoding|x-forwarded-(?:host|proto)|sec-fetch-mode|x-(?:nitro|nuxt)-.*)$/;

function responseHeader(event: RequestEvent, name: string): string {
  return responseHeaderOf(event, name).toLowerCase();
}

function invitesSharedCaches(name: string, value: string): boolean {
  if (!value || /\b(?:private|no-store|no-cache)\b(?!=)/.test(value)) return false;
  // A lone max-age is meant for the browser, but in a header that is for CDNs alone.
  if (name === "cache-control" && !/\b(?:public|s-maxage)\b/.test(value)) return false;
  const lifetime = /\bs-maxage="?(\d+)/.exec(value) ?? /\bmax-age="?(\d+)/.exec(value);
  return !lifetime || Number(lifetime[1]) > 0 || value.includes("stale-while-revalidate");
}

/** Whether a cache outside of Nitro may keep the reply, by the route's rules or by the headers that are set so far. */
export function sharingByRules(event: RequestEvent): Sharing | undefined {
  if (!isRead(methodOf(event))) return;
  const { isr, cache } = rulesOf(event);
  // Not every host's cache for these heeds `Vary`.
  if (isr) return { varies: [] };
  const byHeader = CACHE_HEADERS.some((name) => invitesSharedCaches(name, responseHeader(event, name)));
  if (cache || byHeader) return { varies: responseHeader(event, "vary").split(/\s*,\s*/) };
  const headers = headersOf(event);
  // The page has removed the headers that it must not see.
  return headers.get(PART_OF_SHARED) ? { varies: [...headers.keys()] } : undefined;
}

/**
 * The one decision on whether a handler answers other visitors too. Middleware runs for each visitor, before any
 * cache of Nitro's, so it is never shared. A header that the handler sets after its first use of a store comes too late.
 */
export function sharingOf(event: RequestEvent): Sharing | undefined {
  const { context } = event;
  if (context.cache) return { varies: (context.cache.options?.varies ?? []).map((name) => name.toLowerCase()) };
  if (!isRouted(event)) return;
  context.shapestoreSharing ??= { decided: sharingByRules(event) };
  return context.shapestoreSharing.decided;
}

/**
 * Takes the visitor out of a shared page's request, as Nitro does under `swr`. Else `useCookie` would give a token to
 * a header function, and Nuxt would pass the cookies on to islands and to the error page.
 */
export function removeVisitor(event: RequestEvent, { varies }: Sharing): void {
  const stays = (name: string): boolean =>
    varies.includes(name) || ROUTING_HEADER.test(name) || isOwnChain(event, name);
  const kept = [...headersOf(event)].filter(([name]) => stays(name));
  replaceHeaders(event, new Map([...kept, [PART_OF_SHARED, "1"]]));
}
