import { type Fields, readPath } from "../../data/fields";
import { at, ShapeError } from "../../diagnostics/errors";
import type { ApiResponse } from "../../http/message";
import { describe } from "../../shape/describe";
import type { Page } from "../cache/tables/models";
import {
  type BodyPick,
  firstPosition,
  isFirstPage,
  type PagingOptions,
  pagingParams,
  type ReplyPick,
} from "../options/paging";
import { nextLink } from "./link-header";

export function pick(place: BodyPick, body: unknown): unknown {
  return typeof place === "function" ? place(body) : readPath(body, place.split("."));
}

function pickFromReply(place: ReplyPick, { data, headers }: ApiResponse): unknown {
  if (typeof place !== "object") return pick(place, data);
  const name = place.header.toLowerCase();
  return name === "link" ? nextLink(headers[name] ?? "") : headers[name];
}

/** The caller's own position and size win; `position` is that of a later page. */
export function pageQuery(paging: PagingOptions | undefined, query: Fields = {}, position?: unknown): Fields {
  if (!paging) return query;
  const params = pagingParams(paging);
  return {
    ...query,
    [params.position]: position ?? query[params.position] ?? firstPosition(paging),
    [params.size]: query[params.size] ?? paging.size,
  };
}

export interface PageReply {
  where: string;
  query: Fields;
  response: ApiResponse;
  /** How many rows the server sent, dropped ones too. */
  size: number;
  /** The page that this one was added to. */
  previous?: Page;
  /** How many rows the server puts on a page, if an earlier one has shown that. */
  knownPageSize?: number;
}

function adviceFor(option: "total" | "next", place: ReplyPick): string {
  const check = `Check paging.${option}.`;
  if (typeof place !== "object") return check;
  return `${check} Another origin must list "${place.header}" in Access-Control-Expose-Headers.`;
}

function readTotal({ total: place }: PagingOptions, { response, where }: PageReply): number | undefined {
  if (!place) return;
  const total = pickFromReply(place, response);
  // A count, or the end of a Content-Range, where `*` says that the server has not counted.
  const count = /^(?:(?:\w+[ =])?(?:\d+-\d+|\*)\/(\*|\d+)|(\d+))$/.exec(String(total))?.slice(1).join("");
  if (count) return count === "*" ? undefined : Number(count);
  throw new ShapeError(
    at(where, `the reply's total is ${describe(total)}, expected a count.\n${adviceFor("total", place)}`),
  );
}

/** Why a first page that is not the whole list may have ended it by mistake. An explicit `null` is no mistake. */
export function doubtOfEnd(paging: PagingOptions, reply: PageReply, { total = 0 }: Page): string | undefined {
  const { where, query, response, size } = reply;
  if (!paging.next || total <= size || !isFirstPage(paging, query)) return;
  if (pickFromReply(paging.next, response) !== undefined) return;
  const problem = `the reply has ${size} of ${total} rows and names no next page, so the list ends here.`;
  return at(where, `${problem}\n${adviceFor("next", paging.next)}`);
}

/** `link` is the cursor itself, or a URL that holds it. */
function readCursor(link: string, param: string, where: string): string {
  const isUrl = /^(?:(?:https?:)?\/.*)?\?/.test(link);
  if (!isUrl) return link;
  const cursor = new URL(link, "https://app.invalid").searchParams.get(param);
  if (cursor) return cursor;
  throw new ShapeError(at(where, `the URL of the next page has no "${param}".\nName its cursor in paging.param.`));
}

/**
 * The size of the pages before a numbered one, since a server may keep to its own. It is this page's, if that is
 * full; if this is the last, the rest of the total divides into them. Nothing where both could be so.
 */
export function inferPageSize(paging: PagingOptions, reply: PageReply): number | undefined {
  const { query, size, knownPageSize } = reply;
  const params = pagingParams(paging);
  const requested = Number(query[params.size] ?? NaN);
  const pagesBefore = Number(query[params.position]) - firstPosition(paging)!;
  const total = readTotal(paging, reply);
  if (knownPageSize) return Math.max(knownPageSize, size);
  if (!pagesBefore || !size || total === undefined || size === requested) return requested || size;

  const sizeIfLast = (total - size) / pagesBefore;
  const couldBeLast = Number.isInteger(sizeIfLast) && sizeIfLast >= size;
  const couldBeFull = (pagesBefore + 1) * size < total;
  if (!couldBeLast) return size;
  return !couldBeFull || sizeIfLast === requested ? sizeIfLast : undefined;
}

export function readPage(paging: PagingOptions, reply: PageReply): Pick<Page, "total" | "end" | "next"> {
  const { where, query, response, size, previous } = reply;
  const params = pagingParams(paging);
  const total = readTotal(paging, reply);
  const link = paging.next && pickFromReply(paging.next, response);
  const hasLink = !!link && link !== "0";

  if (paging.kind === "cursor") {
    const cursor = hasLink ? readCursor(String(link), params.position, where) : undefined;
    // Some APIs mark the end by giving the same cursor again.
    return { total, next: cursor === query[params.position] ? undefined : cursor };
  }
  const position = Number(query[params.position]);
  const pageSize =
    paging.kind === "page"
      ? (inferPageSize(paging, reply) ?? size)
      : Number(query[params.size] ?? reply.knownPageSize ?? size);
  const start = paging.kind === "offset" ? position : (previous?.end ?? (position - firstPosition(paging)!) * pageSize);
  const end = start + size;
  const seemsToGoOn = size > 0 && (total === undefined ? size >= pageSize : end < total);
  const hasMore = paging.next ? hasLink : seemsToGoOn;
  if (!hasMore) return { total, end };
  return { total, end, next: paging.kind === "offset" ? end : position + 1 };
}
