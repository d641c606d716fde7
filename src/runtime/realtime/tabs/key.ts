import type { Scope } from "../../scope/scope";
import type { Attempt } from "../reconnect";
import { cookieHints } from "./era";

/** Pages that are not served over HTTPS have neither. */
export function canShare(): boolean {
  return !!globalThis.navigator?.locks && !!crypto.subtle;
}

/** Equal for tabs that would get the same events. It is a digest, since any script of the origin can list the locks. */
export async function sharingKey(scope: Scope, user: string, attempt: Attempt): Promise<string> {
  const { url, init, heartbeat, maxMessageSize } = attempt;
  const request = [new URL(url, location.href).href, [...new Headers(init.headers)], init.credentials];
  const text = JSON.stringify([user, cookieHints(scope, user), request, heartbeat, maxMessageSize]);
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return btoa(String.fromCharCode(...new Uint8Array(digest)));
}
