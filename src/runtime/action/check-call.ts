import { at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import type { ActionState } from "./context";
import type { Call } from "./options";

// prettier-ignore
const OPTIONS: Record<keyof Call, 1> = {
  params: 1, query: 1, body: 1, payload: 1, headers: 1, timeout: 1, signal: 1, concurrent: 1, bind: 1, validate: 1,
  retry: 1, credentials: 1, queryFormat: 1, maxResponseBytes: 1, staleTime: 1, transformer: 1, commit: 1,
  onUploadProgress: 1, vary: 1, multipart: 1, waitForSession: 1,
};

/** In development. Without types, `create({ title })` would post an empty body without a word. */
export function warnOfUnknownOptions({ store, where }: ActionState, call: Call | undefined): void {
  // `@click="execute"` passes an event, which is harmless.
  if (call instanceof Event) return;
  const unknown = Object.keys(call ?? {}).filter((key) => !(key in OPTIONS));
  if (!unknown.length) return;
  log(
    store.scope,
    "warn",
    at(where, `a call has no option ${unknown.join(", ")}. Put data under params, query, body or payload.`),
  );
}
