import type { ZodType } from "zod";
import type { ActionState } from "../action/context";
import { defined, type Fields, own } from "../data/fields";
import { at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { defOf, wireNameOf } from "../shape/schema";
import type { ResourceTableOptions } from "./definition";
import { isEmpty } from "./filter-values";
import { formatSorting, type TableState } from "./state";

/** The filters that are not empty. A list with a `queryInput` encodes its query itself. */
export function filterQuery(list: ActionState, schema: ZodType | undefined, filters: TableState["filters"]): Fields {
  const given = Object.entries(filters).filter(([, { sent }]) => !isEmpty(sent));
  if (list.definition.options.queryInput) return Object.fromEntries(given.map(([name, { value }]) => [name, value]));
  return Object.fromEntries(given.map(([name, { sent }]) => [wireNameOf(schema!, name), sent]));
}

export function sortingQuery({ sortQuery }: ResourceTableOptions, row: ZodType, { sorting }: TableState): Fields {
  if (!sorting.length) return {};
  if (sortQuery) return defined(sortQuery(sorting) as Fields);
  return { sort: formatSorting(sorting.map(({ id, desc }) => ({ id: wireNameOf(row, id), desc }))) };
}

/** A `queryInput` drops the names that it lacks, and the table would show unfiltered rows under its filter. */
export function warnOfDroppedNames({ store, where, definition }: ActionState, query: Fields): void {
  const { queryInput } = definition.options;
  const { shape, catchall } = queryInput ? defOf(queryInput) : { shape: undefined, catchall: undefined };
  const dropped = shape && !catchall && Object.keys(defined(query)).find((name) => !own(shape, name));
  if (!dropped) return;
  const advice = "Add it there, or use the API's name in the table's filters or sortQuery.";
  log(store.scope, "warn", at(where, `its queryInput has no "${dropped}", so the table cannot send it.`, advice));
}
