import { type Fields, isPlain, toList } from "../data/fields";
import { DEV } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { confirmedValue } from "../model/cell";
import { commit, type Write } from "../model/commit";
import { idOf } from "../model/identifier";
import type { RequestOrder } from "../model/ordering";
import type { PendingWrite } from "../optimistic/pending-write";
import { decode } from "../shape/decode";
import { objectOf } from "../shape/members";
import { warnOfLostPatch } from "./check-patch";
import { type ActionState, type Exchange, isReadAction, type PlannedWrite, type ReplyPlan, type Run } from "./context";
import { destinationsOf, planCommits } from "./plan";
import type { PreparedRequest } from "./request";

/** What a call resolves to: the committed values by model, or the reply itself when it has no commit. */
function resultOf(
  { store, definition }: ActionState,
  planned: readonly Write[],
  { response, empty }: Exchange,
): unknown {
  if (!definition.commits.length) return response.data;
  const values = empty
    ? definition.commits.map(({ model }) => [model, confirmedValue(store.cells[model]!)])
    : planned.map(({ cell, change }) => [cell.key, change.mode === "reset" ? cell.confirmed : change.value]);
  return Object.fromEntries(values);
}

function createdIdsOf(planned: readonly Write[]): unknown[] {
  const created = planned.find(({ change }) => change.mode === "add" || change.mode === "set");
  if (!created) return [];
  return toList(created.change.value).map((row) => idOf(row as Fields | null, created.cell.identifier));
}

/** The id of the row in a reply, though the rest of that may not fit. */
function idInReply(run: Run, prepared: PreparedRequest, { request, response, unwrapped }: Exchange): unknown {
  const { cell, definition, context } = destinationsOf(run, prepared, request)[0]!;
  const row = definition.transform && !unwrapped ? definition.transform(response.data, context) : response.data;
  return isPlain(row) ? idOf(decode(objectOf(cell.definition.shape), row, {}) as Fields, cell.identifier) : undefined;
}

/** A write whose reply does not fit was saved all the same, and its caller must not send it again. */
function parseReply(run: Run, prepared: PreparedRequest, exchange: Exchange): PlannedWrite[] {
  try {
    return planCommits(run, prepared, exchange);
  } catch (error) {
    const { definition, where } = run.action;
    if (!(error instanceof ShapeError) || isReadAction(definition)) throw error;
    const savedId = idInReply(run, prepared, exchange);
    // A 200 without a row may as well report a failure.
    if (savedId == null && exchange.response.status !== 201) throw error;
    error.message += `\n${at(where, "the write was saved all the same, so do not send it again.")}`;
    throw Object.assign(error, { saved: true, savedId });
  }
}

function planReply(run: Run, prepared: PreparedRequest, received: Exchange, pending?: PendingWrite): ReplyPlan {
  const { action, call } = run;
  const { response, empty, unwrapped } = received;
  const transforms = call.transformer?.response && !empty && !unwrapped;
  const data = transforms ? call.transformer!.response!(response.data) : response.data;
  const exchange = { ...received, response: { ...response, data } };
  const planned = empty ? [] : parseReply(run, prepared, exchange);
  return {
    writes: planned,
    createdIds: pending ? createdIdsOf(planned) : [],
    result: () => resultOf(action, planned, exchange),
    ...action.definition.plugin?.plan?.(run, planned, exchange, prepared),
  };
}

interface ReplyContext {
  prepared: PreparedRequest;
  order: RequestOrder;
  pending?: PendingWrite;
}

/** parse → settle with the pending writes → commit. It returns the call's result. */
export function commitReply(run: Run, exchange: Exchange, { prepared, order, pending }: ReplyContext): unknown {
  const { action } = run;
  const { store } = action;
  const { writes, createdIds, result } = planReply(run, prepared, exchange, pending);

  pending?.confirm(createdIds);
  commit(store.scope, writes, "reply", order);
  run.reply.targets = writes.map(({ cell, change }) => [cell.key, change.key]);
  if (DEV) for (const write of writes) warnOfLostPatch(action, write);
  return result();
}
