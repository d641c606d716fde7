import { EVENTS } from "@harlem/core";
import { SERVER } from "../diagnostics/environment";
import { ActionApiError, ActionHandlerError, locate } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { bindModels } from "../model/methods";
import { runApi } from "./api";
import type { Finish, Invocation, Run } from "./context";

async function runHandler({ action: { store, definition }, call, signal, reply }: Run): Promise<Finish> {
  const payload = call.payload === undefined ? definition.options.payload : call.payload;
  const result = await store.scope.enter(() =>
    definition.handle!({ model: bindModels(store, signal), view: store.views, payload, signal }),
  );
  // Its result is fresh for as long as the models that were set while it ran stay so.
  for (const cell of Object.values(store.cells)) {
    for (const [key, { at }] of cell.replaced) if (at > reply.began) reply.targets.push([cell.key, key]);
  }
  reply.began = store.scope.clock;
  return () => result;
}

export function createRun({ action, call, caller, key, staleTime }: Invocation): Run {
  const { store, where, definition } = action;
  const { scope } = store;
  const controller = new AbortController();
  const emit = (event: string, data?: object): unknown =>
    observe(scope, where, () => store.harlem.emit(event, "shapestore", { name: action.key, payload: call, ...data }));
  let ended = false;

  function end(error?: Error, result?: unknown): void {
    if (ended) return;
    ended = true;
    if (SERVER && error) scope.conceal?.(error);
    Object.assign(run.reply, { error, result });
    for (const listener of run.onEnd.reverse()) scope.run(() => listener(error));
    for (const subscriber of [...run.subscribers]) subscriber.settle(error, result);
    emit(error ? EVENTS.action.error : EVENTS.action.success, { error, result });
    emit(EVENTS.action.after, { error, result });
    if (error && !run.reply.prefetched) scope.report?.(action, error);
  }

  async function work(): Promise<void> {
    const isApi = definition.type === "api";
    emit(EVENTS.action.before);
    // A listener has cancelled it.
    if (ended) return;
    try {
      store.replies.track(run);
      const finish = await (scope.intercept?.(run) ?? (isApi ? runApi(run) : runHandler(run)));
      // The commit and the status change in one tick, so nothing renders, or cancels, between them.
      if (!ended) end(undefined, scope.run(finish));
    } catch (error) {
      end(locate(error, where, isApi ? ActionApiError : ActionHandlerError));
    }
  }

  const run: Run = {
    action,
    call,
    key,
    byQuery: caller.kind === "query",
    signal: controller.signal,
    reply: {
      action: action.key,
      subject: call.subject,
      began: scope.clock,
      time: 0,
      staleTime,
      targets: [],
      holders: 0,
      prefetched: caller.kind === "prefetch",
    },
    subscribers: new Set(),
    onEnd: [],
    start: () => void work(),
    abort(error) {
      if (ended) return;
      controller.abort(error);
      end(error);
    },
  };
  return run;
}
