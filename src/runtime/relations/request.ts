import type { PageLoad } from "../action/context";
import { invoke } from "../action/invoke";
import type { Call } from "../action/options";
import type { Fields } from "../data/fields";
import { isNotFound } from "../diagnostics/errors";
import type { ParamValue } from "../http/url";
import type { Identifier } from "../model/identifier";
import { loadAllPages, loadIdsBy, paramsOfRow, type ResourceCache, type ResourceCall } from "../resource/index";
import { objectOf } from "../shape/members";
import { metaOf } from "../shape/schema";

/** Loads the rows whose `field` has one of `values`, and returns their ids. Without a field, it loads the list of `call`. */
export async function requestIds(
  cache: ResourceCache,
  call: Call,
  field: Identifier | undefined,
  values: unknown[],
  pageLoad?: PageLoad,
): Promise<unknown[]> {
  const { list, get } = cache.store.actions;
  const { batch, shape } = cache.options;
  const send = (input: Call, action = list!): Promise<unknown> =>
    invoke(action, { ...input, staleTime: 0, background: true } as ResourceCall, { owner: call, pageLoad });

  if (!field) {
    await loadAllPages(cache, call, send);
    return [];
  }
  if (typeof field === "string" && (batch || !get || field !== cache.rows.identifier)) {
    const byWireName = (): Fields => ({ [metaOf(objectOf(shape).shape[field]).alias ?? field]: values[0] });
    return loadIdsBy(cache, batch ?? byWireName, field, values as ParamValue[], call, send);
  }
  try {
    await send({ params: paramsOfRow(cache, call.params, values[0]) }, get);
    return values;
  } catch (error) {
    if (isNotFound(error)) return [];
    throw error;
  }
}
