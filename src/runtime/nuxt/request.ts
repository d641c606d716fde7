import { pathOf, type RequestEvent } from "./adapter/event";
import type { CookieJar } from "./cookies";
import type { Sharing } from "./sharing";

/** A `proxy` route rule, as Nitro passes it to h3. */
export interface ProxyRule {
  to: string;
  headers?: Record<string, string>;
}

export interface RouteRules {
  isr?: unknown;
  cache?: unknown;
  headers?: Record<string, string>;
  proxy?: ProxyRule;
}

/** What is kept in the context of a request. */
export interface RequestContext {
  /** Set inside a cached handler. */
  cache?: { options?: { varies?: readonly string[] } };
  /** The Nuxt app that renders this request. */
  shapestoreApp?: { ssrContext?: object };
  /** The request that made this one in the same process. */
  shapestoreParent?: RequestEvent;
  shapestoreSharing?: { decided: Sharing | undefined };
  shapestoreCookies?: CookieJar;
  [key: string]: unknown;
}

/** Lists the requests to the app's own URLs that led to this one. Only a store's request has it. */
export const CHAIN = "x-shapestore-chain";

/** Whether a header is the chain of a request that was made in this process. */
export function isOwnChain({ context }: RequestEvent, name: string): boolean {
  return name === CHAIN && !!context.shapestoreParent;
}

/** The page that an island is rendered for, on the server. */
export function pageAround(event: RequestEvent): RequestEvent | undefined {
  return pathOf(event).includes("/__nuxt_island/") ? event.context.shapestoreParent : undefined;
}
