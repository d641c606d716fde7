import { isCredential } from "../diagnostics/secrets";
import type { ActionScope } from "./context";

/** A scope may live as long as its process, and sign each request anew. */
const MAX_REMEMBERED = 100;

/** Notes the credentials among a request's headers, so that an error which echoes them can be rid of them. */
export function rememberCredentials(scope: ActionScope, headers: Iterable<[string, unknown]>): void {
  for (const [name, value] of headers) {
    if (!value || !isCredential(name)) continue;
    scope.sentCredentials ??= new Map();
    const sent = scope.sentCredentials;
    // The one that was used last goes last.
    sent.delete(String(value));
    sent.set(String(value), name);
    if (sent.size > MAX_REMEMBERED) sent.delete(sent.keys().next().value!);
  }
}
