import { isRead } from "../http/message";
import { isOwnChain, type RequestEvent } from "./request";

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

function responseHeader({ node }: RequestEvent, name: string): string {
  return String(node.res.getHeader(name) ?? "").toLowerCase();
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
  const { method = "GET", headers } = event.node.req;
  if (!isRead(method)) return;
  const { isr, cache } = event.context._nitro?.routeRules ?? {};
  // Not every host's cache for these heeds `Vary`.
  if (isr) return { varies: [] };
  const byHeader = CACHE_HEADERS.some((name) => invitesSharedCaches(name, responseHeader(event, name)));
  if (cache || byHeader) return { varies: responseHeader(event, "vary").split(/\s*,\s*/) };
  // The page has removed the headers that it must not see.
  return headers[PART_OF_SHARED] ? { varies: Object.keys(headers) } : undefined;
}

/**
 * The one decision on whether a handler answers other visitors too. Middleware runs for each visitor, before any
 * cache of Nitro's, so it is never shared. A header that the handler sets after its first use of a store comes too late.
 */
export function sharingOf(event: RequestEvent): Sharing | undefined {
  const { context } = event;
  if (context.cache) return { varies: (context.cache.options?.varies ?? []).map((name) => name.toLowerCase()) };
  if (!context.matchedRoute) return;
  context.shapestoreSharing ??= { decided: sharingByRules(event) };
  return context.shapestoreSharing.decided;
}

/**
 * Takes the visitor out of a shared page's request, as Nitro does under `swr`. Else `useCookie` would give a token to
 * a header function, and Nuxt would pass the cookies on to islands and to the error page.
 */
export function removeVisitor(event: RequestEvent, { varies }: Sharing): void {
  const { headers } = event.node.req;
  for (const name of Object.keys(headers)) {
    if (varies.includes(name) || ROUTING_HEADER.test(name) || isOwnChain(event, name)) continue;
    delete headers[name];
    // h3 keeps a copy.
    event.headers?.delete(name);
  }
  headers[PART_OF_SHARED] = "1";
  event.headers?.set(PART_OF_SHARED, "1");
}
