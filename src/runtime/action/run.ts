import { EVENTS } from "@harlem/core";
import { ActionApiError, ActionHandlerError, isAbort, locate } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { bindModels } from "../model/methods";
import { runApi } from "./api";
import { remember, sourceOf } from "./cache";
import type { ActionState, Finish, Run } from "./context";
import type { Call } from "./options";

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

/** Makes a run. It starts apart from that, so that its first caller already counts as running when it does. */
export function createRun(
  action: ActionState,
  call: Call,
  key: string | undefined,
  staleTime: number | undefined,
): [Run, start: () => void] {
  const { store, where, definition } = action;
  const { scope } = store;
  const controller = new AbortController();
  const emit = (event: string, data?: object): unknown =>
    observe(scope, where, () => store.harlem.emit(event, "shapestore", { name: action.key, payload: call, ...data }));
  let ended = false;

  function end(error?: Error, result?: unknown): void {
    if (ended) return;
    ended = true;
    Object.assign(run.reply, { error, result });
    for (const listener of run.onEnd) listener(error);
    if (!isAbort(error)) remember(run);
    for (const ticket of [...action.tickets]) if (ticket.run === run) ticket.settle(error, result);
    emit(error ? EVENTS.action.error : EVENTS.action.success, { error, result });
    emit(EVENTS.action.after, { error, result });

    const { onError } = scope.config.action;
    if (!onError || !error || isAbort(error) || scope.reported.has(error)) return;
    scope.reported.add(error);
    observe(scope, where, () => scope.enter(() => onError(error, { store: store.name, action: action.key })));
  }

  async function start(): Promise<void> {
    const api = definition.type === "api";
    emit(EVENTS.action.before);
    try {
      if (key) run.reply.source = sourceOf(action);
      const finish = await (scope.intercept?.(run) ?? (api ? runApi(run) : runHandler(run)));
      // The commit and the status change in one tick, so nothing renders, or cancels, between them.
      if (!ended) end(undefined, scope.run(finish));
    } catch (error) {
      end(locate(error, where, api ? ActionApiError : ActionHandlerError));
    }
  }

  const run: Run = {
    action,
    call,
    key,
    signal: controller.signal,
    reply: { action: action.key, began: scope.clock, time: 0, staleTime, targets: [], holders: 0 },
    onEnd: [],
    abort(error) {
      if (ended) return;
      controller.abort(error);
      end(error);
    },
  };
  return [run, () => void start()];
}
