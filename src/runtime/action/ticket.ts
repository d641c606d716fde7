import { shallowRef, triggerRef } from "vue";
import { abortError, isAbort } from "../diagnostics/errors";
import type { ActionState, Run, Status, Ticket } from "./context";
import type { ActionStatus, Call } from "./options";

export function createStatus(): Status {
  return { status: shallowRef<ActionStatus>("idle"), error: shallowRef(null) };
}

export function sharingStatus(action: ActionState, { status }: Status): Ticket[] {
  return [...action.tickets].filter((ticket) => ticket.status === status);
}

/** Registers a caller with a run. The status is PENDING until the last caller that shares it has its answer. */
export function createTicket(run: Run, call: Call, status: Status, owner: object, lock?: string): Ticket {
  const { action } = run;
  const ticket = { ...status, run, call, owner, lock, outcome: "idle" } as Ticket;
  const cancel = (): void => cancelTicket(ticket, call.signal!.reason);

  ticket.promise = new Promise((resolve, reject) => {
    ticket.settle = (error, result) => {
      if (!action.tickets.delete(ticket)) return;
      call.signal?.removeEventListener("abort", cancel);
      const failed = error && !isAbort(error);
      const outcome = failed || ticket.outcome === "error" ? "error" : error ? ticket.outcome : "success";
      const others = sharingStatus(action, ticket);
      for (const other of others) if (other.outcome !== "error" && outcome !== "idle") other.outcome = outcome;
      if (failed) ticket.error.value = error;
      if (!others.length) ticket.status.value = outcome;
      triggerRef(action.activity);
      if (error) reject(error);
      else resolve(result);
    };
  });

  clearError(action, status);
  action.tickets.add(ticket);
  call.signal?.addEventListener("abort", cancel);
  status.status.value = "pending";
  triggerRef(action.activity);
  return ticket;
}

/** The load of a page that was left goes on, but its failure or its delay is not the next page's. */
export function disownLeftLoads(action: ActionState, status: Status): void {
  for (const ticket of sharingStatus(action, status)) {
    if (ticket.run.pageLoad && !ticket.run.reply.holders) Object.assign(ticket, createStatus());
  }
}

export function clearError(action: ActionState, status: Status): void {
  for (const other of sharingStatus(action, status)) if (other.outcome === "error") other.outcome = "idle";
  status.error.value = null;
}

/** Ends one caller's wait, and the run too when nobody else waits for it. */
export function cancelTicket(ticket: Ticket, reason?: unknown): void {
  const { run } = ticket;
  const error = abortError(run.action.where, reason);
  if ([...run.action.tickets].some((other) => other !== ticket && other.run === run)) ticket.settle(error);
  else run.abort(error);
}
