import { type Fetch, fetchOnOneOrigin } from "../redirect";
import { CHAIN, type ProxyRule } from "../request";
import { type NodeEvent, pathOf } from "./event";

/** h3 1 decodes these in a path, and a URL then reads them as syntax, or drops them: `#`, `?`, `\`, space and controls. */
const LOST_ESCAPE = /%(?:23|3f|5c|20|[01][\da-f])/i;
const LOST_CHARACTER = /[#?\\ \p{Cc}]/gu;

/** A `..` between slashes, however often either is escaped. */
const PARENT_SEGMENT = /(?:[/\\]|%(?:25)*(?:2f|5c))(?:\.|%(?:25)*2e){2}(?:$|[/\\]|%(?:25)*(?:2f|5c))/i;

/** Escapes again what h3 has decoded in the target's path. `query` is the request's, which is still as it was sent. */
function restoreEscapes(target: string, base: string, query: string): string | undefined {
  const path = target.slice(base.length, target.length - query.length);
  // Nitro has checked that the path stays under the rule, but only up to a decoded `?`.
  if (!target.startsWith(base) || !target.endsWith(query) || PARENT_SEGMENT.test(path)) return;
  return base + path.replace(LOST_CHARACTER, encodeURIComponent) + query;
}

/** Gives the request's `proxy` rule a `fetch` that keeps the path as it was sent, and a store's credentials at home. */
export function guardProxy(event: NodeEvent, rules: { proxy?: ProxyRule & { fetch?: Fetch } }, send: Fetch): void {
  const { proxy } = rules;
  if (!proxy) return;
  const { headers, originalUrl = "" } = event.node.req;
  const path = pathOf(event);
  const losesEscapes = proxy.to.endsWith("/**") && LOST_ESCAPE.test(path);
  const isFromStore = CHAIN in headers;
  if (!losesEscapes && !isFromStore) return;

  const base = proxy.to.replace(/\/*\*\*$/, "");
  const fetch: Fetch = async (decoded, init) => {
    const target = losesEscapes ? restoreEscapes(decoded, base, originalUrl.slice(path.length)) : decoded;
    if (!target) return new Response(null, { status: 400 });
    const followsRedirects = !target.startsWith("/") && (init.redirect ?? "follow") === "follow";
    return isFromStore && followsRedirects ? fetchOnOneOrigin(target, init, send) : send(target, init);
  };
  rules.proxy = { ...proxy, fetch };
}
