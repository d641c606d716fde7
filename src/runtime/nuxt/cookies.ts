interface Cookie {
  name: string;
  /** `name=value`, as it is sent. */
  pair: string;
  /** A browser does not tell the path or the domain of the cookies that it sends. */
  path?: string;
  domain?: string;
  expires: number;
}

/** The visitor's cookies as the browser will have them, so that a call after a session refresh has the new session. */
export interface CookieJar {
  /** The `Cookie` header for a request to this path. */
  headerFor(path: string): string;
  take(setCookie: string): void;
}

function splitPair(text: string): [name: string, value: string] {
  const [name = "", ...value] = text.split("=");
  return [name.trim(), value.join("=").trim()];
}

/** RFC 6265, 5.2 and 5.3: of each attribute the last valid one counts, and `Max-Age` goes before `Expires`. */
function parseSetCookie(header: string): Cookie | undefined {
  const [first = "", ...attributes] = header.split(";");
  const [name, value] = splitPair(first);
  if (!name || !first.includes("=")) return;
  let path = "/";
  let domain = "";
  let byAge: number | undefined;
  let byDate: number | undefined;
  for (const [key, text] of attributes.map(splitPair)) {
    const attribute = key.toLowerCase();
    if (attribute === "path") path = text.startsWith("/") ? text : "/";
    if (attribute === "domain" && text) domain = text.replace(/^\./, "").toLowerCase();
    if (attribute === "max-age" && /^-?\d+$/.test(text)) byAge = Date.now() + Number(text) * 1000;
    // `Date.parse` alone would read "0" and "-1" as years.
    const isDate = attribute === "expires" && /\d:\d+:\d/.test(text) && !Number.isNaN(Date.parse(text));
    if (isDate) byDate = Date.parse(text);
  }
  return { name, pair: `${name}=${value}`, path, domain, expires: byAge ?? byDate ?? Infinity };
}

/** RFC 6265, 5.1.4. */
function isUnder(path: string, cookiePath: string): boolean {
  return path === cookiePath || path.startsWith(cookiePath.endsWith("/") ? cookiePath : `${cookiePath}/`);
}

/** `page` is where the browser sent `header` to, which is all that is known of those cookies' paths and domains. */
export function createCookieJar(header: string, page: { host: string; path: string }): CookieJar {
  const hostname = page.host.replace(/:\d+$/, "").toLowerCase();
  let cookies: Cookie[] = header
    .split(";")
    .filter((pair) => pair.trim())
    .map((pair) => ({ name: splitPair(pair)[0], pair: pair.trim(), expires: Infinity }));

  function isReplaced(old: Cookie, next: Cookie, clears: boolean): boolean {
    if (old.name !== next.name) return false;
    if (old.path) return old.path === next.path && (!clears || old.domain === next.domain);
    const fitsDomain = !next.domain || `.${hostname}`.endsWith(`.${next.domain}`);
    return isUnder(page.path, next.path!) && (!clears || fitsDomain);
  }

  return {
    headerFor: (path) =>
      cookies
        .filter((cookie) => cookie.expires > Date.now() && isUnder(path, cookie.path ?? "/"))
        .sort((a, b) => (b.path ?? "/").length - (a.path ?? "/").length)
        .map(({ pair }) => pair)
        .join("; "),
    take(setCookie) {
      const next = parseSetCookie(setCookie);
      if (!next) return;
      const clears = next.expires <= Date.now();
      cookies = cookies.filter((old) => !isReplaced(old, next, clears));
      if (!clears) cookies.push(next);
    },
  };
}
