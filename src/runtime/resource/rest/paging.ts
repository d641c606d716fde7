import { type Fields, isPlain, readPath } from "../../data/fields";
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
import { isLink, type PageLink, positionAt, readLink, type SentPage } from "./next-link";

/**
 * A count, or the end of a Content-Range, where `*` says that the server has not counted. The unit may be any token,
 * and some servers write an empty range as `0--1`.
 */
const TOTAL = /^(?:(?:[\w!#$%&'*+.^`|~-]+[ =])?(?:\d+--?\d+|\*)\/(\*|\d+)|(\d+))$/;

export function pick(place: BodyPick, body: unknown): unknown {
  return typeof place === "function" ? place(body) : readPath(body, place.split("."));
}

function pickFromReply(place: ReplyPick, { response, sent }: PageReply): unknown {
  const { data, headers } = response;
  if (typeof place !== "object") return pick(place, data);
  const name = place.header.toLowerCase();
  return name === "link" ? nextLink(headers[name] ?? "", sent.url) : headers[name];
}

/** JSON:API may give a link as `{ href }`. */
function pickNext(place: ReplyPick, reply: PageReply): unknown {
  const found = pickFromReply(place, reply);
  return isPlain(found) && "href" in found ? found.href : found;
}

/** The caller's own position and size win; `position` is that of a later page. */
function pageQuery(paging: PagingOptions | undefined, query: Fields = {}, position?: unknown): Fields {
  if (!paging) return query;
  const params = pagingParams(paging);
  return {
    ...query,
    [params.position]: position ?? query[params.position] ?? firstPosition(paging),
    [params.size]: query[params.size] ?? paging.size,
  };
}

/** How a page is asked for. */
export interface PageRequest {
  query: Fields;
  link?: PageLink;
}

export function pageRequest(paging: PagingOptions | undefined, query: Fields = {}, position?: unknown): PageRequest {
  const param = paging && pagingParams(paging).position;
  const given = param && (position ?? query[param]);
  if (!param || !isLink(given)) return { query: pageQuery(paging, query, position) };

  const link = readLink(given, param);
  if (position === undefined) {
    // A table keeps its cursor in the page's URL, where anybody can write a path, or another value for a filter.
    if (link.position === undefined) return { query: pageQuery(paging, query) };
    link.path = "";
    link.addsOnly = true;
  }
  const plain = paging.kind === "cursor" ? link.position : Number(link.position);
  return { query: pageQuery(paging, { ...query, [param]: plain }), link };
}

export interface PageReply extends PageRequest {
  where: string;
  sent: SentPage;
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

function readTotal({ total: place }: PagingOptions, reply: PageReply): number | undefined {
  if (!place) return;
  const total = pickFromReply(place, reply);
  const count = TOTAL.exec(String(total))?.slice(1).join("");
  if (count) return count === "*" ? undefined : Number(count);
  throw new ShapeError(
    at(reply.where, `the reply's total is ${describe(total)}, expected a count.\n${adviceFor("total", place)}`),
  );
}

/** Why a first page that is not the whole list may have ended it by mistake. An explicit `null` is no mistake. */
export function doubtOfEnd(paging: PagingOptions, reply: PageReply, { total = 0 }: Page): string | undefined {
  const { where, query, size, link } = reply;
  if (!paging.next || total <= size || link || !isFirstPage(paging, query)) return;
  if (pickFromReply(paging.next, reply) !== undefined) return;
  const problem = `the reply has ${size} of ${total} rows and names no next page, so the list ends here.`;
  return at(where, `${problem}\n${adviceFor("next", paging.next)}`);
}

/** The URL of the next page, if that is what `paging.next` has found. It may also be a cursor, or a mere flag. */
function targetOf(paging: PagingOptions, found: unknown, { sent }: PageReply): URL | undefined {
  const text = String(found);
  if (!URL.canParse(text, sent.url)) return;
  const target = new URL(text, sent.url);
  const isHeader = typeof paging.next === "object" && paging.next.header.toLowerCase() === "link";
  const holdsPosition = text.includes("?") && target.searchParams.has(pagingParams(paging).position);
  return isHeader || holdsPosition || /^(?:(?:https?:)?\/.*)?\?/.test(text) ? target : undefined;
}

function nextCursor(paging: PagingOptions, found: unknown, reply: PageReply): Page["next"] {
  const { where, query, size, sent, link } = reply;
  const param = pagingParams(paging).position;
  const target = targetOf(paging, found, reply);
  const cursor = target ? target.searchParams.get(param) || undefined : String(found);
  const next = target ? positionAt(target, [param, cursor], sent, link) : cursor;
  if (next === undefined) {
    throw new ShapeError(at(where, `the URL of the next page has no "${param}".\nName its cursor in paging.param.`));
  }
  // Some APIs mark the end by giving the same cursor again.
  const isSame = next === (link?.text ?? query[param]) || (!size && cursor === query[param]);
  return isSame ? undefined : next;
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
  const { query, size, previous } = reply;
  const params = pagingParams(paging);
  const total = readTotal(paging, reply);
  const found = paging.next && pickNext(paging.next, reply);
  const hasLink = !!found && found !== "0";
  if (paging.kind === "cursor") return { total, next: hasLink ? nextCursor(paging, found, reply) : undefined };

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

  const next = paging.kind === "offset" ? end : position + 1;
  const target = hasLink ? targetOf(paging, found, reply) : undefined;
  return { total, end, next: target ? positionAt(target, [params.position, next], reply.sent, reply.link) : next };
}
