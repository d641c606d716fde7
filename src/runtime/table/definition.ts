import type { ComputedRef, MaybeRefOrGetter, Ref, WritableComputedRef } from "vue";
import type { Fields } from "../data/fields";
import type { ResourceListOptions, UseResourceList } from "../resource/index";

/** One column that rows are sorted by, as TanStack Table spells it. */
export interface TableSort<Id extends string = string> {
  id: Id;
  desc: boolean;
}

/** A field of the row, or a path into one, such as `customer.name`. */
export type SortField<Row> = Row extends unknown ? (keyof Row & string) | `${keyof Row & string}.${string}` : never;

export interface ResourceTableOptions<Filters = unknown, Field extends string = string> extends ResourceListOptions {
  /** A Zod object with one field for each filter. */
  filters?: Filters;
  /** Typed text counts once it has not changed for this many milliseconds. Default: 300. */
  debounce?: number;
  /** The fields that the visitor may sort by. Default: none. */
  sortable?: readonly Field[];
  /** The order to start with. Default: the server's. */
  sorting?: readonly TableSort<Field>[];
  /** The query that asks for an order. Default: `sort=number,-total`. */
  sortQuery?(sorting: readonly TableSort<Field>[]): object;
  /** Rows per page to start with. Default: the resource's `paging.size`. */
  pageSize?: number;
  /** The largest page that a URL may ask for. Default: 100, or `pageSize` if that is more. */
  maxPageSize?: number;
  /** A query that the visitor does not choose. It wins over `filters`. */
  query?: MaybeRefOrGetter<Fields | undefined>;
  /** `false` keeps the state out of the route's query. A text goes before each name there. Default: `true`. */
  url?: boolean | string;
  /** Shows the last rows until the next have come. Default: `true`. */
  keepPrevious?: boolean;
}

export interface UseResourceTable<Row, Filters = object, Meta = undefined> extends UseResourceList<Row, Meta> {
  /** The page's rows. The list is a copy, typed for a table's `data`. */
  rows: ComputedRef<Row[]>;
  /** The server's count of all rows; without `paging.total`, of those up to the end of this page. */
  total: ComputedRef<number>;
  /** Reactive, for `v-model`. A change goes to page 1. */
  filters: Filters;
  /** The order. Assign a new list to change it. */
  sorting: WritableComputedRef<TableSort[]>;
  /** It counts from 1. */
  page: WritableComputedRef<number>;
  /** Rows per page. */
  pageSize: WritableComputedRef<number>;
  /** At least 1. With cursors, or without a total, it counts the pages that are known so far. */
  pageCount: ComputedRef<number>;
  /** `true` for the key of each selected row, of any page. */
  selection: Ref<Record<string, boolean>>;
  /** The selected rows, of all pages. */
  selected: ComputedRef<Row[]>;
  /** A row's key in `selection`. */
  rowId(this: void, row: Row): string;
}
