import { callKey, stableKey } from "../action/cache";
import type { ActionHost, ActionPlugin } from "../action/context";
import { realId } from "../action/optimistic";
import type { Call } from "../action/options";
import { type Fields, filterFields, isList, isPlain, mapFields, own, toList } from "../data/fields";
import { DEV } from "../diagnostics/environment";
import { at, ShapeError } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { requireIdentifier } from "../model/change";
import type { Write } from "../model/commit";
import { idKey, type Rows } from "../model/row-index";
import { aliasesOf, metaOf } from "../shape/schema";
import { ask, listKey, pageKey, pagesOf, rowById, shown, write } from "./lists";
import { type BodyPick, pageQuery, type PagingOptions, pick, readPage } from "./paging";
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
    if (row[field] == null)
      throw new ShapeError(
        at(`${store.name}.${action}`, `a row has no "${field}". Check the reply, or the shape's identifier.`),
      );
    usageOf(store).fetched.add(idKey(row[field]));
    return { id: row[field] };
  });
}

/** `replace` sends the shape's fields alone, and would wipe these on the server. */
function noteUnknownFields(store: ActionHost, sent: unknown): void {
  const { shape } = store.cells.rows!.definition;
  const known = [...Object.keys(shape.shape), ...aliasesOf(shape).values()];
  if (isPlain(sent) && !shape.def.catchall)
    for (const key in sent) if (!known.includes(key)) usageOf(store).unknownFields.add(key);
}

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
      extend(writes, { list, page, query = {} }: ResourceCall, store, response) {
        const ids = takeIds(store, writes, "list");
        const sent = unwrapped(unwrap.list, response!.data);
        if (DEV && isList(sent)) noteUnknownFields(store, sent[0]);
        const key = pageKey(list!, page!);
        const meta = readPage(paging, query, response!, isList(sent) ? sent.length : ids.length, `${store.name}.list`);
        return [
          write(store, "$ids", { mode: "set", key, value: ids }),
          write(store, "$pages", { mode: "set", key, value: [{ size: ids.length, ...meta }] }),
        ];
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
        if (DEV) noteUnknownFields(store, unwrapped(unwrap.item, response!.data));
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
        const page = Math.max(pagesOf(store, list, false).length - 1, 0);
        return list ? [write(store, "$ids", { mode: "add", key: pageKey(list, page), value: ids, upsert: true })] : [];
      },
      result: storedRow,
    },
    update: { ordered: true, result: storedRow },
    replace: {
      ordered: true,
      start(call, store) {
        const lost = DEV ? [...usageOf(store).unknownFields] : [];
        if (lost.length) {
          log(
            store.scope,
            "warn",
            at(
              `${store.name}.replace`,
              `replies had ${lost.join(", ")}, which the shape lacks, so this PUT may erase them. Add them to the shape, or use update.`,
            ),
          );
        }
        return call;
      },
      // A PUT also clears the optional fields that neither its body nor its reply has.
      extend(writes, { body }, store) {
        const { identifier, definition } = store.cells.rows!;
        const [row] = rowsOf(writes);
        const cleared = filterFields(
          definition.shape.shape,
          (field, key) =>
            !metaOf(field).readonly &&
            own(row, key) === undefined &&
            own(body as Fields, key) === undefined &&
            field.safeParse(undefined).data === undefined,
        );
        return row
          ? [
              write(store, "rows", {
                mode: "patch",
                value: { ...mapFields(cleared, () => undefined), [identifier!]: row[identifier!] },
              }),
            ]
          : [];
      },
      result: storedRow,
    },
    delete: {
      ordered: true,
      extend(_, { params }, store, response) {
        if (response)
          for (const reply of touch(store, { id: realId(store, params?.id) }).replies) store.replies.delete(reply);
        return [];
      },
      result: () => undefined,
    },
  };
}
