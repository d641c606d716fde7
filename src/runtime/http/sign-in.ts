/** A path segment that names a way in or out, as in `/login`, `/users/sign_in`, `/auth/verify` or `/wp-login.php`. */
const SIGN_IN_SEGMENT =
  /(?:^|[/_.-])(?:(?:log|sign)[-_]?(?:in|on|up|out|off)|o?auth2?|authenticat(?:e|ion)|authorize|sessions?|token|sso|saml)(?:$|[/_.-])/i;

/** Whether a URL's path is named like one that signs in or out. */
export function isSignInPath(url: string): boolean {
  return SIGN_IN_SEGMENT.test(pathOf(url));
}

export function pathOf(url: string): string {
  return url.replace(/^(?:\w+:)?\/\/[^/]*|[?#].*/g, "");
}
