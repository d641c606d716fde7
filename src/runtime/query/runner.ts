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
import { warnOfUnknownOptions } from "../action/check-call";
import type { ActionState, Reply } from "../action/context";
import { invoke } from "../action/invoke";
import type { ActionStatus, Call } from "../action/options";
import { createStatus } from "../action/subscriber";
import { copy } from "../data/immutable";
import { stableKey } from "../data/key";
import { DEV, SERVER } from "../diagnostics/environment";
import { type ActionError, isAbort, messageOf } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { mergeHeaders } from "../http/message";
import type { StoreInstance } from "../scope/instance";
import { callKey } from "./freshness";
import { createLimiter } from "./limit";
import { usePageLoads } from "./page-load";
import { type Trigger, type TriggerOptions, useTriggers } from "./triggers";
import { useVisibility } from "./visibility";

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
export type CallAction = (call: Call) => Promise<unknown>;

/** Work for a query's current input, with one call or several. */
type Load = (input: Call, callAction: CallAction) => Promise<unknown>;

export interface QueryHooks {
  /** The query has moved to this input. Returns true when there is data to show for it already. */
  select?(input: Call, first: boolean): boolean | void;
  /** KeepAlive shows the query again, with the input that it had. */
  onReturn?(input: Call): void;
  load?: Load;
}

export interface Query extends UseStoreQuery {
  ready: Promise<unknown>;
  /** Runs `load` as the query's latest job, with its status. */
  perform(load: Load, force?: boolean): Promise<void>;
  whenIdle(): Promise<void>;
  /** Moves to a changed input now, without waiting for a watcher, which a server never runs. */
  follow(): void;
}

/** One run of a `Load`. Only the latest job of a query sets its status. */
interface Job {
  controller: AbortController;
  done?: Promise<void>;
}

export function awaitable<Result extends object>(result: Result, ready: Promise<unknown>): AwaitableQuery<Result> {
  return Object.assign(
    ready.then(() => result),
    result,
  );
}

function inputKey(action: ActionState, call: Call | undefined): string | undefined {
  return call && stableKey([callKey(action, call), mergeHeaders(call.headers)]);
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
  const pageLoads = usePageLoads();
  const limiter = createLimiter({ debounce: options.debounce });
  const visibility = useVisibility(resume);
  const loadInput: Load = hooks.load ?? ((call, callAction) => callAction(call));
  const staleTime = options.staleTime ?? action.definition.options.staleTime ?? 0;
  // The input is read only while enabled, since it may rely on what `enabled` checks.
  const wanted = computed(() => (toValue(options.enabled ?? true) ? scope.run(input) : undefined));
  let current: Call | undefined;
  let latest: Job | undefined;

  function report(job: Job, outcome: ActionStatus, failure: Error | null = null): void {
    if (job !== latest) return;
    status.value = outcome;
    error.value = failure;
  }

  function callerFor(job: Job, force?: boolean): CallAction {
    const pageLoad = pageLoads.current();
    return (call) => {
      let known = false;
      // At once, so that hydration renders what the server did.
      function onKnown(reply: Reply): void {
        known = true;
        report(job, reply.error ? "error" : "success", reply.error);
      }
      const signal = call.signal ? AbortSignal.any([job.controller.signal, call.signal]) : job.controller.signal;
      const answer = invoke(action, { staleTime, ...call, signal }, { force, owner: job, pageLoad, onKnown });
      if (!known) report(job, "pending");
      return answer;
    };
  }

  async function runJob(job: Job, work: Promise<unknown>): Promise<void> {
    try {
      await work;
      report(job, "success");
    } catch (failure) {
      if (isAbort(failure)) report(job, "idle");
      else report(job, "error", failure as Error);
      if (SERVER && !isAbort(failure)) log(scope, "warn", messageOf(failure));
    }
    if (job === latest) latest = undefined;
  }

  function perform(load: Load, force?: boolean): Promise<void> {
    if (!current) return Promise.resolve();
    const previous = latest;
    const job: Job = { controller: new AbortController() };
    latest = job;
    job.done = runJob(job, load(current, callerFor(job, force)));
    // Afterwards, so that a request which both want goes on.
    previous?.controller.abort();
    pageLoads.track(job.done);
    return whenIdle();
  }

  async function whenIdle(): Promise<void> {
    while (latest) await latest.done;
  }

  const hasMoved = (): boolean => inputKey(action, wanted.value) !== inputKey(action, current);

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
    const done = perform(loadInput);
    return cached && !SERVER ? Promise.resolve() : done;
  }

  function follow(): void {
    if (visibility.hidden || !hasMoved()) return;
    // The cache does not go by most headers, so it would answer with what the old ones brought.
    const onlyHeadersMoved = current && wanted.value && callKey(action, current) === callKey(action, wanted.value);
    select();
    void perform(loadInput, onlyHeadersMoved);
  }

  function refresh(): Promise<void> {
    if (hasMoved()) select();
    return perform(loadInput, true);
  }

  function refetch(trigger: Trigger): void {
    const letsJobFinish = latest && trigger !== "invalidated";
    if (!visibility.hidden && !letsJobFinish) void perform(loadInput, trigger === "interval");
  }

  function resume(): void {
    if (hasMoved()) return follow();
    if (current) hooks.onReturn?.(current);
    refetch("stale");
  }

  const skipped = options.server === false && (SERVER || pageLoads.current()?.hydrating);
  if (skipped && !SERVER) onMounted(() => void start());
  const ready = skipped ? Promise.resolve() : start();

  // Outside a component it lasts as long as the store's scope.
  (getCurrentScope() ?? scope.effects).run(effectScope)!.run(() => {
    watch(
      () => inputKey(action, wanted.value),
      () => visibility.unlessHidden(() => limiter(follow)),
    );
    useTriggers(action, options, refetch);
    onScopeDispose(() => {
      limiter.cancel();
      // Vue's server renderer stops a component's scope without the component having gone.
      if (!SERVER) latest?.controller.abort();
    });
  });

  const loading = computed(() => status.value === "pending");
  return { status, error, loading, refresh, ready, perform, whenIdle, follow };
}
