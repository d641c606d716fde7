import { triggerRef } from "vue";
import type { ActionPlugin, ActionState, Exchange, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { send } from "../../action/send";
import { defined, type Fields, filterFields, toList } from "../../data/fields";
import { equal } from "../../data/immutable";
import { SERVER } from "../../diagnostics/environment";
import { at, ShapeError } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import type { ApiResponse } from "../../http/message";
import { withoutParams } from "../../http/query";
import {
  cacheOf,
  entryOf,
  forgetReplies,
  groupOf,
  type ListState,
  parentOf,
  type ResourceCache,
  rowAt,
  setCurrent,
} from "../cache/cache";
import { beganOf, noteMatches } from "../cache/lists/recent-writes";
import { evictDeparted, markFetched } from "../cache/retention/eviction";
import { fieldsOfReply } from "../cache/merge/field-tree";
import { holdBackEchoes } from "../cache/identity/echoes";
import { listFor, listState, pagesOf, type ResourceCall, saveEntries } from "../cache/lists/lists";
import {
  doubtOfEnd,
  firstPosition,
  inferPageSize,
  isFirstPage,
  pageQuery,
  type PageReply,
  type PagingOptions,
  pagingParams,
  readPage,
} from "./paging";
import { type Page, type RowKey, rowKey } from "../cache/tables/models";
import { noteReadContext } from "../cache/merge/version";
import {
  headersForRead,
  idsOfWrite,
  rowsOfWrite,
  shapeForLists,
  unwrapReply,
  withOrigin,
  writeToRows,
} from "./replies";

/** Pages of one size are alike, whatever the filter. */
function sizeKey(paging: PagingOptions, query: Fields): string {
  return String(query[pagingParams(paging).size]);
}

function describePage(cache: ResourceCache, { action, call }: Run, response: ApiResponse, size: number): PageReply {
  const query = call.query!;
  const previous = pagesOf(cache, call.subject)[call.page! - 1];
  const knownPageSize = cache.pageSizes.get(sizeKey(cache.options.paging!, query));
  return { where: action.where, query, response, size, previous, knownPageSize };
}

/** Where a numbered page may be a full one or the last, the size of the first page tells which. */
async function learnPageSize(
  cache: ResourceCache,
  run: Run,
  prepared: PreparedRequest,
  { response }: Exchange,
): Promise<void> {
  const { paging, unwrap } = cache.options;
  const { action, call, signal } = run;
  const countRows = (data: unknown): number => toList(unwrapReply(unwrap?.list, data) ?? []).length;
  if (paging?.kind !== "page" || paging.next || call.page || call.transformer?.response) return;
  if (inferPageSize(paging, describePage(cache, run, response, countRows(response.data))) !== undefined) return;

  const query = { ...prepared.request.query, [pagingParams(paging).position]: firstPosition(paging) };
  const sender = { action, signal, call: { ...call, headers: headersForRead(call) } };
  // Without an answer the page counts as full, which hides no row.
  const first = await send(sender, { ...prepared, request: { ...prepared.request, query } }).catch(() => undefined);
  if (first) cache.pageSizes.set(sizeKey(paging, call.query!), countRows(first.response.data));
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
  response: ApiResponse,
  ids: unknown[],
  sent: readonly unknown[],
): Page {
  const { paging } = cache.options;
  if (!paging) return { ids, size: ids.length };
  const reply = describePage(cache, run, response, sent.length);
  const page = defined({ ids, size: ids.length, ...readPage(paging, reply) });
  refuseRepeatedPage(run.action, page, reply.previous);
  const doubt = doubtOfEnd(paging, reply, page);
  if (doubt) log(cache.store.scope, "warn", doubt);
  // Only a total or a link proves that a page is full.
  if (page.next !== undefined && (paging.next || page.total !== undefined) && isFirstPage(paging, reply.query)) {
    cache.pageSizes.set(sizeKey(paging, reply.query), sent.length);
  }
  return page;
}

/** Pages beyond a new end would show again, as they were, once the list grew. */
function withPage(pages: readonly Page[], index: number, page: Page): Page[] {
  return [...pages.slice(0, index), page, ...(page.next === undefined ? [] : pages.slice(index + 1))];
}

/** Notes the rows that a list had before this reply, and has no longer. */
function noteDepartures(cache: ResourceCache, list: ListState, before: readonly Page[], after: readonly Page[]): void {
  if (!before.length && !cache.departed.size) return;
  const group = groupOf(cache, list.parent);
  const keysOf = (pages: readonly Page[]): RowKey[] =>
    pages.flatMap(({ ids }) => ids.map((id) => rowKey({ group, id })));
  const listed = new Set(keysOf(after));
  for (const key of keysOf(before)) {
    const wasWritten = (cache.edits.get(key)?.at ?? 0) > beganOf(list);
    if (!listed.has(key) && !wasWritten) cache.departed.add(key);
  }
  for (const key of listed) cache.departed.delete(key);
  markFetched(
    cache,
    group,
    before.flatMap(({ ids }) => ids),
  );
  if (after.at(-1)!.next === undefined) evictDeparted(cache);
}

/** Tells the lists on screen which writes this page knows of. */
function notePageLanded(cache: ResourceCache, list: ListState, { call, reply }: Run): void {
  const count = pagesOf(cache, list.key).length;
  list.began = Array.from({ length: count }, (_, index) =>
    index === call.page ? reply.began : (list.began[index] ?? 0),
  );
  cache.lastLanding = cache.store.scope.clock;
  triggerRef(cache.pageLanded);
}

export const listPlugin: ActionPlugin = {
  shapeFor: shapeForLists,

  start(call: ResourceCall, { store }) {
    const cache = cacheOf(store);
    const { key } = listFor(cache, call);
    if (!call.background) setCurrent(cache, { list: key });
    return {
      ...call,
      subject: key,
      page: call.page ?? 0,
      query: pageQuery(cache.options.paging, call.query, call.position),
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
    const exchange = await send(run, prepared);
    if (!exchange.empty) await learnPageSize(cacheOf(run.action.store), run, prepared, exchange);
    return exchange;
  },

  plan(run, planned, { response, empty }, prepared) {
    const cache = cacheOf(run.action.store);
    const { subject, page: index, checkRows } = run.call as Required<ResourceCall>;
    const list = listState(cache, subject);
    list.parent = parentOf(cache, prepared.params);
    const group = groupOf(cache, list.parent);
    const { pages = [], fields: knownFields } = entryOf(cache, subject) ?? {};
    if (empty) return { result: () => pages[index]?.ids.flatMap((id) => rowAt(cache, { group, id }) ?? []) ?? [] };

    const write = writeToRows(planned);
    const ids = idsOfWrite(write, run.action.where);
    const sent = toList(write?.data ?? []);
    checkRows?.(rowsOfWrite(write));
    const page = readListPage(cache, run, response, ids, sent);
    const fields = cache.options.listShape ? undefined : fieldsOfReply(cache.options.shape, sent, knownFields);
    markFetched(cache, group, ids);
    noteReadContext(cache, run.reply);
    if (write) holdBackEchoes(cache, list, write, index < pages.length);

    // A newer reply has brought this page, or the list no longer reaches it. Its rows are still news.
    const isOutdated = (list.began[index] ?? 0) > run.reply.began || index > pages.length;
    const entry = defined({ key: subject, parent: list.parent, fields, pages: withPage(pages, index, page) });
    if (!isOutdated) noteMatches(cache, list, rowsOfWrite(write));
    // The cached replies of pages that are dropped would answer for them.
    if (entry.pages.length < pages.length) forgetReplies(cache, [subject]);
    return {
      writes: [
        ...withOrigin(run, planned, prepared, { kind: "list", fields }),
        ...saveEntries(cache, isOutdated ? [] : [entry]),
      ],
      result() {
        if (!isOutdated && !SERVER) noteDepartures(cache, list, pages, entry.pages);
        if (!isOutdated) notePageLanded(cache, list, run);
        return rowsOfWrite(write).map((row, at) => rowAt(cache, { group, id: ids[at] }) ?? row);
      },
    };
  },
};
