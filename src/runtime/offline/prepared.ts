import type { ActionState } from "../action/context";
import type { PreparedRequest } from "../action/request";
import { isPlain } from "../data/fields";
import type { ApiRequest } from "../http/message";
import { toFormData } from "../http/multipart";
import { cacheOf } from "../resource/index";
import { parseRow } from "../shape/parse";
import type { Entry } from "./entry";

/** The wire body in output values. A temporary id may fail its field's checks, and stays as it is. */
function decodeBody({ store, where, definition }: ActionState, body: unknown): unknown {
  const shape = definition.options.input ?? cacheOf(store).options.shape;
  return isPlain(body) ? parseRow(body, { where, shape, partial: true, validate: "warn", warn() {} }) : body;
}

/** An entry as the steps of an action take it. */
export function toPrepared(entry: Entry, action?: ActionState): PreparedRequest {
  const { method, url, query, params, urlRow } = entry;
  const body = entry.formData ? toFormData(entry.body as [string, unknown][]) : entry.body;
  const request = { method, url, query, body, headers: {}, timeout: entry.options.timeout } as ApiRequest;
  return { request, path: url, urlRow, params, query, body: action && decodeBody(action, body), unresolved: [] };
}
