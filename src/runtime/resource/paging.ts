import { type Fields, readPath } from "../data/fields";
import { at, ShapeError } from "../diagnostics/errors";
import type { ApiResponse } from "../http/message";
import { describe } from "../shape/describe";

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

/** What one page's reply said of the list. */
export interface Page {
  size: number;
  total?: number;
  /** The position of the page after it, if there is one. */
  next?: string | number;
}

export function pick(place: BodyPick, body: unknown): unknown {
  return typeof place === "function" ? place(body) : readPath(body, place.split("."));
}

function pickFromReply(place: ReplyPick, { data, headers }: ApiResponse): unknown {
  if (typeof place !== "object") return pick(place, data);
  const header = headers[place.header.toLowerCase()];
  return place.header.toLowerCase() === "link" ? /<([^>]*)>[^,]*rel="?next\b/.exec(header ?? "")?.[1] : header;
}

function paramsOf({
  kind,
  param = kind,
  sizeParam = kind === "page" ? "size" : "limit",
}: PagingOptions): [position: string, size: string] {
  return [param, sizeParam];
}

/** The caller's own position and size win; `position` is that of a later page. */
export function pageQuery(paging: PagingOptions | undefined, query: Fields = {}, position?: unknown): Fields {
  if (!paging) return query;
  const [param, sizeParam] = paramsOf(paging);
  const start = { page: paging.first ?? 1, offset: 0, cursor: undefined }[paging.kind];
  return { ...query, [param]: position ?? query[param] ?? start, [sizeParam]: query[sizeParam] ?? paging.size };
}

function readTotal(place: ReplyPick, response: ApiResponse, where: string): number {
  const total = pickFromReply(place, response);
  if (/^\d+$/.test(String(total))) return Number(total);
  const fix =
    typeof place === "object" ? ` Another origin must list "${place.header}" in Access-Control-Expose-Headers.` : "";
  throw new ShapeError(
    at(where, `the reply's total is ${describe(total)}, expected a count.\nCheck paging.total.${fix}`),
  );
}

/** `size` counts the rows that the server sent, dropped ones too. */
export function readPage(
  paging: PagingOptions | undefined,
  query: Fields,
  response: ApiResponse,
  size: number,
  where: string,
): Omit<Page, "size"> {
  if (!paging) return {};
  const [param, sizeParam] = paramsOf(paging);
  const total = paging.total && readTotal(paging.total, response, where);
  const link = paging.next && pickFromReply(paging.next, response);
  const hasLink = link != null && link !== "" && link !== false;

  if (paging.kind === "cursor") {
    const cursor = /^(?:https?:)?\/.*\?/.test(String(link))
      ? new URL(String(link), "https://app.invalid").searchParams.get(param)
      : String(link);
    return { total: total as number | undefined, next: (hasLink && cursor) || undefined };
  }
  const position = Number(query[param]);
  const perPage = Number(query[sizeParam] ?? size);
  const before = paging.kind === "offset" ? position : (position - (paging.first ?? 1)) * perPage;
  const more = paging.next
    ? hasLink
    : size > 0 && (typeof total === "number" ? before + size < total : size >= perPage);
  return {
    total: total as number | undefined,
    next: more ? position + (paging.kind === "offset" ? size : 1) : undefined,
  };
}
