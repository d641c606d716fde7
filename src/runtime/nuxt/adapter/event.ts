import type { RequestContext, RouteRules } from "../request";

// The one place that knows how an event of h3 1 (Nuxt 3 and 4) differs from one of h3 2 (Nuxt 5).

/** The parts of an event of h3 1 that are used here. */
export interface NodeEvent {
  headers?: Headers;
  context: RequestContext & {
    matchedRoute?: unknown;
    _nitro?: { routeRules?: RouteRules };
    shapestoreEvent?: NodeEvent;
  };
  node: {
    req: {
      method?: string;
      url?: string;
      originalUrl?: string;
      headers: Record<string, string | string[] | undefined>;
      /** The context of the request that made this one by `event.fetch`. */
      __unenv__?: NodeEvent["context"];
    };
    res: { headersSent?: boolean; getHeader(name: string): unknown; setHeader(name: string, value: string[]): unknown };
  };
}

/** A request, with what the host has put on it. */
export interface HostRequest extends Request {
  context?: object;
  runtime?: { node?: unknown };
  ip?: string;
  waitUntil?(promise: Promise<unknown>): void;
}

/** The parts of an event of h3 2 that are used here. `nitro-3.ts` sets the marks in its context. */
export interface WebEvent {
  req: HostRequest;
  res: { headers: Headers; errHeaders: Headers };
  context: RequestContext & {
    routeRules?: RouteRules;
    /** Nuxt renders a page with an event of its own, which shares this context. This is the one that Nitro answers. */
    shapestoreEvent?: WebEvent;
    shapestoreRouted?: boolean;
    shapestoreAnswered?: boolean;
    shapestoreHeadersOnly?: boolean;
  };
}

export type RequestEvent = NodeEvent | WebEvent;

function isWeb(event: RequestEvent): event is WebEvent {
  return typeof (event as Partial<WebEvent>).req?.headers.get === "function";
}

function answering(event: WebEvent): WebEvent {
  return event.context.shapestoreEvent ?? event;
}

export function methodOf(event: RequestEvent): string {
  return isWeb(event) ? event.req.method : (event.node.req.method ?? "GET");
}

/** The path as it was sent. h3 decodes the one in `event.path`. */
export function pathOf(event: RequestEvent): string {
  if (isWeb(event)) return new URL(event.req.url).pathname;
  const { originalUrl, url = "/" } = event.node.req;
  return (originalUrl ?? url).split("?")[0]!;
}

/** The request's headers, by their names in lower case. */
export function headersOf(event: RequestEvent): Map<string, string> {
  if (isWeb(event)) return new Map(event.req.headers);
  const given = Object.entries(event.node.req.headers).filter(([, value]) => value !== undefined);
  return new Map(given.map(([name, value]) => [name, String(value)]));
}

/** Gives a request that only reads these headers in place of its own. */
export function replaceHeaders(event: RequestEvent, headers: ReadonlyMap<string, string>): void {
  if (isWeb(event)) {
    // Most runtimes let nobody change the headers of a request that has come in.
    const { url, method, signal, runtime, ip } = event.req;
    const hosted = { context: event.context, runtime, ip, waitUntil: event.req.waitUntil?.bind(event.req) };
    event.req = Object.assign(new Request(url, { method, signal, headers: [...headers] }), hosted);
    answering(event).req = event.req;
    return;
  }
  const current = event.node.req.headers;
  // h3 keeps a copy in `event.headers`.
  for (const name of Object.keys(current).filter((name) => !headers.has(name))) {
    delete current[name];
    event.headers?.delete(name);
  }
  for (const [name, value] of headers) {
    if (String(current[name]) === value) continue;
    current[name] = value;
    event.headers?.set(name, value);
  }
}

export function rulesOf(event: RequestEvent): RouteRules {
  if (!isWeb(event)) return event.context._nitro?.routeRules ?? {};
  // h3 2 sets the headers of such a handler after it has run.
  return { ...event.context.routeRules, ...(event.context.shapestoreHeadersOnly && { cache: true }) };
}

/** Whether the middleware has run, and the request is with its page or route. */
export function isRouted(event: RequestEvent): boolean {
  return !!(isWeb(event) ? event.context.shapestoreRouted : event.context.matchedRoute);
}

/** A header of the response, as far as it is known by now. */
export function responseHeaderOf(event: RequestEvent, name: string): string {
  if (!isWeb(event)) return String(event.node.res.getHeader(name) ?? "");
  // h3 2 applies a `headers` rule last, over what the handler has set.
  const [, byRule] = Object.entries(rulesOf(event).headers ?? {}).find(([key]) => key.toLowerCase() === name) ?? [];
  return byRule ?? answering(event).res.headers.get(name) ?? event.res.headers.get(name) ?? "";
}

export function hasResponded(event: RequestEvent): boolean {
  return !!(isWeb(event) ? event.context.shapestoreAnswered : event.node.res.headersSent);
}

export function appendCookie(event: RequestEvent, cookie: string): void {
  if (isWeb(event)) {
    const { res } = answering(event);
    res.headers.append("set-cookie", cookie);
    // A response with a status of 400 or more gets these alone.
    res.errHeaders.append("set-cookie", cookie);
    return;
  }
  const { res } = event.node;
  res.setHeader("set-cookie", [...([res.getHeader("set-cookie") ?? []].flat() as string[]), cookie]);
}

/** A request of nobody's, whose response goes nowhere. */
export function anonymousEvent(): RequestEvent {
  const res = { getHeader: () => undefined, setHeader: () => undefined };
  const event: NodeEvent = { context: { cache: {}, nitro: {} }, node: { req: { headers: {} }, res } };
  event.context.shapestoreEvent = event;
  return event;
}
