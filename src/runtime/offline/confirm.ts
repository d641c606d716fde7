import type { Exchange } from "../action/context";
import { type Fields, readPath, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { idKey } from "../model/row-index";
import { realId } from "../optimistic/temporary-ids";
import { rowInReply } from "../resource/rest/replies";
import type { RowlessExchange } from "../resource/rest/created-row";
import { cacheOf } from "../resource/cache/cache";
import { type Entry, isTemporary, withKnownIds, withRowId } from "./entry";
import { bindId, commitExchange } from "./screen";
import { actionOf, type Item, type Queue } from "./state";
import type { Edit } from "./stored";

/** How many real ids the head remembers. */
const RECENT_IDS = 20;

/** Commits a reply where its write is on screen, and finds the id of its row in any case. */
function takeReply(queue: Queue, item: Item, exchange: RowlessExchange): unknown {
  const { entry } = item;
  const action = actionOf(queue, entry);
  const result = commitExchange(queue, item, exchange) as Fields | undefined;
  const { data, status } = exchange.response;
  // A 202 may answer with the job that it has started.
  if (!action) return status === 202 ? undefined : readPath(data, entry.idPath);
  if (result) return result[cacheOf(action.store).rows.identifier!];
  const [row] = toList(rowInReply(action, exchange, entry.params));
  return exchange.createdId ?? readPath(row, entry.idPath.slice(-1));
}

/** The edit for a write that the server has taken: it leaves, and the later ones learn the id of its row. */
export function confirm(queue: Queue, item: Item, exchange: Exchange): Edit {
  const { scope, head } = queue;
  const { entry, slot } = item;
  const id = idKey(takeReply(queue, item, exchange));
  const created = entry.creates.map(String).filter(isTemporary);
  bindId(queue, created[0], id);
  const ids = created.flatMap((temporary): typeof head.ids => {
    const real = realId(scope, temporary);
    return real === temporary ? [] : [[temporary, idKey(real)]];
  });
  const isEdit = entry.action === "update" || entry.action === "replace";
  const isRenamed = isEdit && entry.urlRow?.endsPath && id != null && id !== idKey(entry.params.id);

  const put: [number, Entry][] = [];
  for (const { entry: other, slot: otherSlot } of created.length || isRenamed ? queue.items.values() : []) {
    if (otherSlot === undefined || other.id === entry.id) continue;
    const isOfRow = isRenamed && other.store === entry.store && equal(other.params, entry.params);
    if (isOfRow) put.push([otherSlot, withRowId(other, id)]);
    else if (other.needs.some((need) => created.includes(need))) put.push([otherSlot, withKnownIds(scope, other)]);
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
