import { shallowRef, triggerRef } from "vue";
import { abortError, isAbort } from "../diagnostics/errors";
import type { ActionState, Invocation, Run, Status, Subscriber } from "./context";
import type { ActionStatus } from "./options";

export function createStatus(): Status {
  return { status: shallowRef<ActionStatus>("idle"), error: shallowRef(null) };
}

/** A failure among overlapping calls stands. A cancelled call leaves the outcome of the others as it is. */
function outcomeAfter(outcome: ActionStatus, error?: Error): ActionStatus {
  if (isAbort(error) || outcome === "error") return outcome;
  return error ? "error" : "success";
}

function joinStatus({ overlaps }: ActionState, { status }: Status): void {
  const overlap = overlaps.get(status) ?? { count: 0, outcome: "idle" };
  overlap.count++;
  overlaps.set(status, overlap);
}

/** True when no other call is running on that status. */
function leaveStatus({ overlaps }: ActionState, { status }: Status): boolean {
  const overlap = overlaps.get(status)!;
  overlap.count--;
  if (!overlap.count) overlaps.delete(status);
  return !overlap.count;
}

/** The status is PENDING until the last caller that shares it has its answer. */
function reportEnd(subscriber: Subscriber, error?: Error): void {
  const { action } = subscriber.run;
  const overlap = action.overlaps.get(subscriber.status)!;
  overlap.outcome = outcomeAfter(overlap.outcome, error);
  const wasLast = leaveStatus(action, subscriber);
  if (error && !isAbort(error)) subscriber.error.value = error;
  if (wasLast) subscriber.status.value = overlap.outcome;
  triggerRef(action.activity);
}

/** Registers a caller with a run. */
export function subscribe(run: Run, { call, status, error, owner, lock }: Invocation): Subscriber {
  const { action } = run;
  const subscriber = { status, error, run, call, owner, lock } as Subscriber;
  const onAbort = (): void => unsubscribe(subscriber, call.signal!.reason);

  subscriber.promise = new Promise((resolve, reject) => {
    subscriber.settle = (failure, result) => {
      if (!action.subscribers.has(subscriber)) return;
      action.subscribers.delete(subscriber);
      run.subscribers.delete(subscriber);
      call.signal?.removeEventListener("abort", onAbort);
      reportEnd(subscriber, failure);
      if (failure) reject(failure);
      else resolve(result);
    };
  });

  clearError(action, subscriber);
  action.subscribers.add(subscriber);
  run.subscribers.add(subscriber);
  joinStatus(action, subscriber);
  call.signal?.addEventListener("abort", onAbort);
  status.value = "pending";
  triggerRef(action.activity);
  return subscriber;
}

/** The load of a page that was left goes on, but its failure or its delay is not the next page's. */
export function disownLeftLoads(action: ActionState, { status }: Status): void {
  for (const subscriber of action.subscribers) {
    const { pageLoad, reply } = subscriber.run;
    if (subscriber.status !== status || !pageLoad || reply.holders) continue;
    leaveStatus(action, subscriber);
    Object.assign(subscriber, createStatus());
    joinStatus(action, subscriber);
  }
}

export function clearError(action: ActionState, status: Status): void {
  const overlap = action.overlaps.get(status.status);
  if (overlap?.outcome === "error") overlap.outcome = "idle";
  status.error.value = null;
}

/** Ends one caller's wait, and the run too when nobody else waits for it. */
export function unsubscribe(subscriber: Subscriber, reason?: unknown): void {
  const { run } = subscriber;
  const error = abortError(run.action.where, reason);
  const othersWait = [...run.subscribers].some((other) => other !== subscriber);
  if (othersWait) subscriber.settle(error);
  else run.abort(error);
}
