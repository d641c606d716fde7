import { callKey, stableKey } from "../action/cache";
import type { ActionHost, ActionPlugin } from "../action/context";
import { realId } from "../action/optimistic";
import type { Call } from "../action/options";
import { isList, toList } from "../data/fields";
import { DEV } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { requireIdentifier } from "../model/change";
import type { Write } from "../model/commit";
import { idKey, type Rows } from "../model/row-index";
import { ask, listKey, pageKey, pagesOf, rowById, shown, write } from "./lists";
import { type BodyPick, pageQuery, type PagingOptions, pick, readPage } from "./paging";
import { clearingPatch, noteUnknownFields, warnOfUnknownFields } from "./replace";
import { touch, usageOf } from "./usage";

/** What the composables and the plugins add to a call. */
export interface ResourceCall extends Call {
  /** The list and its page that the reply goes into. A call that names them is not a new "last asked". */
  list?: string;
  page?: number;
  position?: unknown;
  /** A refresh of a row on screen, which is not a new "last asked" either. */
  background?: boolean;
}

export interface Unwrap {
  /** Where a list reply has its rows: `"data"`, `"results"`. */
  list?: BodyPick;
  /** Where the reply of `get`, `create`, `update` and `replace` has its row. */
  item?: BodyPick;
}

function rowsOf(writes: readonly Write[]): Rows {
  return toList(writes.find(({ cell }) => cell.key === "rows")?.change.value ?? []) as Rows;
}

/** The ids of the rows that a reply brought, which from now on are the cache's to drop. */
function takeIds(store: ActionHost, writes: readonly Write[], action: string): Rows {
  const field = requireIdentifier(store.cells.rows!);
  return rowsOf(writes).map((row) => {
    if (row[field] == null) {
      throw new ShapeError(
        at(`${store.name}.${action}`, `a row has no "${field}". Check the reply, or the shape's identifier.`),
      );
    }
    usageOf(store).fetched.add(idKey(row[field]));
    return { id: row[field] };
  });
}

/** A cached `get` would resolve to the row as it was before this write. */
const forgetReads: NonNullable<ActionPlugin["extend"]> = (_, { params }, store, response) => {
  if (response) {
    for (const reply of touch(store, { id: realId(store, params?.id) }).replies) store.replies.delete(reply);
  }
  return [];
};

/** For the writes that a resource's own `action` factory adds. */
export const ownWrite: ActionPlugin = { ordered: true };

/** The row as the store has it now; else, for a row that no query has loaded, what the reply said of it. */
function storedRow(writes: readonly Write[]): unknown {
  const [row] = rowsOf(writes);
  const { store, cell } = writes[0] ?? {};
  return (row && rowById(store as ActionHost, row[cell!.identifier!], false)) ?? row;
}

export function resourcePlugins(paging: PagingOptions | undefined, unwrap: Unwrap): Record<string, ActionPlugin> {
  const unwrapped = (place: BodyPick | undefined, data: unknown): unknown => (place ? pick(place, data) : data);
  return {
    list: {
      start(given: ResourceCall, store) {
        const { list = listKey(given), page = 0 } = given;
        if (!given.list) ask(store, { list });
        // The payload tells equal requests apart that go into different lists: page 2, and the second page loaded.
        const call = {
          ...given,
          list,
          page,
          query: pageQuery(paging, given.query, given.position),
          payload: pageKey(list, page),
        };
        touch(store, { list }).replies.add(callKey("list", call));
        return call;
      },
      extend(writes, call: ResourceCall, store, response) {
        const { list, page, query } = call as Required<ResourceCall>;
        const ids = takeIds(store, writes, "list");
        const unparsed = unwrapped(unwrap.list, response!.data);
        const sent = isList(unparsed) ? unparsed : ids;
        if (DEV && sent !== ids) noteUnknownFields(store, sent);

        const pages = pagesOf(store, list, false);
        const reply = { where: `${store.name}.list`, query, response: response!, size: sent.length };
        const meta = { size: ids.length, ...(paging && readPage(paging, { ...reply, previous: pages[page - 1] })) };
        const setPage = (index: number, rows: Rows, record: Rows): Write[] => [
          write(store, "$ids", { mode: "set", key: pageKey(list, index), value: rows }),
          write(store, "$pages", { mode: "set", key: pageKey(list, index), value: record }),
        ];
        // Pages beyond a new end would show again, as they were, once the list grew.
        const beyond = meta.next === undefined ? pages.slice(page + 1) : [];
        return [...setPage(page, ids, [meta]), ...beyond.flatMap((_, index) => setPage(page + 1 + index, [], []))];
      },
      result: rowsOf,
    },
    get: {
      start(call: ResourceCall, store) {
        const id = realId(store, call.params?.id);
        if (!call.background) ask(store, { id: idKey(id) });
        touch(store, { id }).replies.add(callKey("get", call));
        return call;
      },
      extend(writes, _, store, response) {
        takeIds(store, writes, "get");
        if (DEV) noteUnknownFields(store, [unwrapped(unwrap.item, response!.data)]);
        return [];
      },
      result: storedRow,
    },
    create: {
      start(call: ResourceCall, store) {
        const { list } = shown<{ list?: string }>(store, "$asked", false);
        // Not into another parent's list.
        return list?.startsWith(`[${stableKey(call.params ?? {})},`) ? { ...call, list } : call;
      },
      extend(writes, { list }: ResourceCall, store, response) {
        const ids = takeIds(store, writes, "create");
        if (response) for (const { id } of ids) touch(store, { id });
        if (DEV && response) noteUnknownFields(store, [unwrapped(unwrap.item, response.data)]);
        const page = Math.max(pagesOf(store, list, false).length - 1, 0);
        return list ? [write(store, "$ids", { mode: "add", key: pageKey(list, page), value: ids, upsert: true })] : [];
      },
      result: storedRow,
    },
    update: { ordered: true, extend: forgetReads, result: storedRow },
    replace: {
      ordered: true,
      start(call, store) {
        if (DEV) warnOfUnknownFields(store);
        return call;
      },
      extend(writes, call, store, response) {
        forgetReads(writes, call, store, response);
        return rowsOf(writes).map((row) =>
          write(store, "rows", { mode: "patch", value: clearingPatch(store, row, call.body) }),
        );
      },
      result: storedRow,
    },
    delete: { ordered: true, extend: forgetReads, result: () => undefined },
  };
}
