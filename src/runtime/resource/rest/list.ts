import type { ActionPlugin, ActionState, Exchange, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { send } from "../../action/send";
import { defined, type Fields, filterFields, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { SERVER } from "../../diagnostics/environment";
import { at, ShapeError } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import { withoutParams } from "../../http/query";
import { cacheOf, openList, type ResourceCache } from "../cache/cache";
import { fieldsOfReply } from "../cache/merge/field-tree";
import type { Page } from "../cache/tables/models";
import { entryOf, groupOf, pagesOf, parentOf, rowAt, saveEntries, setCurrent } from "../cache/tables/tables";
import { firstPosition, isFirstPage, type PagingOptions, pagingParams } from "../options/paging";
import type { ResourceCall } from "./call";
import { withListBody } from "./list-body";
import { readListMeta } from "./list-meta";
import { sentPage, withLink } from "./next-link";
import { doubtOfEnd, inferPageSize, type PageReply, type PageRequest, pageRequest, readPage } from "./paging";
import {
  headersForRead,
  idsOfWrite,
  rowsOfWrite,
  shapeForLists,
  unwrapReply,
  withOrigin,
  writeToRows,
} from "./replies";

/** The size that a query asks for. Pages of one size are alike, whatever the filter. */
function sizeIn(paging: PagingOptions, query: Fields): unknown {
  return query[pagingParams(paging).size];
}

function describePage(cache: ResourceCache, { action, call }: Run, exchange: Exchange, size: number): PageReply {
  const { query, link } = call as PageRequest;
  const sent = sentPage(exchange.request, cache.store.scope.config.action);
  const previous = pagesOf(cache, call.subject)[call.page! - 1];
  const knownPageSize = cache.lists.pageSize(sizeIn(cache.options.paging!, query));
  return { where: action.where, query, link, sent, response: exchange.response, size, previous, knownPageSize };
}

/** Where a numbered page may be a full one or the last, the size of the first page tells which. */
async function learnPageSize(
  cache: ResourceCache,
  run: Run,
  prepared: PreparedRequest,
  exchange: Exchange,
): Promise<void> {
  const { paging, unwrap } = cache.options;
  const { action, call, signal } = run;
  const countRows = (data: unknown): number => toList(unwrapReply(unwrap?.list, data) ?? []).length;
  if (paging?.kind !== "page" || paging.next || call.page || call.transformer?.response) return;
  if (inferPageSize(paging, describePage(cache, run, exchange, countRows(exchange.response.data))) !== undefined) {
    return;
  }

  const query = { ...prepared.request.query, [pagingParams(paging).position]: firstPosition(paging) };
  const sender = { action, signal, call: { ...call, headers: headersForRead(call) } };
  // Without an answer the page counts as full, which hides no row.
  const first = await send(
    sender,
    withListBody(action, { ...prepared, request: { ...prepared.request, query } }),
  ).catch(() => undefined);
  if (first) cache.lists.notePageSize(sizeIn(paging, call.query!), countRows(first.response.data));
}

function refuseRepeatedPage({ where }: ActionState, page: Page, previous: Page | undefined): void {
  // With another total, a whole page of new rows may have pushed the old ones along.
  const isRepeated =
    previous && page.size > 0 && page.total === previous.total && equal(page.ids, previous.ids.slice(0, previous.size));
  if (!isRepeated) return;
  const advice = "Check that paging.kind and paging.param are what this API pages by.";
  throw new ShapeError(at(where, `the server answered the next page with the rows of the one before it.\n${advice}`));
}

function readListPage(
  cache: ResourceCache,
  run: Run,
  exchange: Exchange,
  ids: unknown[],
  sent: readonly unknown[],
): Page {
  const { paging } = cache.options;
  if (!paging) return { ids, size: ids.length };
  const reply = describePage(cache, run, exchange, sent.length);
  const page = defined({ ids, size: ids.length, ...readPage(paging, reply) });
  refuseRepeatedPage(run.action, page, reply.previous);
  const doubt = doubtOfEnd(paging, reply, page);
  if (doubt) log(cache.store.scope, "warn", doubt);
  // Only a total or a link proves that a page is full.
  const isFull = page.next !== undefined && (paging.next || page.total !== undefined);
  const mayBeLast =
    !isFirstPage(paging, reply.query) && (paging.kind !== "page" || inferPageSize(paging, reply) !== sent.length);
  if (isFull && !mayBeLast) {
    cache.lists.notePageSize(sizeIn(paging, reply.query), sent.length);
  }
  return page;
}

/** Pages beyond a new end would show again, as they were, once the list grew. */
function withPage(pages: readonly Page[], index: number, page: Page): Page[] {
  return [...pages.slice(0, index), page, ...(page.next === undefined ? [] : pages.slice(index + 1))];
}

export const listPlugin: ActionPlugin = {
  shapeFor: shapeForLists,

  start(call: ResourceCall, { store }) {
    const cache = cacheOf(store);
    const { key } = openList(cache, call);
    if (!call.background) setCurrent(cache, { list: key });
    return {
      ...call,
      subject: key,
      page: call.page ?? 0,
      ...pageRequest(cache.options.paging, call.query, call.position),
    };
  },

  prepare({ action }, prepared) {
    const { paging } = cacheOf(action.store).options;
    const { request } = prepared;
    const names: string[] = paging ? Object.values(pagingParams(paging)) : [];
    const url = withoutParams(
      request.url,
      filterFields(request.query, (_, name) => names.includes(name)),
    );
    return { ...prepared, request: { ...request, url } };
  },

  async send(run, prepared) {
    const exchange = await send(run, withLink(run, withListBody(run.action, prepared)));
    if (!exchange.empty) await learnPageSize(cacheOf(run.action.store), run, prepared, exchange);
    return exchange;
  },

  plan(run, planned, exchange, prepared) {
    const { response, empty } = exchange;
    const cache = cacheOf(run.action.store);
    const { subject, page: index, checkRows } = run.call as Required<ResourceCall>;
    const list = cache.lists.open({ key: subject, parent: parentOf(cache, prepared.params) });
    cache.retention.trackList(subject);
    const group = groupOf(cache, list.parent);
    const { pages = [], fields: knownFields } = entryOf(cache, subject) ?? {};
    if (empty) return { result: () => pages[index]?.ids.flatMap((id) => rowAt(cache, { group, id }) ?? []) ?? [] };

    const write = writeToRows(planned);
    const ids = idsOfWrite(write, run.action.where);
    const sent = toList(write?.data ?? []);
    checkRows?.(rowsOfWrite(write));
    const page = readListPage(cache, run, exchange, ids, sent);
    const meta = readListMeta(cache.options, run, response.data);
    const fields = cache.options.listShape ? undefined : fieldsOfReply(cache.options.shape, sent, knownFields);
    // Those that the list had may have been hydrated or restored, and are then not marked yet.
    for (const known of [{ ids }, ...pages]) cache.retention.markEvictable(group, known.ids);
    cache.freshness.noteReadContext(run.reply);
    cache.echoes.holdBack({ rows: rowsOfWrite(write), group, parent: list.parent, isFirstLoad: index >= pages.length });

    // A newer reply has brought this page, or the list no longer reaches it. Its rows are still news.
    const isOutdated = (list.began[index] ?? 0) > run.reply.began || index > pages.length;
    const entry = defined({ key: subject, parent: list.parent, fields, meta, pages: withPage(pages, index, page) });
    if (!isOutdated) cache.lists.noteMatches(subject, rowsOfWrite(write));
    // The cached replies of pages that are dropped would answer for them.
    if (entry.pages.length < pages.length) cache.store.replies.forget([subject]);
    const before = SERVER ? [] : cache.lists.addressesOf(subject);
    return {
      writes: [
        ...withOrigin(run, planned, prepared, { kind: "list", fields }),
        ...saveEntries(cache, isOutdated ? [] : [entry]),
      ],
      result() {
        if (!isOutdated) cache.lists.noteLanding(subject, index, run.reply.began);
        if (!isOutdated) cache.eviction.noteRefetch(entry, before);
        return rowsOfWrite(write).map((row, at) => rowAt(cache, { group, id: ids[at] }) ?? row);
      },
    };
  },
};
