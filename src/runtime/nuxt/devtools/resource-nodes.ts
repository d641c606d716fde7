import type { InspectorNodeTag } from "@vue/devtools-api";
import type { ActionState, Reply } from "../../action/context";
import { invoke } from "../../action/invoke";
import type { Call } from "../../action/options";
import { defined, type Fields } from "../../data/fields";
import type { RowAddress } from "../../model/changed-rows";
import { fieldsOfId, idKey } from "../../model/identifier";
import { layersOfRow } from "../../optimistic/layer-index";
import { invalidateStore, markReplyStale, refetchQueries } from "../../query/invalidation";
import type { RealtimeState } from "../../realtime/realtime";
import {
  addressOf,
  groupOf,
  idOfRow,
  type List,
  loadPages,
  metadataAt,
  pagesOf,
  paramsOfRow,
  type ResourceCache,
  type ResourceCall,
  ROW_EDITS,
  rowGroups,
  rowKey,
  subjectOf,
  untracked,
  type Usage,
} from "../../resource/index";
import { countTag, type InspectorNode, tag } from "./node";

/** The devtools draw every node, so a search finds the rest. */
const MAX_ROWS = 200;

function repliesAbout({ store }: ResourceCache, subjects: string[]): Reply[] {
  return [...store.replies.entries.values()].filter(({ subject }) => subjects.includes(subject!));
}

/** Fresh means that showing it again would send no request. */
function isFresh({ store }: ResourceCache, reply: Reply): boolean {
  const staleTime = reply.staleTime ?? store.actions[reply.action]?.definition.options.staleTime ?? 0;
  return store.replies.isFresh(reply, staleTime);
}

function freshnessTag(fresh: boolean): InspectorNodeTag {
  return fresh ? tag("fresh", "good") : tag("stale", "warning");
}

function invalidateReplies(replies: Reply[], actions: (ActionState | undefined)[]): void {
  replies.forEach(markReplyStale);
  for (const action of actions) if (action) refetchQueries(action);
}

function ask(action: ActionState, call: Call): Promise<unknown> {
  return invoke(action, { ...call, background: true } as ResourceCall, { force: true, owner: call });
}

function holderNames(usage: Usage | undefined): unknown[] {
  return [...(usage?.holders ?? [])].map(({ name }) => name);
}

function labelOf({ retention }: ResourceCache, { key }: List): string {
  const call = retention.usageOfList(key)?.call;
  if (!call) return key;
  const input = { ...call.params, ...call.query };
  return Object.keys(input).length
    ? JSON.stringify(input, (_, value) => (typeof value === "bigint" ? String(value) : value))
    : "all";
}

function idsOf(cache: ResourceCache, list: List): unknown[] {
  return pagesOf(cache, list.key).flatMap(({ ids }) => ids);
}

function listNode(cache: ResourceCache, list: List): InspectorNode {
  const { name, actions } = cache.store;
  const replies = repliesAbout(cache, [list.key]);
  const fresh = replies.length > 0 && replies.every((reply) => isFresh(cache, reply));
  const loading = [...(actions.list?.subscribers ?? [])].some(({ run }) => run.call.subject === list.key);
  const pages = pagesOf(cache, list.key);
  const usage = cache.retention.usageOfList(list.key);
  return {
    id: `${name} list ${list.key}`,
    label: labelOf(cache, list),
    tags: [
      loading ? tag("loading", "busy") : freshnessTag(fresh),
      ...countTag(holderNames(usage).length, "holding", "plain"),
    ],
    details: () => ({
      fresh,
      heldBy: holderNames(usage),
      ...defined(usage?.call),
      ids: idsOf(cache, list),
      pages: pages.length,
      total: pages.at(-1)?.total,
      error: replies.find(({ error }) => error)?.error?.message,
    }),
    async refetch() {
      if (usage?.call) {
        await loadPages(cache, usage.call, (call) => ask(actions.list!, call), Math.max(pages.length, 1));
      }
    },
    invalidate: () => invalidateReplies(replies, [actions.list]),
  };
}

/** The writes to a row that have not been answered, optimistic or not. */
function pendingWrites(cache: ResourceCache, address: RowAddress): Fields[] {
  const layers = layersOfRow(cache.rows, address).map(({ change: { mode, value } }) => ({ shown: mode, value }));
  if (layers.length) return layers;
  return ROW_EDITS.flatMap((key) => [...(cache.store.actions[key]?.subscribers ?? [])])
    .filter(({ call }) => rowKey(addressOf(cache, call.params)) === rowKey(address))
    .map(({ run, call }) => ({ action: run.action.key, body: call.body }));
}

function rowNode(cache: ResourceCache, address: RowAddress, row: Fields, lists: List[]): InspectorNode {
  const { name, actions } = cache.store;
  const usage = cache.retention.usageOfRow(address);
  const listUsages = lists.map(({ key }) => cache.retention.usageOfList(key));
  const replies = repliesAbout(cache, [subjectOf(rowKey(address)), ...lists.map(({ key }) => key)]);
  const fresh = replies.some((reply) => isFresh(cache, reply));
  const pending = pendingWrites(cache, address);
  const metadata = metadataAt(cache, address);
  return {
    id: `${name} row ${rowKey(address)}`,
    label: [address.group, ...Object.values(fieldsOfId(cache.rows.identifier!, address.id))]
      .filter((part) => part !== undefined)
      .join(" / "),
    tags: [
      freshnessTag(fresh),
      ...(metadata?.partial ? [tag("from a list", "plain")] : []),
      ...countTag(holderNames(usage).length, "holding", "plain"),
      ...countTag(pending.length, "pending", "busy"),
    ],
    details: () => ({
      row,
      fresh,
      heldBy: [usage, ...listUsages].flatMap(holderNames),
      inLists: lists.map((list) => labelOf(cache, list)),
      pendingWrites: pending,
      unknownFields: metadata?.unknown ?? [],
    }),
    async refetch() {
      const call = usage?.call ?? { params: paramsOfRow(cache, listUsages[0]?.call?.params, address.id) };
      if (actions.get) await ask(actions.get, call);
    },
    invalidate: () => invalidateReplies(replies, [actions.get, actions.list]),
  };
}

/** The rows as they are shown, under their optimistic writes. `search` is in lower case. */
function rowNodes(cache: ResourceCache, search: string): InspectorNode[] {
  const groups = rowGroups(cache, untracked);
  const listed = cache.lists.all().map((list) => ({ list, ids: new Set(idsOf(cache, list).map(idKey)) }));
  const isFound = (row: Fields): boolean =>
    Object.values(row).some((field) => String(field).toLowerCase().includes(search));
  return groups
    .flatMap(([group, rows]) => rows.filter(isFound).map((row) => ({ group, row })))
    .slice(0, MAX_ROWS)
    .map(({ group, row }) => {
      const id = idOfRow(cache, row);
      const lists = listed.filter(({ list, ids }) => groupOf(cache, list.parent) === group && ids.has(idKey(id)));
      return rowNode(
        cache,
        { group, id },
        row,
        lists.map(({ list }) => list),
      );
    });
}

export function resourceNode(cache: ResourceCache, search: string): InspectorNode {
  const { name, actions, extensions } = cache.store;
  const realtime = extensions.realtime as RealtimeState | undefined;
  const connection = realtime?.status.value;
  const lists = cache.lists.all().map((list) => listNode(cache, list));
  const rows = rowNodes(cache, search);
  const running = Object.values(actions).flatMap(({ key, subscribers }) => [...subscribers].map(() => key));
  return {
    id: `${name} resource`,
    label: name,
    tags: [
      ...(connection ? [tag(connection, connection === "open" ? "good" : "warning")] : []),
      ...countTag(cache.rows.layers.length, "pending", "busy"),
    ],
    details: () =>
      defined({ url: cache.options.url, running, connection, connectionError: realtime?.error.value?.message }),
    refetch: () => Promise.all(lists.map((list) => list.refetch!())),
    invalidate: () => invalidateStore(cache.store),
    children: [
      { id: `${name} lists`, label: "Lists", children: lists },
      { id: `${name} rows`, label: rows.length < MAX_ROWS ? "Rows" : `The first ${MAX_ROWS} rows`, children: rows },
    ],
  };
}
