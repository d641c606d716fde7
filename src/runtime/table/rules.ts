import type { ZodType } from "zod";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import type { PagingOptions } from "../resource/index";
import { defOf } from "../shape/schema";
import type { ResourceTableOptions } from "./definition";
import { defaultFilters, isCount, OWN_NAMES, type TableRules } from "./state";

const MAX_PAGE_SIZE = 100;

function checkOptions(where: string, { filters, pageSize, url }: ResourceTableOptions<ZodType>): void {
  const fields = filters?._zod && defOf(filters).shape;
  if (filters && !fields) {
    throw new TypeError(at(where, "a table's filters are no Zod object.", "Pass z.object({ … })."));
  }
  const taken = url !== false && OWN_NAMES.find((name) => fields && name in fields);
  if (taken) {
    const advice = `Name the filter otherwise, with .meta({ alias: "${taken}" }) if the API needs that name.`;
    throw new TypeError(at(where, `the table keeps its own "${taken}" in the URL, so no filter can.`, advice));
  }
  if (pageSize !== undefined && !isCount(pageSize)) {
    throw new TypeError(at(where, `a table's pageSize is ${pageSize}.`, "Give a whole number from 1."));
  }
}

export function rulesOf(where: string, options: ResourceTableOptions<ZodType>, paging?: PagingOptions): TableRules {
  if (EXPLAINS) checkOptions(where, options);
  const { filters, sorting = [], sortable = [], pageSize = paging?.size } = options;
  const fields = filters ? defOf(filters).shape! : {};
  return {
    fields,
    sortable,
    maxPageSize: options.maxPageSize ?? Math.max(MAX_PAGE_SIZE, pageSize ?? 0),
    byCursor: paging?.kind === "cursor",
    defaults: { filters: defaultFilters(fields), sorting, page: 1, pageSize },
  };
}
