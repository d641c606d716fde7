import {
  computed,
  type ComputedRef,
  effectScope,
  getCurrentScope,
  type MaybeRefOrGetter,
  onMounted,
  onScopeDispose,
  type Ref,
  toValue,
  watch,
} from "vue";
import { callKey, stableKey } from "../action/cache";
import { warnOfUnknownOptions } from "../action/check-call";
import type { ActionState, Caller } from "../action/context";
import { invoke } from "../action/invoke";
import type { ActionStatus, Call } from "../action/options";
import { createStatus } from "../action/ticket";
import { copy } from "../data/immutable";
import { DEV, SERVER } from "../diagnostics/environment";
import { type ActionError, isAbort } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { mergeHeaders } from "../http/message";
import type { StoreInstance } from "../scope/instance";
import { createLimiter } from "./limit";
import { usePageLoads } from "./page-load";
import { type TriggerOptions, useTriggers } from "./triggers";

export interface QueryOptions extends TriggerOptions {
  /** For this many milliseconds a reply counts as fresh, and is not asked for again. Default: the request's, else 0. */
  staleTime?: number;
  /** Nothing runs while this is false. */
  enabled?: MaybeRefOrGetter<boolean>;
  /** `false` loads in the browser alone, after hydration. */
  server?: boolean;
  /** Waits until the input has not changed for this many milliseconds. */
  debounce?: number;
  /** Shows the previous input's data until the new one's has come. Default: true in `useStoreQuery`, else false. */
  keepPrevious?: boolean;
}

export interface UseStoreQuery {
  /** True during any request, a refresh behind cached data too. */
  loading: ComputedRef<boolean>;
  status: Readonly<Ref<ActionStatus>>;
  error: Readonly<Ref<ActionError | null>>;
  /** Asks the server now. It never rejects: a failure is in `error`. */
  refresh(this: void): Promise<void>;
}

/** Usable at once, and awaitable for its first load. */
export type AwaitableQuery<Result> = Result & Promise<Result>;

/** Makes one call on the query's behalf. */
export type Ask = (call: Call) => Promise<unknown>;

export interface QueryHooks {
  /** The query has moved to this input. Returns true when there is data to show for it already. */
  select?(call: Call, first: boolean): boolean | void;
  /** Loads an input, with one call or several. */
  load?(call: Call, ask: Ask): Promise<unknown>;
}

export interface Query extends UseStoreQuery {
  ready: Promise<unknown>;
  /** Runs `job` as the query's latest work, with its status. */
  perform(job: (call: Call, ask: Ask) => Promise<unknown>, force?: boolean): Promise<void>;
  whenIdle(): Promise<void>;
}

export function awaitable<Result extends object>(result: Result, ready: Promise<unknown>): AwaitableQuery<Result> {
  return Object.assign(
    ready.then(() => result),
    result,
  );
}

function inputKey(call: Call | undefined): string | undefined {
  return call && callKey(stableKey(mergeHeaders(call.headers)), call);
}

export function createQuery(
  store: StoreInstance,
  action: ActionState,
  input: () => Call | undefined,
  options: QueryOptions,
  hooks: QueryHooks,
): Query {
  const { scope } = store;
  const { status, error } = createStatus();
  const loads = usePageLoads();
  const limiter = createLimiter({ debounce: options.debounce });
  const load = hooks.load ?? ((call, ask) => ask(call));
  const staleTime = options.staleTime ?? action.definition.options.staleTime ?? 0;
  // The input is read only while enabled, since it may rely on what `enabled` checks.
  const wanted = computed(() => (toValue(options.enabled ?? true) ? scope.run(input) : undefined));
  let current: Call | undefined;
  let latest: { controller: AbortController; done?: Promise<void> } | undefined;

  function perform(job: (call: Call, ask: Ask) => Promise<unknown>, force?: boolean): Promise<void> {
    if (!current) return Promise.resolve();
    const previous = latest;
    const turn: typeof latest = (latest = { controller: new AbortController() });
    const end = (outcome: ActionStatus, failure: Error | null = null): void => {
      if (latest !== turn) return;
      status.value = outcome;
      error.value = failure;
    };
    const { signal } = turn.controller;
    let known = false;
    const caller: Caller = {
      force,
      owner: turn,
      pageLoad: loads.current(),
      // At once, so that hydration renders what the server did.
      onKnown: (reply) => void ((known = true), end(reply.error ? "error" : "success", reply.error)),
    };
    const ask: Ask = (call) => {
      known = false;
      const answer = invoke(
        action,
        { staleTime, ...call, signal: call.signal ? AbortSignal.any([signal, call.signal]) : signal },
        caller,
      );
      if (!known) end("pending");
      return answer;
    };
    turn.done = job(current, ask)
      .then(
        () => end("success"),
        (failure: Error) => {
          if (isAbort(failure)) return end("idle");
          if (SERVER) log(scope, "warn", failure.message);
          end("error", failure);
        },
      )
      .then(() => void (latest === turn && (latest = undefined)));
    // Afterwards, so that a request which both want goes on.
    previous?.controller.abort();
    loads.track(turn.done);
    return whenIdle();
  }

  async function whenIdle(): Promise<void> {
    while (latest) await latest.done;
  }

  const hasMoved = (): boolean => inputKey(wanted.value) !== inputKey(current);

  /** Moves to the wanted input. Returns true when there is data to show for it already. */
  function select(first = false): boolean {
    limiter.cancel();
    current = copy(wanted.value);
    if (DEV) warnOfUnknownOptions(action, current);
    if (current) return !!hooks.select?.(current, first);
    latest?.controller.abort();
    latest = undefined;
    status.value = "idle";
    error.value = null;
    return false;
  }

  function start(): Promise<unknown> {
    const cached = select(true);
    const done = perform(load);
    return cached && !SERVER ? Promise.resolve() : done;
  }

  function follow(): void {
    if (!hasMoved()) return;
    // The cache does not go by headers, so it would answer with what the old ones brought.
    const headersAlone = current && wanted.value && callKey("", current) === callKey("", wanted.value);
    select();
    void perform(load, headersAlone);
  }

  function refresh(): Promise<void> {
    if (hasMoved()) select();
    return perform(load, true);
  }

  const skipped = options.server === false && (SERVER || loads.current()?.hydrating);
  if (skipped && !SERVER) onMounted(() => void start());
  const ready = skipped ? Promise.resolve() : start();

  // Outside a component it lasts as long as the store's scope.
  (getCurrentScope() ?? scope.effects).run(effectScope)!.run(() => {
    watch(
      () => inputKey(wanted.value),
      () => limiter(follow),
    );
    useTriggers(
      action,
      options,
      (trigger) => void ((trigger === "invalidated" || !latest) && perform(load, trigger === "interval")),
    );
    onScopeDispose(() => {
      limiter.cancel();
      // Vue's server renderer stops a component's scope without the component having gone.
      if (!SERVER) latest?.controller.abort();
    });
  });

  return { status, error, loading: computed(() => status.value === "pending"), refresh, ready, perform, whenIdle };
}
