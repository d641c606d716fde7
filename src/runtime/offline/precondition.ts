import type { ActionState, Exchange, Run } from "../action/context";
import { send } from "../action/send";
import { isPlain, readPath } from "../data/fields";
import type { ActionError } from "../diagnostics/errors";
import type { ApiRequest } from "../http/message";
import { fetchRow, hasSentValues, readFor } from "../resource/index";
import type { Entry } from "./entry";
import { toPrepared } from "./prepared";

// A write with the app's own `If-Match` changes the ETag that it names. If its reply is lost, the repeat gets 412.

export function mayHaveRefusedItself({ reached, base }: Entry, { status }: ActionError): boolean {
  return status === 412 && !!reached && !base;
}

/** The row as the API sends it. Without its store, the write's own URL is the best guess at where that is. */
async function loadRow(run: Run, entry: Entry, action: ActionState | undefined): Promise<unknown> {
  if (action?.store.actions.get) return fetchRow(run, entry.params);
  const prepared = toPrepared(entry);
  const request: ApiRequest = { ...prepared.request, method: "GET", body: undefined };
  const { response } = await send({ ...run, call: readFor(run.call, entry.params) }, { ...prepared, request });
  return readPath(response.data, entry.idPath.slice(0, -1));
}

/** The success of the first attempt, if the row shows that. It rejects where it is too early to tell. */
export async function findFirstSuccess(
  run: Run,
  entry: Entry,
  action: ActionState | undefined,
): Promise<Exchange | undefined> {
  const { method, url, body } = entry;
  const row = await loadRow(run, entry, action).catch((error: ActionError) => {
    const isGone = method === "DELETE" && error.status === 404;
    if (isGone || !error.status || error.status === 429 || error.status >= 500) throw error;
  });
  if (!isPlain(row) || !isPlain(body) || !hasSentValues(row, body)) return;
  const data = action ? row : entry.idPath.slice(0, -1).reduceRight((inner, key) => ({ [key]: inner }), row);
  return { request: { method, url } as ApiRequest, response: { status: 200, headers: {}, data }, unwrapped: !!action };
}
