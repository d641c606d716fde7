import type { Fields } from "../../data/fields";

/** A place in the body: a dotted path, or a function of the body. */
export type BodyPick = string | { pick(body: unknown): unknown }["pick"];

/** A place in the reply: in the body, or a header. */
export type ReplyPick = BodyPick | { header: string };

export interface PagingOptions {
  /** How the API is asked for a page. */
  kind: "page" | "offset" | "cursor";
  /** The query parameter of the position. Default: the same as `kind`. */
  param?: string;
  /** Rows per page. Without it the server decides. */
  size?: number;
  /** The query parameter of the size. Default: `"size"` for pages, else `"limit"`. */
  sizeParam?: string;
  /** The number of the first page. Default: 1. */
  first?: number;
  /** Where the number of all rows is: `"meta.total"`, or `{ header: "x-total-count" }`. */
  total?: ReplyPick;
  /** Where the next cursor is, or the URL of the next page. There is no more when it is empty. Needed for cursors. */
  next?: ReplyPick;
}

/** The names of the query parameters. */
export function pagingParams({ kind, param, sizeParam }: PagingOptions): { position: string; size: string } {
  return { position: param ?? kind, size: sizeParam ?? (kind === "page" ? "size" : "limit") };
}

export function firstPosition({ kind, first = 1 }: PagingOptions): number | undefined {
  return { page: first, offset: 0, cursor: undefined }[kind];
}

export function isFirstPage(paging: PagingOptions, query: Fields): boolean {
  const position = query[pagingParams(paging).position];
  return position == null || Number(position) === firstPosition(paging);
}
