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
import { onStoreReset } from "../model/commit";
import type { StoreInstance } from "../scope/instance";
import { callKey } from "./freshness";
import { createLimiter } from "./limit";
import { usePageLoads } from "./page-load";
import { RefetchRetry } from "./refetch-retry";
import { type Trigger, type TriggerOptions, useTriggers } from "./triggers";
import { useVisibility } from "./visibility";

export interface QueryOptions extends TriggerOptions {
  /** For this many milliseconds a reply counts as fresh, and is not asked for again. Default: the request's, else 0. */
  staleTime?: number;
  /** Nothing runs while this is false. Default: `true`. */
  enabled?: MaybeRefOrGetter<boolean>;
  /** `false` loads in the browser alone, after hydration. Default: `true`. */
  server?: boolean;
  /** Waits until the input has not changed for this many milliseconds. */
  debounce?: number;
  /** Shows the previous input's data until the new one's has come. Default: true in `useStoreQuery`, else false. */
  keepPrevious?: boolean;
}

export interface UseStoreQuery {
  /** True during any request, a refresh behind cached data too. */
  loading: ComputedRef<boolean>;
  /** How the latest load went. */
  status: Readonly<Ref<ActionStatus>>;
  /** Why the latest load failed, or `null`. */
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
  /** It loads the input whole, and not one more page of it. */
  isWhole: boolean;
  /** Resolves to true when it has succeeded. */
  done?: Promise<boolean>;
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
  /** The latest job and those that it has spared, oldest first. */
  const running = new Set<Job>();
  const retry = new RefetchRetry(() => refetch("event"));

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
      const answer = invoke(
        action,
        { staleTime, ...call, signal },
        { kind: "query", force, owner: job, pageLoad, onKnown },
      );
      if (!known) report(job, "pending");
      return answer;
    };
  }

  /** Cancels the jobs that began before this one, or all. */
  function cancelJobs(before?: Job): void {
    for (const job of running) {
      if (job === before) return;
      running.delete(job);
      job.controller.abort();
    }
  }

  async function runJob(job: Job, work: Promise<unknown>): Promise<boolean> {
    try {
      await work;
      report(job, "success");
      if (running.has(job)) cancelJobs(job);
      if (job === latest && job.isWhole) retry.settle();
      return true;
    } catch (failure) {
      if (isAbort(failure)) report(job, "idle");
      else report(job, "error", failure as Error);
      if (SERVER && !isAbort(failure)) log(scope, "warn", messageOf(failure));
      if (job === latest && job.isWhole && !isAbort(failure)) retry.settle(failure);
      return false;
    } finally {
      running.delete(job);
      if (job === latest) latest = undefined;
    }
  }

  /** With `spares`, the job that is running goes on, until a later one has succeeded. */
  async function perform(load: Load, force?: boolean, spares?: boolean): Promise<void> {
    if (!current) return;
    const job: Job = { controller: new AbortController(), isWhole: load === loadInput };
    latest = job;
    running.add(job);
    job.done = runJob(job, load(current, callerFor(job, force)));
    // Afterwards, so that a request which both want goes on.
    if (!spares) cancelJobs(job);
    pageLoads.track(job.done);
    await whenIdle();
  }

  async function whenIdle(): Promise<void> {
    while (latest) await latest.done;
  }

  const hasMoved = (): boolean => inputKey(action, wanted.value) !== inputKey(action, current);

  /** Moves to the wanted input. Returns true when there is data to show for it already. */
  function select(first = false): boolean {
    limiter.cancel();
    retry.cancel();
    current = copy(wanted.value);
    if (DEV) warnOfUnknownOptions(action, current);
    if (current) return !!hooks.select?.(current, first);
    cancelJobs();
    latest = undefined;
    status.value = "idle";
    error.value = null;
    return false;
  }

  function start(): Promise<unknown> {
    const cached = select(true);
    const done = perform(loadInput);
    if (cached && !SERVER) return Promise.resolve();
    // On a slow server, events may keep the query loading for good. The page can show once its own load has landed.
    return SERVER || !latest ? done : latest.done!.then((hasSucceeded) => (hasSucceeded ? undefined : done));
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
    const isOutdated = trigger !== "stale" && trigger !== "interval";
    const mayStart = isOutdated ? retry.owe() : !latest;
    // Events may keep coming, and a slow list that each of them cancelled would never land.
    const spares = trigger === "event" || trigger === "gap";
    if (mayStart && !visibility.hidden) void perform(loadInput, trigger === "interval", spares);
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
    onStoreReset(store, () => retry.cancel());
    onScopeDispose(() => {
      limiter.cancel();
      retry.cancel();
      // Vue's server renderer stops a component's scope without the component having gone.
      if (!SERVER) cancelJobs();
    });
  });

  const loading = computed(() => status.value === "pending");
  return { status, error, loading, refresh, ready, perform, whenIdle, follow };
}
