import { type Fields, mapFields } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import { createHider, HIDDEN, isCredential, partsOfHeader } from "../diagnostics/secrets";
import type { ApiRequest } from "../http/message";
import { holdsSecret } from "../scope/conceal";
import type { Entry } from "./entry";

/** An error as it may be stored. A server may quote the request, and a part that quotes a credential is hidden whole. */
export function toStoredError(entry: Entry, error: ActionError, request?: ApiRequest): Entry["error"] {
  // A parameter that the entry has stored only sounds like a credential.
  const credentials = Object.entries({ ...request?.headers, ...request?.query })
    .filter(([name]) => isCredential(name) && !(name in entry.query))
    .flatMap(([name, value]) => partsOfHeader(name, String(value)));
  const hide = createHider({ credentials, places: [] });
  const { message, status, statusText, data } = error;
  const parts = JSON.parse(JSON.stringify({ message, status, statusText, data })) as Fields;
  const conceal = (part: unknown, name: string): unknown =>
    name !== "status" && holdsSecret(part, hide) ? HIDDEN : part;
  return mapFields(parts, conceal) as Entry["error"];
}
