import type { PreparedRequest } from "../action/request";
import type { Sender } from "../action/send";
import { isPlain } from "../data/fields";
import { isRead } from "../http/message";
import { pathOf } from "../http/url";

// The calls that a session needs in order to go on, and which would wait for themselves.

/** A word of a path that names a way in or out, as in `/login`, `/users/sign_in` or `/auth/verify`. */
const SIGN_IN_WORD =
  /(?:^|[/_.-])(?:(?:log|sign)[-_]?(?:in|on|up|out|off)|o?auth2?|authenticat(?:e|ion)|sessions?|token|sso|saml)(?:$|[/_.-])/i;

const PASSWORD_FIELD = /^(?:pass(?:word|wd|code|phrase)?|pwd|t?otp)$/i;

/** The usual ends of a URL that tells who is signed in. */
const WHO_AM_I = /(?:^|\/)(?:me|self|user|current[-_]?user|whoami|profile|account|userinfo)\/?$/i;

function hasPassword(body: unknown): boolean {
  if (body instanceof FormData || body instanceof URLSearchParams) return hasPassword(Object.fromEntries(body));
  return isPlain(body) && Object.entries(body).some(([name, value]) => PASSWORD_FIELD.test(name) || hasPassword(value));
}

/**
 * Whether a call signs in or out, or asks who is signed in. What a resource sends is data, unless it says otherwise.
 * `isAsking`: the app has a reason to ask, since it knows no user, or is reloading it.
 */
export function isSessionCall(
  { action, call }: Sender,
  { request, path }: PreparedRequest,
  isAsking: boolean,
): boolean {
  const { options, plugin } = action.definition;
  const waits = call.waitForSession ?? options.waitForSession;
  if (waits !== undefined) return !waits;
  if (plugin || call.keepsTrying) return false;
  if (SIGN_IN_WORD.test(pathOf(path))) return true;
  if (isRead(request.method)) return isAsking && WHO_AM_I.test(pathOf(path));
  return request.method === "POST" && hasPassword(request.body);
}
