import { type ComputedRef, type Ref, shallowRef } from "vue";
import { warnOfUnknownOptions } from "../action/check-call";
import { isReadAction } from "../action/context";
import { createControls } from "../action/controls";
import type { CallArguments } from "../action/definition";
import { invoke } from "../action/invoke";
import type { ActionStatus, Call } from "../action/options";
import { createStatus } from "../action/subscriber";
import { copy } from "../data/immutable";
import { DEV, SERVER } from "../diagnostics/environment";
import { type ActionError, isAbort } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { usePageLoads } from "../query/page-load";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";

export interface UseStoreAction<Options, Result> {
  /** Calls the action. A read during setup is a page load, which the server waits for. */
  execute(this: void, ...args: CallArguments<Options>): Promise<Result>;
  /** Whether a call is running. */
  loading: ComputedRef<boolean>;
  /** Where the action stands. */
  status: Readonly<Ref<ActionStatus>>;
  /** Why the last call failed, or `null`. */
  error: Readonly<Ref<ActionError | null>>;
  /** Clears the status and the error. */
  reset(this: void): void;
  /** Cancels the running calls. */
  abort(this: void): void;
}

export type LastCall<Options> = {
  [Name in "params" | "query" | "payload"]: Readonly<
    Ref<(Name extends keyof Options ? Options[Name] : never) | undefined>
  >;
};

/** A copy that later changes do not reach. A payload that holds itself has none, and stays as it is. */
function snapshot(value: unknown): unknown {
  try {
    return copy(value);
  } catch {
    return value;
  }
}

/**
 * An action with its status, for a component. `execute` resolves to `undefined` for a cancelled call and for a failed
 * page load, so that the template can show `error`; with `throwOnError` it rejects instead.
 * @example
 * const { execute, loading, error } = useStoreAction(bookStore, "list");
 * await execute();
 */
export function useStoreAction<
  Of extends AnyStore,
  Key extends ActionKey<Of>,
  Isolated extends boolean = false,
  Throws extends boolean = false,
>(
  store: Of,
  key: Key,
  options?: {
    /** Gives this use its own status and lock, and refs of the last call that ran. */
    isolated?: Isolated;
    throwOnError?: Throws;
  },
): NoInfer<
  UseStoreAction<OptionsOf<Of, Key>, ResultOf<Of, Key> | (Throws extends true ? never : undefined)> &
    (Isolated extends true ? LastCall<OptionsOf<Of, Key>> : unknown)
>;
export function useStoreAction(
  store: AnyStore,
  key: string,
  { isolated, throwOnError }: { isolated?: boolean; throwOnError?: boolean } = {},
): object {
  const instance = instanceOf(store);
  const action = memberOf(instance, "action", instance.actions, key);
  const { definition } = action;
  const loads = definition.type === "handler" || isReadAction(definition) ? usePageLoads() : undefined;
  const own = isolated ? createStatus() : undefined;
  const last = own && { params: shallowRef(), query: shallowRef(), payload: shallowRef() };
  const controls = own ? createControls(action, own) : instance.action[key]!;
  const { loading, status, error, abort } = controls;

  function remember(call: Call): void {
    if (last) for (const name of ["params", "query", "payload"] as const) last[name].value = snapshot(call[name]);
  }

  function reset(): void {
    controls.reset();
    remember({});
  }

  function execute(call: Call = {}): Promise<unknown> {
    if (DEV) warnOfUnknownOptions(action, call);
    const pageLoad = loads?.current();
    const onAccepted = (): void => remember(call);
    const result = invoke(action, call, { owner: own, status: own, pageLoad, onAccepted }).catch((failure: Error) => {
      if (throwOnError || !(pageLoad || isAbort(failure))) throw failure;
      // Nobody else on the server would hear of it.
      if (SERVER && !isAbort(failure)) log(instance.scope, "warn", failure.message);
    });
    loads?.track(result);
    return result;
  }

  return { execute, loading, status, error, reset, abort, ...last };
}

/**
 * A status ref for a call's `bind`.
 * @example await bookStore.action.list({ bind: { status: useIsolatedActionStatus() } });
 */
export function useIsolatedActionStatus(): Ref<ActionStatus> {
  return createStatus().status;
}

/**
 * An error ref for a call's `bind`.
 * @example await bookStore.action.list({ bind: { error: useIsolatedActionError() } });
 */
export function useIsolatedActionError(): Ref<ActionError | null> {
  return createStatus().error;
}
