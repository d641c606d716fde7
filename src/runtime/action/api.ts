import { type Fields, isPlain } from "../data/fields";
import { ActionCommitError, at, locate } from "../diagnostics/errors";
import { isRead } from "../http/message";
import { lastParam } from "../http/url";
import { commit, openRequest, type Write } from "../model/commit";
import { idKey } from "../model/row-index";
import { invalidate } from "./cache";
import type { Finish, Run } from "./context";
import { realIds, showOptimistic } from "./optimistic";
import type { Call } from "./options";
import { planCommits } from "./plan";
import { buildRequest, type Draft } from "./request";
import { send } from "./send";

/** Puts the run in line for its row, and returns the write before it, if there is one. */
function enqueue(
  { action: { store, definition } }: Run,
  id: unknown,
  done: Promise<unknown>,
): Promise<unknown> | undefined {
  if (id == null && store.cells[definition.commits[0]?.model ?? ""]?.kind !== "one") return;
  const rows = definition.commits.map(({ model }) => `${model}:${String(idKey(id))}`);
  const before = rows.flatMap((row) => store.queues.get(row) ?? []);
  const last = Promise.all([...before, done]).then(() =>
    rows.forEach((row) => store.queues.get(row) === last && store.queues.delete(row)),
  );
  for (const row of rows) store.queues.set(row, last);
  return before.length ? Promise.all(before) : undefined;
}

function resultOf(writes: readonly Write[]): Fields {
  return Object.fromEntries(
    writes.map(({ cell, change }) => [cell.key, change.mode === "reset" ? cell.confirmed : change.value]),
  );
}

/** request → reply → parse → commit. */
export async function runApi(run: Run): Promise<Finish> {
  const { action, call, signal, reply } = run;
  const { store, where } = action;
  const { method, options, commits, plugin } = action.definition;
  const { scope } = store;
  const read = isRead(method);
  const done = new Promise((resolve) => run.onEnd.push(resolve));
  // The creates of the rows that this call names by a temporary id.
  const waiting: Promise<unknown>[] = [];
  const build = ({ params = {}, body }: Call): Draft =>
    buildRequest(action, { ...call, body: realIds(store, body, waiting) }, signal, realIds(store, params, waiting));

  let draft = build(call);
  const layers = options.optimistic && !read ? showOptimistic(run, draft, done) : undefined;

  if (waiting.length) {
    await Promise.all(waiting.splice(0));
    signal.throwIfAborted();
    draft = build(draft);
    if (waiting.length) throw new ActionCommitError(at(where, "its row was never created. Create it again."));
  }
  if (layers || plugin?.ordered) {
    const [first] = layers?.writes ?? [];
    const id =
      (first?.change.value as Fields | undefined)?.[first!.cell.identifier!] ?? lastParam(draft.template, draft.params);
    const before = enqueue(run, id, done);
    if (before) await before;
    signal.throwIfAborted();
  }

  const origin = {
    read,
    began: (reply.began = ++scope.clock),
    sent: isPlain(draft.body) ? Object.keys(draft.body) : undefined,
  };
  run.onEnd.push(openRequest(store, origin));
  const { request, response } = await send(run, draft);

  return () => {
    try {
      const data = call.transformer?.response ? call.transformer.response(response.data) : response.data;
      const planned = planCommits(run, draft, request, data);
      const writes = [...planned, ...(plugin?.extend?.(planned, call, store, { ...response, data }) ?? [])];
      layers?.confirm(planned);
      commit(scope, writes, "reply", origin);
      reply.targets = writes.map(({ cell, change }) => [cell.key, change.key]);
      return plugin?.result ? plugin.result(planned) : commits.length ? resultOf(planned) : data;
    } catch (error) {
      throw locate(error, where, ActionCommitError);
    } finally {
      // The server has done the write, even when its reply is of no use.
      for (const target of options.invalidates ?? []) {
        if (typeof target === "string") invalidate(store.actions[target]!);
        else target.invalidate();
      }
    }
  };
}
