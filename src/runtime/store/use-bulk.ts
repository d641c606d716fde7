import { computed, type ComputedRef, type Ref, shallowRef, watch } from "vue";
import { warnOfUnknownOptions } from "../action/check-call";
import type { ActionState } from "../action/context";
import { invoke, lockOf } from "../action/invoke";
import type { Call } from "../action/options";
import { isList } from "../data/fields";
import { equal } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { abortError, type ActionError, asError, at } from "../diagnostics/errors";
import { pauseRefetches } from "../query/invalidation";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";

/** How each call of a bulk has ended. Both lists are in the order of the calls. */
export interface BulkResult<Options, Result> {
  done: { call: Options; result: Result }[];
  /** A call that was cancelled, or never began, has an `AbortError`. */
  failed: { call: Options; error: ActionError }[];
}

export interface UseStoreBulk<Options, Result> {
  /** Makes the calls, six at a time. It never rejects. */
  execute<Given extends Options>(this: void, calls: readonly Given[]): Promise<BulkResult<Given, Result>>;
  /** How many calls have ended, well or not. It keeps its last value until the next bulk begins. */
  progress: Readonly<Ref<{ finished: number; total: number }>>;
  /** Whether calls are running or waiting. */
  loading: ComputedRef<boolean>;
  /** Cancels the running calls, which the server may have carried out by then, and begins no other. */
  abort(this: void): void;
}

/** As many as a browser sends to one host over HTTP/1.1. */
const AT_A_TIME = 6;

type Outcome = { result: unknown } | { error: ActionError };

interface Job {
  call: Call;
  /** Calls with one lock would block or cancel each other, so they take turns. */
  lock?: string;
  outcome: Promise<Outcome>;
  end(outcome: Outcome): void;
}

/** The calls from a first `execute` until none is left. */
interface Batch {
  waiting: Job[];
  running: Set<Job>;
  controller: AbortController;
  resumeRefetches(): void;
}

function createJob(action: ActionState, call: Call): Job {
  let end!: Job["end"];
  const outcome = new Promise<Outcome>((resolve) => {
    end = resolve;
  });
  try {
    return { call, lock: lockOf(action, call), outcome, end };
  } catch {
    // The app's `concurrentKey` throws again when the call is made, which reports it.
    return { call, outcome, end };
  }
}

async function makeCall(action: ActionState, job: Job, cancelled: AbortSignal): Promise<Outcome> {
  try {
    const { call, lock } = job;
    if (DEV) warnOfUnknownOptions(action, call);
    const signal = call.signal ? AbortSignal.any([cancelled, call.signal]) : cancelled;
    // A lock for one row still keeps out a second call for that row. A lock for the whole action would fail five of six.
    const owner = lock === undefined ? job : action;
    return { result: await invoke(action, { ...call, signal }, { owner }) };
  } catch (error) {
    return { error: asError(error) };
  }
}

function sortOutcomes(calls: readonly Call[], outcomes: readonly Outcome[]): BulkResult<Call, unknown> {
  const sorted: BulkResult<Call, unknown> = { done: [], failed: [] };
  for (const [index, outcome] of outcomes.entries()) {
    const call = calls[index]!;
    if ("error" in outcome) sorted.failed.push({ call, ...outcome });
    else sorted.done.push({ call, ...outcome });
  }
  return sorted;
}

/**
 * Calls an action for many rows, and tells which calls have failed. The store's queries refetch once, at the end.
 * @example
 * const { execute, progress } = useStoreBulk(invoices, "send");
 * const { failed } = await execute(selected.value.map(({ id }) => ({ params: { id } })));
 */
export function useStoreBulk<Of extends AnyStore, Key extends ActionKey<Of>>(
  store: Of,
  key: Key,
): NoInfer<UseStoreBulk<OptionsOf<Of, Key>, ResultOf<Of, Key>>>;
export function useStoreBulk(store: AnyStore, key: string): object {
  const instance = instanceOf(store);
  const action = memberOf(instance, "action", instance.actions, key);
  const progress = shallowRef({ finished: 0, total: 0 });
  const current = shallowRef<Batch>();

  function count(finished: number, added: number): void {
    progress.value = { finished: progress.value.finished + finished, total: progress.value.total + added };
  }

  function openBatch(): Batch {
    const resume = pauseRefetches(instance);
    // The calls that are left must not go out as the next user. This outlives the component, as the calls do.
    instance.resets ??= shallowRef(0);
    const stopWatching = instance.scope.effects.run(() => watch(instance.resets!, abort, { flush: "sync" }));
    const resets = instance.resets.value;
    function resumeRefetches(): void {
      stopWatching?.();
      resume(instance.resets!.value === resets);
    }
    progress.value = { finished: 0, total: 0 };
    return { waiting: [], running: new Set(), controller: new AbortController(), resumeRefetches };
  }

  async function runJob(batch: Batch, job: Job): Promise<void> {
    batch.running.add(job);
    const outcome = await makeCall(action, job, batch.controller.signal);
    batch.running.delete(job);
    if (batch === current.value) count(1, 0);
    advance(batch);
    job.end(outcome);
  }

  /** Fills the free places, and ends the batch when nothing is left. */
  function advance(batch: Batch): void {
    const { waiting, running } = batch;
    const isFree = ({ lock }: Job): boolean => lock === undefined || ![...running].some((other) => other.lock === lock);
    while (running.size < AT_A_TIME) {
      const next = waiting.findIndex(isFree);
      if (next < 0) break;
      void runJob(batch, waiting.splice(next, 1)[0]!);
    }
    if (running.size) return;
    if (batch === current.value) current.value = undefined;
    batch.resumeRefetches();
  }

  function abort(): void {
    const batch = current.value;
    if (!batch) return;
    current.value = undefined;
    count(batch.waiting.length + batch.running.size, 0);
    for (const job of batch.waiting.splice(0)) job.end({ error: abortError(action.where) });
    batch.controller.abort();
  }

  function execute(calls: readonly Call[]): Promise<BulkResult<Call, unknown>> {
    if (!isList(calls)) {
      throw new TypeError(at(action.where, "a bulk takes a list of calls.", "Pass [{ params: { id } }, …]."));
    }
    const given = [...calls];
    current.value ??= openBatch();
    const batch = current.value;
    // A double click asks for the same calls again, and gets the outcomes of the first.
    const unfinished = [...batch.running, ...batch.waiting];
    const outcomes = given.map((call) => {
      const repeated = unfinished.find((job) => equal(job.call, call));
      if (repeated) return repeated.outcome;
      const job = createJob(action, call);
      batch.waiting.push(job);
      return job.outcome;
    });
    count(0, batch.running.size + batch.waiting.length - unfinished.length);
    advance(batch);
    return Promise.all(outcomes).then((ended) => sortOutcomes(given, ended));
  }

  return { execute, progress, loading: computed(() => !!current.value), abort };
}
