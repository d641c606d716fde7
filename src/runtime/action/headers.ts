import { filterFields } from "../data/fields";
import { digest, stableKey } from "../data/key";
import { type HeadersInput, mergeHeaders } from "../http/message";
import type { ActionState } from "./context";
import type { Call } from "./options";
import { resolveOption } from "./request";

/** A digest of the headers that a reply varies by. Keys go into the page, so they must not hold the values. */
export function variantOf(
  { store, definition }: ActionState,
  call: Call,
  headers: HeadersInput | undefined,
): string | undefined {
  if (!headers) return;
  const names = ["accept-language", store.scope.config.action.vary, definition.options.vary, call.vary].flat();
  const varying = filterFields(mergeHeaders(headers), (_, name) =>
    names.some((other) => other?.toLowerCase() === name),
  );
  return Object.keys(varying).length ? digest(stableKey(varying)) : undefined;
}

/** The headers of the definition, with the call's on top. */
export function ownHeaders({ store, definition }: ActionState, call: Call): HeadersInput[] {
  return [resolveOption<HeadersInput>(store, definition.options.headers) ?? {}, call.headers ?? {}];
}
