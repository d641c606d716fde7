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
  /** How many of the server's rows lie before the next page. */
  end?: number;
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

/** `link` is the cursor itself, or a URL that holds it. */
function readCursor(link: string, param: string, where: string): string {
  if (!/^(?:(?:https?:)?\/.*)?\?/.test(link)) return link;
  const cursor = new URL(link, "https://app.invalid").searchParams.get(param);
  if (cursor) return cursor;
  throw new ShapeError(at(where, `the URL of the next page has no "${param}".\nName its cursor in paging.param.`));
}

export interface PageReply {
  where: string;
  query: Fields;
  response: ApiResponse;
  /** How many rows the server sent, dropped ones too. */
  size: number;
  /** The page that this one was added to. */
  previous?: Page;
}

export function readPage(
  paging: PagingOptions,
  { where, query, response, size, previous }: PageReply,
): Omit<Page, "size"> {
  const [param, sizeParam] = paramsOf(paging);
  const total = paging.total ? readTotal(paging.total, response, where) : undefined;
  const link = paging.next && pickFromReply(paging.next, response);
  const hasLink = link != null && link !== "" && link !== false;

  if (paging.kind === "cursor") {
    const cursor = hasLink ? readCursor(String(link), param, where) : undefined;
    // Some APIs mark the end by giving the same cursor again.
    return { total, next: cursor === query[param] ? undefined : cursor };
  }
  const position = Number(query[param]);
  const perPage = Number(query[sizeParam] ?? size);
  // Counted where it can be, since the server may keep to a page size of its own.
  const start = paging.kind === "offset" ? position : (previous?.end ?? (position - (paging.first ?? 1)) * perPage);
  const end = start + size;
  const more = paging.next ? hasLink : size > 0 && (total === undefined ? size >= perPage : end < total);
  return { total, end, next: more ? (paging.kind === "offset" ? end : position + 1) : undefined };
}
