import { defined } from "../data/fields";
import { abortError, ActionConcurrentError, at } from "../diagnostics/errors";
import { isRead } from "../http/message";
import { callKey, findShared, recall, stableKey } from "./cache";
import type { ActionState, Caller } from "./context";
import type { ActionCall, Call } from "./options";
import { createRun } from "./run";
import { cancelTicket, clearError, createTicket, disownLeftLoads, sharingStatus } from "./ticket";

function lockOf({ definition: { options } }: ActionState, call: Call): string | undefined {
  const { concurrentKey, payload } = options;
  if (concurrentKey === "params") return stableKey(call.params ?? {});
  return (
    concurrentKey && String(concurrentKey({ params: {}, query: {}, payload, ...defined(call) } as ActionCall<never>))
  );
}

/** The gate that every call goes through: a known answer, else a run to share, else the concurrency strategy. */
export async function invoke(action: ActionState, given: Call = {}, caller: Caller = {}): Promise<unknown> {
  const { store, where } = action;
  const { method, options, plugin } = action.definition;
  if (given.signal?.aborted) throw abortError(where, given.signal.reason);

  const call = plugin?.start?.(given, store) ?? given;
  const { pageLoad, owner = action, force } = caller;
  const base = caller.status ?? action;
  const status = { status: call.bind?.status ?? base.status, error: call.bind?.error ?? base.error };
  const key =
    pageLoad || isRead(method) || (call.staleTime !== undefined && !method) ? callKey(action.key, call) : undefined;
  const staleTime = call.staleTime ?? options.staleTime;
  const lock = lockOf(action, call);
  const rivals = [...action.tickets].filter((ticket) => ticket.owner === owner && ticket.lock === lock);
  const strategy = call.concurrent ?? options.concurrent ?? store.scope.config.action.concurrent ?? "block";
  if (pageLoad) disownLeftLoads(action, status);

  // A rival's reply would land on top of the cached one.
  const known = key && !force && recall(action, key, caller, rivals.length ? 0 : staleTime);
  if (known) {
    if (strategy === "cancel") for (const rival of rivals) cancelTicket(rival);
    pageLoad?.hold(known);
    caller.onKnown?.(known);
    if (!sharingStatus(action, status).length) status.status.value = known.error ? "error" : "success";
    clearError(action, status);
    if (known.error) throw (status.error.value = known.error);
    return known.result;
  }

  let run = key && !force && (pageLoad || staleTime !== undefined) ? findShared(action, key) : undefined;
  if (!run && rivals.length) {
    if (strategy === "skip") run = rivals[0]!.run;
    if (strategy === "block" && !pageLoad) {
      throw new ActionConcurrentError(
        at(where, "it is already running. Await that call, or set concurrent or concurrentKey."),
      );
    }
  }

  let start: (() => void) | undefined;
  if (!run) [run, start] = createRun(action, call, key, staleTime);
  run.pageLoad ||= !!pageLoad;
  pageLoad?.hold(run.reply);
  const ticket = createTicket(run, call, status, owner, lock);
  // After the new ticket, so that `loading` holds throughout.
  if (strategy === "cancel") for (const rival of rivals) if (rival.run !== run) cancelTicket(rival);
  start?.();
  return ticket.promise;
}
