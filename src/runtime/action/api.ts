import { type Fields, isPlain } from "../data/fields";
import { copy } from "../data/immutable";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionCommitError, at, locate } from "../diagnostics/errors";
import { isRead } from "../http/message";
import { openRequest, tick } from "../model/commit";
import { paramsForId } from "../model/destination";
import { idOf } from "../model/identifier";
import type { RequestOrder } from "../model/ordering";
import { showLayers } from "../optimistic/layers";
import { createPendingWrite, type PendingWrite } from "../optimistic/pending-write";
import { joinRowQueue } from "../optimistic/row-queue";
import { type Finish, isReadAction, type Run } from "./context";
import type { ActionCall } from "./options";
import { destinationsOf } from "./plan";
import { commitReply } from "./reply";
import { type PreparedRequest, prepareRequest } from "./request";
import { send } from "./send";

/** A call that is prepared again keeps its values and its method, which its own optimistic write may have changed. */
function prepare(run: Run, given?: PreparedRequest): PreparedRequest {
  const call = given ? { ...run.call, params: given.params, query: given.query, body: given.body } : run.call;
  const prepared = prepareRequest({ ...run, call }, given?.request.method);
  return run.action.definition.plugin?.prepare?.(run, prepared) ?? prepared;
}

/** Shows a write over the confirmed values until the run ends. */
function showOptimistic(run: Run, prepared: PreparedRequest, ended: Promise<unknown>): PendingWrite | undefined {
  const { store, where, definition } = run.action;
  const { optimistic } = definition.options;
  if (!optimistic || isReadAction(definition)) return;

  const { params, body } = prepared;
  const pending = store.scope.run(() => {
    const fromBody = optimistic === true;
    const data = fromBody ? body : copy(optimistic({ ...run.call, params, body } as ActionCall<never>));
    return createPendingWrite(
      store,
      destinationsOf(run, prepared),
      { where, data, fromBody, params, method: definition.method! },
      ended,
    );
  });
  run.onEnd.push((error) => pending.end(!!error));
  definition.plugin?.onOptimistic?.(run, pending.layers, prepared);
  for (const { cell, change } of pending.layers) showLayers(store, cell, "optimistic", change.value);
  return pending;
}

/** Waits for the creates of the rows that the call names by a temporary id, and prepares it again with the real ids. */
async function waitForRealIds(run: Run, prepared: PreparedRequest): Promise<PreparedRequest> {
  await Promise.all(prepared.unresolved.map(({ created }) => created));
  run.signal.throwIfAborted();
  const resolved = prepare(run, prepared);
  if (!resolved.unresolved.length) return resolved;
  const problem = "a row that it names was never created, or its create gave no id.";
  throw new ActionCommitError(at(run.action.where, problem, EXPLAINS && "Create or load that row again."));
}

/** Puts a write in line for its row. When it has to wait, it returns the request to send after that. */
function waitForRow(
  run: Run,
  prepared: PreparedRequest,
  ended: Promise<unknown>,
  pending?: PendingWrite,
): Promise<PreparedRequest> | undefined {
  const { store, definition } = run.action;
  if (!pending && !definition.plugin?.ordered) return;
  const destinations = destinationsOf(run, prepared);
  const { cell, urlRow } = destinations[0] ?? {};
  const id = idOf(pending?.layers[0]?.change.value as Fields | undefined, cell?.identifier) ?? urlRow?.id;
  if (id == null && cell?.kind !== "one") return;

  return joinRowQueue(store, destinations, id, ended)?.then((renamedTo) => {
    run.signal.throwIfAborted();
    if (renamedTo === undefined || !urlRow) return prepared;
    return prepare(run, { ...prepared, params: paramsForId(prepared.params, urlRow, renamedTo) });
  });
}

/** Gives the request its place in the order of writes. */
function beginRequest(run: Run, { body, request }: PreparedRequest): RequestOrder {
  const { store, definition } = run.action;
  const began = tick(store.scope);
  const read = definition.reads ?? isRead(request.method);
  const order = { began, read, sent: isPlain(body) ? Object.keys(body) : undefined };
  run.reply.began = began;
  run.onEnd.push(openRequest(store, order));
  return order;
}

/** prepare → show at once → wait for ids and for earlier writes → send → commit. */
export async function runApi(run: Run): Promise<Finish> {
  const { where, definition } = run.action;
  const ended = new Promise((resolve) => run.onEnd.push(resolve));
  definition.plugin?.onRun?.(run);

  let prepared = prepare(run);
  const pending = showOptimistic(run, prepared, ended);
  if (prepared.unresolved.length) prepared = await waitForRealIds(run, prepared);
  const queued = waitForRow(run, prepared, ended, pending);
  if (queued) prepared = await queued;

  const order = beginRequest(run, prepared);
  const exchange = await (definition.plugin?.send ?? send)(run, prepared);
  run.answered = true;

  return () => {
    try {
      return commitReply(run, exchange, { prepared, order, pending });
    } catch (error) {
      throw locate(error, where, ActionCommitError);
    }
  };
}
