import type { CallArguments } from "../action/definition";
import { invoke } from "../action/invoke";
import type { Call } from "../action/options";
import { type Fields, toList } from "../data/fields";
import { at, ShapeError } from "../diagnostics/errors";
import { formatQuery } from "../http/query";
import type { ParamValue } from "../http/url";
import { idKey, type Rows } from "../model/row-index";
import { type AnyStore, instanceOf, memberOf, type OptionsOf } from "../scope/instance";
import { describe } from "../shape/describe";
import { cacheOf, groupOf, rowAt, untracked } from "./cache";
import type { ResourceListRow, ResourceWith } from "./definition";
import { listFor, loadAllPages, pagesOf } from "./lists";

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

/** An API ignores a filter that it does not know, and would hand over the whole collection page by page. */
function refuseOtherRows(where: string, field: string, values: readonly ParamValue[], rows: Rows): void {
  const wanted = new Set(values.map(idKey));
  const other = rows.find((row) => !toList(row[field]).some((value) => wanted.has(idKey(value))));
  if (!other) return;
  const problem = `the reply has a row whose "${field}" is ${describe(other[field])}, which was not asked for.`;
  throw new ShapeError(at(where, `${problem}\nCheck that the API filters by the query that batch returns.`));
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

  const call = options as Call;
  const queryOf = (part: readonly ParamValue[]): Fields => ({ ...call.query, ...batch(field, part) });
  const distinct = [...new Map(values.map((value) => [idKey(value), value])).values()];
  const rows = new Map<unknown, Fields>();
  for (const part of distinct.length ? splitToFit(distinct, queryOf) : []) {
    const input = {
      ...call,
      query: queryOf(part),
      checkRows: (page: Rows) => refuseOtherRows(action.where, field, part, page),
    };
    await loadAllPages(cache, input, (page) => invoke(action, page, { owner: input }));
    const list = listFor(cache, input);
    const ids = pagesOf(cache, list.key).flatMap((page) => page.ids);
    for (const id of ids) {
      const row = rowAt(cache, { group: groupOf(cache, list.parent), id }, untracked);
      if (row) rows.set(idKey(id), row);
    }
  }
  return [...rows.values()];
}
