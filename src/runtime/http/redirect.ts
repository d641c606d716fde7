import { isRead } from "./message";
import { pathOf } from "./url";

// `fetch` follows a redirect without a word, so a request that was turned away can end in a 200.

/** A path that ends like `/login`, `/users/sign_in/`, `/wp-login.php` or `/session/new`. */
const SIGN_IN_PAGE = /(?:[/_-](?:log|sign)[-_]?[io]n|\/sessions?\/new|\/sso|\/authorize)(?:\.\w+)?\/?$/i;

const PASSWORD_INPUT = /<input\b[^<>]*\btype=["']?password/i;

/** A path that leads to the sign-in page when it succeeds. */
const LEADS_TO_SIGN_IN = /(?:(?:log|sign)[-_]?(?:in|on|out|off|up)|register|password[\w/-]*|\/session)(?:\.\w+)?\/?$/i;

/** `"sign-in"`: the server has not taken the request. `"page"`: it may have, or the page may be one to sign in on. */
export type Detour = "sign-in" | "page";

/** Where a request has ended, if that is no answer to it. */
export function detourOf(
  request: { method: string; url: string },
  response: Response,
  data: unknown,
): Detour | undefined {
  if (!response.redirected || LEADS_TO_SIGN_IN.test(pathOf(request.url))) return;
  const isPage = response.ok && !!response.headers.get("content-type")?.includes("html");
  if (SIGN_IN_PAGE.test(pathOf(response.url)) || (isPage && PASSWORD_INPUT.test(String(data)))) return "sign-in";
  // A POST is commonly answered by a redirect to a page.
  if (isPage && !isRead(request.method) && request.method !== "POST") return "page";
}
