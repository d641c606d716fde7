import { rememberCredentials } from "../action/sent-credentials";
import { log } from "../diagnostics/log";
import type { Transport } from "../http/attempt";
import { isAbsolute, originOf } from "../http/url";
import type { Scope } from "../scope/scope";
import type { RequestEvent } from "./adapter/event";
import { currentHost } from "./host";
import { becomesGet, MAX_REDIRECTS, redirectOf } from "./redirect";
import { CHAIN } from "./request";
import { createVisitor, type Visitor } from "./visitor";

const MAX_CHAIN = 8;

/** A page at `/books` that loads `/books` would render without end. A write may well read its own URL. */
function extendChain(chain: string | undefined, method: string, url: string): string {
  const requests = chain?.split(" ") ?? [];
  const next = `${method}:${encodeURI(url)}`;
  if (!requests.includes(next) && requests.length < MAX_CHAIN) return [...requests, next].join(" ");
  throw new Error("the app is asking itself in a loop, as when action.endpoint is not set and a page has this URL");
}

/** Nitro's in-process fetch gives such a body no content type, and FormData no boundary. */
async function encodeBody(init: RequestInit, headers: Headers): Promise<BodyInit | null | undefined> {
  if (!init.body || typeof init.body === "string") return init.body;
  const encoded = new Response(init.body);
  const type = encoded.headers.get("content-type");
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  return Buffer.from(await encoded.arrayBuffer());
}

/** As `fetch` marks a response that it has followed redirects to. */
function asRedirected(response: Response, address: URL): Response {
  return Object.defineProperties(response, { redirected: { value: true }, url: { value: address.href } });
}

/**
 * Sends a server's requests. The app's own routes get the visitor's headers, the origins in `forwardCookiesTo` the
 * cookies alone, and any other origin nothing: Nuxt's `useRequestFetch()` would send all of them everywhere. Redirects
 * are followed here, since `fetch` takes custom headers along to another origin.
 */
export function createTransport(scope: Scope, event: RequestEvent | undefined): Transport {
  let visitor: Visitor | undefined;

  return async (start, init, fetch) => {
    visitor ??= createVisitor(event, (message) => log(scope, "warn", message));
    const { forwardCookiesTo = [] } = scope.config.action;
    let url = start;
    let { method = "GET" } = init;
    let given = new Headers(init.headers);
    let body = await encodeBody(init, given);

    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const local = !isAbsolute(url);
      const address = new URL(url, originOf(url));
      const getsCookies = local || forwardCookiesTo.some((origin) => originOf(origin) === address.origin);
      const headers = new Headers(given);
      const cookie = getsCookies && visitor.cookies.headerFor(address.pathname);
      if (cookie && !headers.has("cookie")) headers.set("cookie", cookie);
      for (const [name, value] of local ? visitor.headers : []) {
        if (!headers.has(name)) headers.set(name, value);
      }
      if (local) headers.set(CHAIN, extendChain(visitor.headers.get(CHAIN), method, url));
      if (local && body) headers.set("content-length", String(Buffer.byteLength(body as string)));
      rememberCredentials(scope, headers);

      const request = { ...init, method, headers, body, redirect: "manual" as const };
      const response = await (local ? currentHost().sendLocally(url, request, event) : fetch(url, request));
      for (const header of getsCookies ? response.headers.getSetCookie() : []) {
        rememberCredentials(scope, [["cookie", header.split(";")[0]]]);
        visitor.setCookie(header);
      }

      const location = redirectOf(response);
      if (!location) return hops ? asRedirected(response, address) : response;
      await response.body?.cancel();
      const next = new URL(location, address);
      if (next.origin !== address.origin) {
        given = new Headers([...given].filter(([name]) => name.startsWith("accept") || name.startsWith("content-")));
      }
      if (becomesGet(response, method)) {
        method = "GET";
        body = undefined;
        given.delete("content-type");
      }
      url = local && next.origin === address.origin ? next.pathname.replace(/^\/+/, "/") + next.search : next.href;
    }
    throw new Error("too many redirects");
  };
}
