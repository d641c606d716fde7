import type { CallArguments } from "../../action/definition";
import { invoke } from "../../action/invoke";
import type { Call } from "../../action/options";
import { type Fields, isPlain, toList } from "../../data/fields";
import { EXPLAINS } from "../../diagnostics/environment";
import { at, ShapeError } from "../../diagnostics/errors";
import { formatQuery } from "../../http/query";
import type { ParamValue } from "../../http/url";
import { type Identifier, idKey, idOf, toId } from "../../model/identifier";
import type { Rows } from "../../model/row-index";
import type { CallAction } from "../../query/runner";
import { type AnyStore, instanceOf, memberOf, type OptionsOf } from "../../scope/instance";
import { describe } from "../../shape/describe";
import { cacheOf, type ResourceCache } from "../cache/cache";
import { groupOfParams, pagesOf, rowAt, untracked } from "../cache/tables/tables";
import type { ResourceOptions } from "../options/options";
import type { ResourceListRow, ResourceWith } from "../options/types";
import { loadAllPages } from "./load-pages";

/** Characters of a query string. Proxies and servers begin to refuse URLs at about 2,000. */
const MAX_QUERY_LENGTH = 1500;

/** Halves the values until each part's query fits. */
function splitToFit(
  values: readonly ParamValue[],
  queryOf: (values: readonly ParamValue[]) => Fields,
): (readonly ParamValue[])[] {
  if (values.length < 2 || formatQuery(queryOf(values), "brackets").length <= MAX_QUERY_LENGTH) return [values];
  const middle = Math.ceil(values.length / 2);
  return [...splitToFit(values.slice(0, middle), queryOf), ...splitToFit(values.slice(middle), queryOf)];
}

/** Returns the test of whether a row's field has one of the values. The field may hold a list. */
export function hasOneOf(field: Identifier, values: readonly unknown[]): (row: Fields) => boolean {
  const wanted = new Set(values.map(idKey));
  // Of a row that stands for an id of several fields, those fields count.
  const keyFields = isPlain(values[0]) ? Object.keys(values[0]) : "";
  return (row) => toList(idOf(row, field)).some((value) => wanted.has(idKey(toId(value, keyFields))));
}

/** An API ignores a filter that it does not know, and would hand over the whole collection page by page. */
function refuseOtherRows({ store }: ResourceCache, field: string, values: readonly ParamValue[], rows: Rows): void {
  const isWanted = hasOneOf(field, values);
  const other = rows.find((row) => !isWanted(row));
  if (!other) return;
  const problem = `the reply has a row whose "${field}" is ${describe(other[field])}, which was not asked for.`;
  const advice = EXPLAINS && "Check that the API filters by the query that batch returns.";
  throw new ShapeError(at(`${store.name}.list`, problem, advice));
}

/** Loads every page of as few queries as fit a URL, and returns the ids of their rows. */
export async function loadIdsBy(
  cache: ResourceCache,
  batch: NonNullable<ResourceOptions["batch"]>,
  field: string,
  values: readonly ParamValue[],
  call: Call,
  callAction: CallAction,
): Promise<unknown[]> {
  const queryOf = (part: readonly ParamValue[]): Fields => ({ ...call.query, ...batch(field, part) });
  let ids: unknown[] = [];
  for (const part of splitToFit(values, queryOf)) {
    const input = {
      ...call,
      query: queryOf(part),
      checkRows: (page: Rows) => refuseOtherRows(cache, field, part, page),
    };
    await loadAllPages(cache, input, callAction);
    ids = ids.concat(...pagesOf(cache, cache.lists.nameOf(input).key).map((page) => page.ids));
  }
  return ids;
}

/**
 * Loads the rows whose `field` has one of `values`, by the resource's `batch` query, in as few requests as fit a URL.
 * @example const authors = await loadResourceRows(users, "id", authorIds);
 */
export function loadResourceRows<Of extends ResourceWith<"list">>(
  resource: Of,
  field: keyof ResourceListRow<Of> & string,
  values: readonly ParamValue[],
  ...args: CallArguments<OptionsOf<Of, "list">>
): Promise<readonly ResourceListRow<Of>[]>;
export async function loadResourceRows(
  resource: AnyStore,
  field: string,
  values: readonly ParamValue[],
  options: unknown = {},
): Promise<unknown> {
  const store = instanceOf(resource);
  const cache = cacheOf(store);
  const action = memberOf(store, "action", store.actions, "list");
  const { batch } = cache.options;
  if (!batch) {
    throw new TypeError(at(store.name, "it has no query that lists rows by many values. Give it the option batch."));
  }

  const distinct = [...new Map(values.map((value) => [idKey(value), value])).values()];
  const owner = {};
  const callAction: CallAction = (page) => invoke(action, page, { owner });
  const call = options as Call;
  const ids = distinct.length ? await loadIdsBy(cache, batch, field, distinct, call, callAction) : [];
  const group = groupOfParams(cache, call.params);
  return [...new Set(ids.flatMap((id) => rowAt(cache, { group, id }, untracked) ?? []))];
}
