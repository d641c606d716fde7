import { type MaybeRefOrGetter, onScopeDispose, toValue, watch } from "vue";
import type { ActionState, RefetchCause } from "../action/context";
import { SERVER } from "../diagnostics/environment";

export interface TriggerOptions {
  /** Runs again, if stale, when the visitor comes back to the tab. Default: `false`. */
  refetchOnFocus?: boolean;
  /** Runs again, if stale, when the network is back. Default: `false`. */
  refetchOnReconnect?: boolean;
  /** Runs again every this many milliseconds, while the tab is visible. */
  interval?: MaybeRefOrGetter<number | false | undefined>;
}

/** Why a query runs again by itself. `"stale"` leaves a fresh or a running one alone. */
export type Trigger = "stale" | "invalidated" | "interval" | RefetchCause;

/** Calls `fire` whenever there is a reason for the query to run again. */
export function useTriggers(action: ActionState, options: TriggerOptions, fire: (trigger: Trigger) => void): void {
  const whenVisible = (trigger: Trigger) => (): void => {
    if (!document.hidden) fire(trigger);
  };
  const listen = (target: EventTarget, event: string, listener: () => void): void => {
    target.addEventListener(event, listener);
    onScopeDispose(() => target.removeEventListener(event, listener));
  };

  const invalidated = (cause?: RefetchCause): void => fire(cause ?? "invalidated");
  action.onInvalidate.add(invalidated);
  onScopeDispose(() => action.onInvalidate.delete(invalidated));
  if (SERVER) return;

  if (options.refetchOnFocus) {
    listen(document, "visibilitychange", whenVisible("stale"));
    listen(window, "focus", whenVisible("stale"));
  }
  // In a hidden tab too: nothing would tell the query of it later.
  if (options.refetchOnReconnect) listen(window, "online", () => fire("stale"));
  watch(
    () => toValue(options.interval),
    (interval, _, onCleanup) => {
      const timer = interval ? setInterval(whenVisible("interval"), interval) : undefined;
      onCleanup(() => clearInterval(timer));
    },
    { immediate: true },
  );
}
