import { isRead } from "../../http/message";
import { isAbsolute } from "../../http/url";
import { fetchOnOneOrigin, redirectOf } from "../redirect";
import { CHAIN, isOwnChain, type ProxyRule } from "../request";
import type { WebEvent } from "./event";

interface Rule extends ProxyRule {
  /** The part of the path that `**` does not stand for. */
  base?: string;
  fetchOptions?: RequestInit;
  filterHeaders?: string[];
}

/** What h3 relays of the target's response. */
type Relayed = Pick<Response, "status" | "statusText" | "headers" | "body">;

function targetOf({ to, base = "" }: Rule, { pathname, search }: URL): URL {
  const tail = pathname.slice(base.length).replace(/^\//, "");
  return new URL(to.replace("**", () => tail) + (to.includes("?") ? "" : search));
}

async function follow(event: WebEvent, rule: Rule, next: () => unknown): Promise<unknown> {
  const { url, method, signal } = event.req;
  const body = isRead(method) ? undefined : await event.req.clone().arrayBuffer();
  const relayed = (await next()) as Relayed | undefined;
  const location = relayed?.headers && redirectOf(relayed);
  if (!location) return relayed;

  const own = new URL(url);
  const target = targetOf(rule, own);
  const first = new Response(relayed.body, relayed);
  // h3 has put the app's origin in place of the target's.
  if (location.startsWith(`${own.origin}/`)) first.headers.set("location", location.slice(own.origin.length));

  const dropped = ["host", "content-length", ...(rule.filterHeaders ?? []).map((name) => name.toLowerCase())];
  const headers = new Headers([...event.req.headers].filter(([name]) => !dropped.includes(name)));
  for (const [name, value] of [...new Headers(rule.fetchOptions?.headers), ...new Headers(rule.headers)]) {
    headers.set(name, value);
  }
  const replies = [first];
  const send = async (address: string, init: RequestInit): Promise<Response> => replies.pop() ?? fetch(address, init);
  const last = await fetchOnOneOrigin(target.href, { method, headers, body, signal }, send);
  // h3 may add headers, and those of a fetched response are read-only.
  return new Response(last.body, last);
}

/**
 * h3 2 relays a redirect of a `proxy` rule's target, so a store would look for the API's `/books/` among the app's
 * pages. For a store's request, this follows it as Nitro 2 does.
 */
export function followProxyRedirects(event: WebEvent, next: () => unknown): unknown {
  const rule: Rule | undefined = event.context.routeRules?.proxy;
  const isFromStore = event.req.headers.has(CHAIN) && isOwnChain(event, CHAIN);
  const isOurs = rule && isFromStore && isAbsolute(rule.to) && !rule.fetchOptions?.redirect;
  return isOurs ? follow(event, rule, next) : next();
}
