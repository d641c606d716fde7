import { type Fields, toList } from "../data/fields";
import { DEV } from "../diagnostics/environment";
import { confirmedValue } from "../model/cell";
import { commit, type Write } from "../model/commit";
import { idOf } from "../model/identifier";
import type { RequestOrder } from "../model/ordering";
import type { PendingWrite } from "../optimistic/pending-write";
import { warnOfLostPatch } from "./check-patch";
import type { ActionState, Exchange, ReplyPlan, Run } from "./context";
import { planCommits } from "./plan";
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

function planReply(run: Run, prepared: PreparedRequest, received: Exchange, pending?: PendingWrite): ReplyPlan {
  const { action, call } = run;
  const { response, empty, unwrapped } = received;
  const transforms = call.transformer?.response && !empty && !unwrapped;
  const data = transforms ? call.transformer!.response!(response.data) : response.data;
  const exchange = { ...received, response: { ...response, data } };
  const planned = empty ? [] : planCommits(run, prepared, exchange);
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
