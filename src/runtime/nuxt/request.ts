import type { CookieJar } from "./cookies";
import type { Sharing } from "./sharing";

/** A `proxy` route rule, as Nitro passes it to h3. */
export interface ProxyRule {
  to: string;
  headers?: Record<string, string>;
  fetch?: (target: string, init: RequestInit) => Promise<Response>;
}

export interface RouteRules {
  isr?: unknown;
  cache?: unknown;
  proxy?: ProxyRule;
}

/** The parts of an h3 event that are used here. */
export interface RequestEvent {
  headers?: Headers;
  context: {
    /** Set by Nitro inside a cached handler. */
    cache?: { options?: { varies?: readonly string[] } };
    /** Set by h3 once the middleware has run. */
    matchedRoute?: unknown;
    _nitro?: { routeRules?: RouteRules };
    /** The Nuxt app that renders this request. */
    shapestoreApp?: { ssrContext?: object };
    /** The request that made this one in the same process. */
    shapestoreParent?: RequestEvent;
    shapestoreSharing?: { decided: Sharing | undefined };
    shapestoreCookies?: CookieJar;
    [key: string]: unknown;
  };
  node: {
    req: {
      method?: string;
      url?: string;
      originalUrl?: string;
      headers: Record<string, string | string[] | undefined>;
    };
    res: { headersSent?: boolean; getHeader(name: string): unknown; setHeader(name: string, value: string[]): unknown };
  };
}

/** Lists the requests to the app's own URLs that led to this one. Only a store's request has it. */
export const CHAIN = "x-shapestore-chain";

/** Whether a header is the chain of a request that was made in this process. */
export function isOwnChain({ context }: RequestEvent, name: string): boolean {
  return name === CHAIN && !!context.shapestoreParent;
}

/** The path as it was sent. h3 decodes the one in `event.path`. */
export function pathOf({ node: { req } }: RequestEvent): string {
  return (req.originalUrl ?? req.url ?? "/").split("?")[0]!;
}

/** The page that an island is rendered for, on the server. */
export function pageAround(event: RequestEvent): RequestEvent | undefined {
  return pathOf(event).includes("/__nuxt_island/") ? event.context.shapestoreParent : undefined;
}
