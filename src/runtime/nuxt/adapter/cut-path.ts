import { at } from "../../diagnostics/errors";
import { isRead } from "../../http/message";
import { CHAIN } from "../request";
import { type NodeEvent, pathOf } from "./event";

/**
 * h3 1 decodes a path before it routes it, so an id with a `?` ends the path: `DELETE /tags/a%3F/posts/3` would delete
 * the tag `a`. This refuses a write, or a store's request from the server, at the moment that h3 notes such a match. A
 * catch-all route may read the path as it was sent, and is left alone.
 */
export function refuseCutPath(event: NodeEvent): void {
  const { method = "GET", headers } = event.node.req;
  const isWrite = !isRead(method);
  const path = pathOf(event);
  if (!/%3f/i.test(path) || !(isWrite || CHAIN in headers)) return;

  let matched: { path?: string } | undefined;
  Object.defineProperty(event.context, "matchedRoute", {
    configurable: true,
    enumerable: true,
    get: () => matched,
    set(route: typeof matched) {
      if (route?.path && !route.path.includes("**")) {
        const cause = `h3 would end this path at its "?", and give it to ${route.path}.`;
        const message = at(`${method} ${path}`, cause, "Send such an id in the query or the body.");
        throw Object.assign(new Error(message), { statusCode: 400 });
      }
      matched = route;
    },
  });
}
