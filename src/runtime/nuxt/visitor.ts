import { at } from "../diagnostics/errors";
import { appendCookie, hasResponded, headersOf, isRouted, pathOf, type RequestEvent } from "./adapter/event";
import { type CookieJar, createCookieJar } from "./cookies";
import { isOwnChain, pageAround } from "./request";
import { type Sharing, sharingByRules, sharingOf } from "./sharing";

/** What a scope's requests may know of the request that it serves. */
export interface Visitor {
  /** For the app's own routes. The cookies are not among them. */
  headers: Map<string, string>;
  cookies: CookieJar;
  /** Gives a `Set-Cookie` to later calls and to the browser. */
  setCookie(header: string): void;
}

/** These describe the page's request or its connection, and would be wrong on any other. */
const OWN_HEADERS = [
  "accept",
  "accept-encoding",
  "connection",
  "expect",
  "keep-alive",
  "range",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
];
const OWN_PREFIXES = ["content-", "if-", "proxy-", ":"];

function isOwnHeader(name: string): boolean {
  return OWN_HEADERS.includes(name) || OWN_PREFIXES.some((prefix) => name.startsWith(prefix));
}

function visibleHeaders(event: RequestEvent, sharing: Sharing | undefined): Map<string, string> {
  const headers = new Map<string, string>();
  for (const [name, value] of headersOf(event)) {
    const isVisible = !sharing || sharing.varies.includes(name) || isOwnChain(event, name);
    if (!isOwnHeader(name) && isVisible) headers.set(name, value);
  }
  return headers;
}

function jarOf(event: RequestEvent, header = ""): CookieJar {
  const headers = headersOf(event);
  const host = headers.get("x-forwarded-host") ?? headers.get("host") ?? "";
  return createCookieJar(header, { host, path: pathOf(event) });
}

/** Nuxt drops an island's response headers when it renders it for a page, so the page's response takes its cookies. */
function answeringRequest(event: RequestEvent): RequestEvent {
  const page = pageAround(event);
  return page ? answeringRequest(page) : event;
}

function hasSentHeaders(event: RequestEvent): boolean {
  // A streamed render has taken its copy of the headers before Node sends them.
  const render = event.context.shapestoreApp?.ssrContext as { "~headersSent"?: boolean } | undefined;
  return hasResponded(event) || !!render?.["~headersSent"];
}

/** Returns why the browser may not get the cookie, if so. */
function passToBrowser(event: RequestEvent, cookie: string): string | undefined {
  if (!isRouted(event) && sharingByRules(event)) {
    return "the reply is cached for all visitors. Renew it on another route.";
  }
  if (!hasResponded(event)) appendCookie(event, cookie);
  if (!hasSentHeaders(event)) return;
  return "the response has begun. Make the call in a plugin or in route middleware, or set the route rule streaming: false.";
}

export function createVisitor(event: RequestEvent | undefined, warn: (message: string) => void): Visitor {
  if (!event) {
    const cookies = createCookieJar("", { host: "", path: "/" });
    return { headers: new Map(), cookies, setCookie: cookies.take };
  }
  const sharing = sharingOf(event);
  const headers = visibleHeaders(event, sharing);
  const sentCookies = headers.get("cookie");
  headers.delete("cookie");
  const answering = answeringRequest(event);
  // A cached page would hand a cookie to every visitor.
  if (sharing || sharingOf(answering)) {
    const cookies = jarOf(event, sentCookies);
    return { headers, cookies, setCookie: cookies.take };
  }

  // The middleware, the page and its islands have one jar.
  answering.context.shapestoreCookies ??= jarOf(answering, headersOf(answering).get("cookie"));
  const cookies = answering.context.shapestoreCookies;
  return {
    headers,
    cookies,
    setCookie(header) {
      cookies.take(header);
      const obstacle = passToBrowser(answering, header);
      if (!obstacle) return;
      warn(at(pathOf(answering), `the cookie "${header.split("=")[0]}" cannot reach the browser: ${obstacle}`));
    },
  };
}
