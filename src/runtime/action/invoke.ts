import { defined } from "../data/fields";
import { stableKey } from "../data/key";
import { EXPLAINS } from "../diagnostics/environment";
import { abortError, ActionConcurrentError, at } from "../diagnostics/errors";
import {
  type ActionState,
  type Caller,
  type Invocation,
  isReadAction,
  type Reply,
  type ReplyCache,
  type Run,
  type Subscriber,
} from "./context";
import type { ActionCall, ActionConcurrent, Call, InternalCall } from "./options";
import { createRun } from "./run";
import { clearError, disownLeftLoads, subscribe, unsubscribe } from "./subscriber";

function statedStrategy({ store, definition }: ActionState, call: Call): ActionConcurrent | undefined {
  return call.concurrent ?? definition.options.concurrent ?? store.scope.config.action.concurrent;
}

/** Calls with different locks do not contend. A call without one contends with all. */
export function lockOf(action: ActionState, call: Call): string | undefined {
  const { options, plugin } = action.definition;
  const { concurrentKey, payload } = options;
  if (!concurrentKey) return statedStrategy(action, call) ? undefined : plugin?.lock?.(call, action);
  if (concurrentKey === "params") return stableKey(call.params ?? {});
  return String(concurrentKey({ params: {}, query: {}, payload, ...defined(call) } as ActionCall<never>));
}

function describeCall(action: ActionState, given: Call, caller: Caller): Invocation {
  const { store, definition } = action;
  const call: InternalCall = definition.plugin?.start?.(given, action) ?? given;
  const { status, error } = caller.status ?? action;
  const isCachedHandler = definition.type === "handler" && call.staleTime !== undefined;
  const mayBeShared = caller.pageLoad || isReadAction(definition) || isCachedHandler;
  return {
    action,
    call,
    caller,
    status: call.bind?.status ?? status,
    error: call.bind?.error ?? error,
    key: mayBeShared ? store.replies.keyOf(action, call) : undefined,
    staleTime: call.staleTime ?? definition.options.staleTime,
    owner: caller.owner ?? action,
    lock: lockOf(action, call),
  };
}

function strategyOf({ action, call }: Invocation): ActionConcurrent {
  return statedStrategy(action, call) ?? "block";
}

/** The running calls that this one's concurrency strategy applies to. */
function contenders({ action, owner, lock }: Invocation): Subscriber[] {
  const overlaps = (other: Subscriber): boolean =>
    lock === undefined || other.lock === undefined || other.lock === lock;
  return [...action.subscribers].filter((other) => other.owner === owner && overlaps(other));
}

function cancelContenders(invocation: Invocation, spared?: Run): void {
  if (strategyOf(invocation) !== "cancel") return;
  for (const other of contenders(invocation)) {
    if (other.run !== spared) unsubscribe(other);
  }
}

function findFreshReply(invocation: Invocation): ReturnType<ReplyCache["findFresh"]> {
  const { action, key, caller, staleTime } = invocation;
  if (!key || caller.force) return;
  // A contender's reply would land on top of the cached one.
  return action.store.replies.findFresh(invocation, contenders(invocation).length ? 0 : staleTime);
}

/** A prefetch serves the first who wants its reply. Those after it go by `staleTime`. */
function spendPrefetch({ caller }: Invocation, reply: Reply): void {
  if (reply.prefetched && caller.kind !== "prefetch") reply.prefetched = false;
}

function answerFromCache(invocation: Invocation, reply: Reply): unknown {
  const { action, caller, status, error } = invocation;
  cancelContenders(invocation);
  spendPrefetch(invocation, reply);
  caller.pageLoad?.hold(reply);
  caller.onAccepted?.();
  caller.onKnown?.(reply);
  if (!action.overlaps.has(status)) status.value = reply.error ? "error" : "success";
  clearError(action, invocation);
  if (!reply.error) return reply.result;
  error.value = reply.error;
  throw reply.error;
}

/** The run of an equal read, or the one that SKIP joins. It throws where BLOCK refuses the call. */
function findSharedRun(invocation: Invocation): Run | undefined {
  const { action, key, caller, staleTime } = invocation;
  const sharesReads = key && !caller.force && (caller.pageLoad || staleTime !== undefined);
  const equalRun = sharesReads ? action.store.replies.findRunning(invocation) : undefined;
  const strategy = strategyOf(invocation);
  if (equalRun || strategy === "allow" || strategy === "cancel") return equalRun;

  const [running] = contenders(invocation);
  if (strategy === "skip") return running?.run;
  if (running && !caller.pageLoad) {
    const advice = EXPLAINS && "Await that call, or set concurrent or concurrentKey.";
    throw new ActionConcurrentError(at(action.where, "it is already running.", advice));
  }
}

function waitFor(run: Run, invocation: Invocation): Promise<unknown> {
  const { pageLoad } = invocation.caller;
  run.pageLoad ||= !!pageLoad;
  spendPrefetch(invocation, run.reply);
  pageLoad?.hold(run.reply);
  const { promise } = subscribe(run, invocation);
  // After the new subscriber, so that `loading` holds throughout.
  cancelContenders(invocation, run);
  return promise;
}

/** The gate that every call goes through: a known answer, else a run to share, else a new run. */
export async function invoke(action: ActionState, call: Call = {}, caller: Caller = {}): Promise<unknown> {
  if (call.signal?.aborted) throw abortError(action.where, call.signal.reason);
  const invocation = describeCall(action, call, caller);
  if (caller.pageLoad) disownLeftLoads(action, invocation);

  const found = findFreshReply(invocation);
  const cached = found instanceof Promise ? await found : found;
  if (call.signal?.aborted) throw abortError(action.where, call.signal.reason);
  if (cached) return answerFromCache(invocation, cached);

  const shared = findSharedRun(invocation);
  const isSkipped = shared && (!shared.key || shared.key !== invocation.key);
  if (!isSkipped) caller.onAccepted?.();
  if (shared) return waitFor(shared, invocation);

  const run = createRun(invocation);
  const result = waitFor(run, invocation);
  run.start();
  return result;
}
