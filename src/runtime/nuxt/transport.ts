import type { Transport } from "../http/attempt";
import { isAbsolute, originOf } from "../http/url";

/** The parts of an h3 event that are used here. */
export interface RequestEvent {
  context: Record<string, unknown>;
  node: {
    req: { headers: Record<string, string | string[] | undefined> };
    res: { headersSent?: boolean; getHeader(name: string): unknown; setHeader(name: string, value: string[]): unknown };
  };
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

const MAX_REDIRECTS = 20;

/** Lists the app's own URLs that led to a request. A page at `/books` that loads `/books` would render without end. */
const CHAIN = "x-shapestore-chain";
const MAX_CHAIN = 8;

function extendChain(chain: string | undefined, url: string): string {
  const urls = chain?.split(" ") ?? [];
  const next = encodeURI(url);
  if (!urls.includes(next) && urls.length < MAX_CHAIN) return [...urls, next].join(" ");
  throw new Error("the app is asking itself in a loop, as when action.endpoint is not set and a page has this URL");
}

/** What a cached route may know of its visitor is what its cache key varies by, since its reply goes to others too. */
function visitorHeaders({ context, node }: RequestEvent): Map<string, string> {
  const cache = context.cache as { options?: { varies?: readonly string[] } } | undefined;
  const varies = cache && (cache.options?.varies ?? []).map((name) => name.toLowerCase());
  const headers = new Map<string, string>();
  for (const [name, value] of Object.entries(node.req.headers)) {
    if (value !== undefined && !isOwnHeader(name) && (!varies || varies.includes(name))) {
      headers.set(name, String(value));
    }
  }
  return headers;
}

/** The `Cookie` header after a `Set-Cookie`, so that a call which follows a session refresh has the new session. */
function withCookie(header: string | undefined, setCookie: string): string {
  const [pair = ""] = setCookie.split(";");
  const name = `${pair.split("=")[0]!.trim()}=`;
  const expired =
    /;\s*max-age=(?:0|-)/i.test(setCookie) ||
    Date.parse(/;\s*expires=([^;]+)/i.exec(setCookie)?.[1] ?? "") < Date.now();
  const kept = (header?.split(/;\s*/) ?? []).filter((cookie) => cookie && !cookie.startsWith(name));
  return [...kept, ...(expired ? [] : [pair.trim()])].join("; ");
}

/** Nitro's in-process fetch gives such a body no content type, and FormData no boundary. */
async function encodeBody(init: RequestInit, headers: Headers): Promise<BodyInit | null | undefined> {
  if (!init.body || typeof init.body === "string") return init.body;
  const encoded = new Response(init.body);
  const type = encoded.headers.get("content-type");
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  return Buffer.from(await encoded.arrayBuffer());
}

/**
 * Sends a server's requests. The app's own routes get the visitor's headers, the origins in `cookieOrigins` the cookies
 * alone, and any other origin nothing: Nuxt's `useRequestFetch()` would send all of them everywhere. Redirects are
 * followed here, since `fetch` takes custom headers along to another origin.
 */
export function createTransport(event: RequestEvent | undefined, cookieOrigins: () => readonly string[]): Transport {
  let visitor: Map<string, string> | undefined;

  return async (start, init, fetch) => {
    visitor ??= event ? visitorHeaders(event) : new Map();
    let url = start;
    let { method } = init;
    let given = new Headers(init.headers);
    let body = await encodeBody(init, given);

    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const local = !isAbsolute(url);
      const shares = local || cookieOrigins().some((origin) => originOf(origin) === originOf(url));
      const headers = new Headers(given);
      for (const [name, value] of visitor) {
        if ((local || (shares && name === "cookie")) && !headers.has(name)) headers.set(name, value);
      }
      if (local) headers.set(CHAIN, extendChain(visitor.get(CHAIN), url));
      if (local && body) headers.set("content-length", String(Buffer.byteLength(body as string)));

      const request = { ...init, method, headers, body, redirect: "manual" as const };
      const nitro = (globalThis as unknown as { $fetch: { native: typeof fetch } }).$fetch;
      const response = await (local
        ? nitro.native(url, { ...request, context: event?.context } as RequestInit)
        : fetch(url, request));

      for (const cookie of shares ? response.headers.getSetCookie() : []) {
        visitor.set("cookie", withCookie(visitor.get("cookie"), cookie));
        // A cached page would hand the cookie to every visitor.
        if (!event || event.context.cache || event.node.res.headersSent) continue;
        event.node.res.setHeader("set-cookie", [
          ...([event.node.res.getHeader("set-cookie") ?? []].flat() as string[]),
          cookie,
        ]);
      }

      const location = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get("location");
      if (!location) return response;
      await response.body?.cancel();
      const next = new URL(location, new URL(url, originOf(url)));
      if (next.origin !== originOf(url)) {
        given = new Headers([...given].filter(([name]) => name.startsWith("accept") || name.startsWith("content-")));
      }
      const becomesGet = response.status === 303 ? method !== "HEAD" : response.status < 303 && method === "POST";
      if (becomesGet) {
        method = "GET";
        body = undefined;
        given.delete("content-type");
      }
      url = local && next.origin === originOf(url) ? next.pathname.replace(/^\/+/, "/") + next.search : next.href;
    }
    throw new Error("too many redirects");
  };
}
