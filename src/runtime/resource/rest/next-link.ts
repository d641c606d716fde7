import type { Run } from "../../action/context";
import type { ScopeActionConfig } from "../../action/options";
import { endpointOf, type PreparedRequest } from "../../action/request";
import { filterFields } from "../../data/fields";
import type { ApiRequest } from "../../http/message";
import { withoutParams, withQuery } from "../../http/query";
import { joinUrl } from "../../http/url";

// The URL of a next page may say more than a position: a second parameter, or another path. Then the position that is
// kept is a link, such as `?after=7&seen=3`. It has no origin, and its path starts at the endpoint. So it leads to no
// other origin, and a link that the server has read works in the browser too.

/** Stands for the app's own origin. */
const APP = "https://app.invalid";

/** A link, and its parts. */
export interface PageLink {
  text: string;
  position?: string;
  path: string;
  /** The other parameters. */
  search: string;
  /** It may not have come from the server, so it replaces none of the list's own parameters. */
  addsOnly?: boolean;
}

/** The request of a page, and the config that it was sent with. */
export interface SentPage {
  url: URL;
  config: ScopeActionConfig;
}

export function sentPage({ url, query }: ApiRequest, config: ScopeActionConfig): SentPage {
  return { url: new URL(withQuery(url, query, config.queryFormat), APP), config };
}

export function isLink(position: unknown): position is string {
  return typeof position === "string" && /^(?:\/[^?]*)?\?/.test(position);
}

/** The path to follow, or an empty one for that of the list. */
function pathToFollow(target: URL, { url, config }: SentPage, hasLeftList: boolean): string {
  const endpoint = new URL(joinUrl(endpointOf(config), "/"), APP);
  const isUnderEndpoint = [target, url].every(({ href }) => href.startsWith(endpoint.href));
  if (!isUnderEndpoint) return "";
  // Behind a proxy, an API does not know the start of its own paths.
  const [own, given] = [url, target].map(({ pathname }) => pathname.replace(/\/$/, "")) as [string, string];
  const isSamePath = own.endsWith(given) || given.endsWith(own);
  return isSamePath && !hasLeftList ? "" : `/${target.pathname.slice(endpoint.pathname.length).replace(/^\/+/, "")}`;
}

/**
 * The position of the page that `target` leads to: `position` itself, or a link where the target says more. `param` is
 * the position's name, and `followed` the link that led to the page that was sent.
 */
export function positionAt(
  target: URL,
  [param, position]: [string, string | number | undefined],
  sent: SentPage,
  followed: PageLink | undefined,
): string | number | undefined {
  const path = pathToFollow(target, sent, !!followed?.path);
  // The config's parameters are added to each request, and may have changed by then.
  const search = new URLSearchParams(withoutParams(target.search, { ...sent.config.query, [param]: "" }));
  const isNews = (name: string): boolean => search.getAll(name).join() !== sent.url.searchParams.getAll(name).join();
  const saysMore = path || followed || [...search.keys()].some(isNews);
  if (position === undefined && !path) return;
  if (!saysMore && !isLink(position)) return position;

  if (position !== undefined) search.append(param, String(position));
  // Not every server reads a plus as a space.
  return `${path}?${String(search).replaceAll("+", "%20")}`;
}

export function readLink(text: string, param: string): PageLink {
  const start = text.indexOf("?");
  const search = text.slice(start);
  const position = new URLSearchParams(search).get(param) ?? undefined;
  return { text, position, path: text.slice(0, start), search: withoutParams(search, { [param]: "" }) };
}

function withoutOwnParams(link: PageLink, request: ApiRequest, config: ScopeActionConfig): PageLink {
  const rootOf = (name: string): string => name.split("[")[0]!;
  const own = [...sentPage(request, config).url.searchParams.keys(), ...Object.keys(config.query ?? {})].map(rootOf);
  const taken = [...new URLSearchParams(link.search).keys()].filter((name) => own.includes(rootOf(name)));
  return { ...link, search: withoutParams(link.search, Object.fromEntries(taken.map((name) => [name, ""]))) };
}

/** The link's parameters replace the list's own. Those that it lacks are still sent, so no filter is lost. */
export function withLink({ action, call }: Run, prepared: PreparedRequest): PreparedRequest {
  const { link: given } = call as { link?: PageLink };
  if (!given) return prepared;
  const { request } = prepared;
  const link = given.addsOnly ? withoutOwnParams(given, request, action.store.scope.config.action) : given;
  const names = [...new URLSearchParams(link.search).keys()];
  const isReplaced = (key: string): boolean => names.some((name) => name === key || name.startsWith(`${key}[`));
  const query = filterFields(request.query, (_, key) => !isReplaced(key));

  const own = withoutParams(request.url, Object.fromEntries(names.map((name) => [name, ""])));
  const [ownPath, ...ownSearch] = own.split("?");
  const path = link.path ? joinUrl(endpointOf(action.store.scope.config.action), link.path) : ownPath!;
  const search = [ownSearch.join("?"), link.search.slice(1)].filter(Boolean).join("&");
  return { ...prepared, request: { ...request, url: search ? `${path}?${search}` : path, query } };
}
