import type { ActionState } from "../action/context";
import type { PreparedRequest } from "../action/request";
import { filterFields, isList, isNested, isPlain, mapFields, own } from "../data/fields";
import type { Layout } from "../data/layout";
import type { ApiRequest } from "../http/message";
import { toFormData } from "../http/multipart";
import { idKey, isSameId } from "../model/identifier";
import { addressOf, cacheOf, rowAt } from "../resource/index";
import { layoutOf } from "../shape/layout";
import { parseRow } from "../shape/parse";
import type { Entry } from "./entry";

/** The wire body in output values. A temporary id may fail its field's checks, and stays as it is. */
function decodeBody({ store, where, definition }: ActionState, body: unknown): unknown {
  const shape = definition.options.input ?? cacheOf(store).options.shape;
  return isPlain(body) ? parseRow(body, { where, shape, partial: true, validate: "warn", warn() {} }) : body;
}

/** A value of a body, with the nested `readonly` fields that are not sent, as the row has them. */
function withReadonlyFields(value: unknown, old: unknown, layout: Layout): unknown {
  if (isList(value) && isList(old)) {
    const inner = layout.at(0, value);
    const idOfItem = (item: unknown): unknown => (isPlain(item) ? idKey(own(item, inner.identifier)) : undefined);
    const byId = new Map(old.map((item) => [idOfItem(item), item]));
    return value.map((item) =>
      idOfItem(item) == null ? item : withReadonlyFields(item, byId.get(idOfItem(item)), inner),
    );
  }
  if (!isPlain(value) || !isPlain(old) || !isSameId(value[layout.identifier], old[layout.identifier])) return value;
  const fields = mapFields(value, (item, key) => withReadonlyFields(item, own(old, key), layout.at(key, value)));
  return { ...fields, ...filterFields(old, (_, key) => layout.at(key, value).isReadonly) };
}

/** The body of an entry, as it stands for its row on screen. */
function bodyOf(action: ActionState, { params }: Entry, wire: unknown): unknown {
  const body = decodeBody(action, wire);
  if (!isPlain(body) || !Object.values(body).some(isNested)) return body;
  const cache = cacheOf(action.store);
  const address = addressOf(cache, params);
  const row = address.id == null ? undefined : rowAt(cache, address);
  const layout = layoutOf(cache.options.shape);
  return mapFields(body, (value, key) => withReadonlyFields(value, own(row, key), layout.at(key, body)));
}

/** An entry as the steps of an action take it. */
export function toPrepared(entry: Entry, action?: ActionState): PreparedRequest {
  const { method, url, query, params, urlRow } = entry;
  const body = entry.formData ? toFormData(entry.body as [string, unknown][]) : entry.body;
  const request = { method, url, query, body, headers: {}, timeout: entry.options.timeout } as ApiRequest;
  return { request, path: url, urlRow, params, query, body: action && bodyOf(action, entry, body), unresolved: [] };
}
