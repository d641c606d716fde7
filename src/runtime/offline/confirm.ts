import type { ActionState, Exchange } from "../action/context";
import { resolveOption } from "../action/request";
import { type Fields, isPlain, mapFields, readPath, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { fillParams } from "../http/url";
import { idKey, isSameId } from "../model/identifier";
import { bindRealId, looksTemporary, realId } from "../optimistic/temporary-ids";
import { cacheOf, idOfRow, rowInReply, type RowlessExchange } from "../resource/index";
import { type Entry, withKnownIds } from "./entry";
import { advanceLaterWrites } from "./locked";
import { commitExchange } from "./screen";
import { actionOf, type Item, type Queue } from "./state";
import type { Edit } from "./stored";

/** How many real ids the head remembers: for other tabs, and for persisted stores that no open page has loaded. */
const RECENT_IDS = 500;

/** Commits a reply where its write is on screen, and finds the id of its row in any case. */
function takeReply(queue: Queue, item: Item, exchange: RowlessExchange): unknown {
  const { entry } = item;
  const action = actionOf(queue, entry);
  const result = commitExchange(queue, item, exchange) as Fields | undefined;
  const { data, status } = exchange.response;
  // A 202 may answer with the job that it has started.
  if (!action) return status === 202 ? undefined : readPath(data, entry.idPath);
  if (result) return idOfRow(cacheOf(action.store), result);
  const [row] = toList(rowInReply(action, exchange, entry.params));
  return exchange.createdId ?? readPath(row, entry.idPath.slice(-1));
}

/** True for an edit whose reply has given its row this id in place of the one in its URL. */
function renames({ action, urlRow, params }: Entry, id: unknown): boolean {
  if ((action !== "update" && action !== "replace") || !urlRow?.endsPath || id == null) return false;
  return isPlain(urlRow.id) ? isPlain(id) && !isSameId(id, urlRow.id) : !isSameId(id, params.id);
}

/** A URL with another id in its last segment that has the old one. */
function withIdInUrl(url: string, oldId: unknown, id: unknown): string {
  const segments = url.split("/");
  const old = encodeURIComponent(oldId as string);
  const position = segments.findLastIndex((segment) => segment.split("?")[0] === old);
  segments[position] = segments[position]?.replace(old, encodeURIComponent(id as string)) ?? "";
  return segments.join("/");
}

/** The same write, to a row that an earlier one has renamed. For an id of several fields, its `action` knows the URL. */
function withRowId(entry: Entry, id: unknown, action: ActionState | undefined): Entry {
  const params = { ...entry.params, ...(isPlain(id) ? id : { id }) };
  const urlRow = entry.urlRow && { ...entry.urlRow, id };
  if (!isPlain(id) || !action) return { ...entry, params, urlRow, url: withIdInUrl(entry.url, entry.params.id, id) };

  const { url, template } = action.definition.options;
  const pattern = { url: resolveOption<string>(action.store, url)!, template };
  const [oldPath, path] = [entry.params, params].map((values) => fillParams(pattern, values, action.where));
  return { ...entry, params, urlRow, url: entry.url.replace(oldPath!, () => path!) };
}

/** The edit for a write that the server has taken: it leaves, and the later ones learn the id of its row. */
export function confirm(queue: Queue, item: Item, exchange: Exchange, sent = item.entry): Edit {
  const { scope, head } = queue;
  item.entry = sent;
  const { entry, slot } = item;
  const replied = takeReply(queue, item, exchange);
  const id = isPlain(replied) ? mapFields(replied, idKey) : idKey(replied);
  const created = entry.creates.map(String).filter(looksTemporary);
  if (!isPlain(id)) bindRealId(scope, created[0], id);
  const ids = created.flatMap((temporary): typeof head.ids => {
    const real = realId(scope, temporary);
    return real === temporary ? [] : [[temporary, idKey(real)]];
  });
  const isRenamed = renames(entry, id);

  const advanced = advanceLaterWrites(queue, item, exchange);

  const put: [number, Entry][] = [];
  for (const later of created.length || isRenamed ? queue.items.values() : advanced.keys()) {
    const other = advanced.get(later) ?? later.entry;
    const otherSlot = later.slot;
    // One that is about to be stored takes its entry from here.
    if (otherSlot === undefined) later.entry = other;
    if (otherSlot === undefined || other.id === entry.id) continue;
    const isOfRow = isRenamed && other.store === entry.store && equal(other.params, entry.params);
    if (isOfRow) put.push([otherSlot, withRowId(other, id, actionOf(queue, other))]);
    else if (other.needs.some((need) => created.includes(need))) put.push([otherSlot, withKnownIds(scope, other)]);
    else if (advanced.has(later)) put.push([otherSlot, other]);
  }
  if (slot === undefined) return { put };

  // Its store can find the id by a `Location`, or in a bare reply. The write itself is never sent again.
  if (id == null && put.length && !actionOf(queue, entry)) {
    const { status, data, headers } = exchange.response;
    const reply = { status, data, headers: { location: headers.location! } };
    return { put: [[slot, { ...entry, status: "queued", error: undefined, needsStore: true, reply }]] };
  }
  return { put, remove: [slot, entry.id, exchange], head: { ids: [...head.ids, ...ids].slice(-RECENT_IDS) } };
}
