import { isAbort } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import type { ActionState } from "./context";

/** Tells `onError` of a failure, once, however many handlers it passes through. */
export function reportFailure({ store, key, where }: ActionState, error: Error): void {
  const { scope } = store;
  const { onError } = scope.config.action;
  if (!onError || isAbort(error) || scope.reported.has(error)) return;
  scope.reported.add(error);
  observe(scope, where, () => scope.enter(() => onError(error, { store: store.name, action: key })));
}
