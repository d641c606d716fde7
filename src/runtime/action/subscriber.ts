import { shallowRef, triggerRef } from "vue";
import { abortError, isAbort } from "../diagnostics/errors";
import type { ActionState, Invocation, Run, Status, Subscriber } from "./context";
import type { ActionStatus } from "./options";

export function createStatus(): Status {
  return { status: shallowRef<ActionStatus>("idle"), error: shallowRef(null) };
}

export function sharingStatus(action: ActionState, { status }: Status): Subscriber[] {
  return [...action.subscribers].filter((subscriber) => subscriber.status === status);
}

/** A failure among overlapping calls stands. A cancelled call leaves the outcome of the others as it is. */
function outcomeOf({ outcome }: Subscriber, error?: Error): ActionStatus {
  if (isAbort(error) || outcome === "error") return outcome;
  return error ? "error" : "success";
}

/** The status is PENDING until the last caller that shares it has its answer. */
function reportEnd(subscriber: Subscriber, error?: Error): void {
  const { action } = subscriber.run;
  const outcome = outcomeOf(subscriber, error);
  const others = sharingStatus(action, subscriber);
  for (const other of others) {
    if (other.outcome !== "error" && outcome !== "idle") other.outcome = outcome;
  }
  if (error && !isAbort(error)) subscriber.error.value = error;
  if (!others.length) subscriber.status.value = outcome;
  triggerRef(action.activity);
}

/** Registers a caller with a run. */
export function subscribe(run: Run, { call, status, error, owner, lock }: Invocation): Subscriber {
  const { action } = run;
  const subscriber = { status, error, run, call, owner, lock, outcome: "idle" } as Subscriber;
  const onAbort = (): void => unsubscribe(subscriber, call.signal!.reason);

  subscriber.promise = new Promise((resolve, reject) => {
    subscriber.settle = (failure, result) => {
      if (!action.subscribers.has(subscriber)) return;
      action.subscribers.delete(subscriber);
      call.signal?.removeEventListener("abort", onAbort);
      reportEnd(subscriber, failure);
      if (failure) reject(failure);
      else resolve(result);
    };
  });

  clearError(action, subscriber);
  action.subscribers.add(subscriber);
  call.signal?.addEventListener("abort", onAbort);
  status.value = "pending";
  triggerRef(action.activity);
  return subscriber;
}

/** The load of a page that was left goes on, but its failure or its delay is not the next page's. */
export function disownLeftLoads(action: ActionState, status: Status): void {
  for (const subscriber of sharingStatus(action, status)) {
    const { pageLoad, reply } = subscriber.run;
    if (pageLoad && !reply.holders) Object.assign(subscriber, createStatus());
  }
}

export function clearError(action: ActionState, status: Status): void {
  for (const other of sharingStatus(action, status)) {
    if (other.outcome === "error") other.outcome = "idle";
  }
  status.error.value = null;
}

/** Ends one caller's wait, and the run too when nobody else waits for it. */
export function unsubscribe(subscriber: Subscriber, reason?: unknown): void {
  const { run } = subscriber;
  const error = abortError(run.action.where, reason);
  const othersWait = [...run.action.subscribers].some((other) => other !== subscriber && other.run === run);
  if (othersWait) subscriber.settle(error);
  else run.abort(error);
}
