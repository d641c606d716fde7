import { isReadAction } from "../action/context";
import { filterFields } from "../data/fields";
import { merge } from "../data/immutable";
import { rowsNamedBy } from "../model/changed-rows";
import { type Commit, isWriting } from "../model/commit";
import { isIdField } from "../model/identifier";
import { HOLD_BACK_MS, isCreate, mayEchoIn } from "../optimistic/echo";
import type { Layer } from "../optimistic/layers";
import { compareVersions, type RowKey, rowKey } from "../resource/index";
import { commitEvents } from "./commit-events";
import { unsettlesLists } from "./lists";
import { createRefetcher, type Refetcher } from "./refetcher";
import { combine, type RowEvent } from "./row-event";
import { cachedRow, type Target } from "./target";

// Events wait here for a frame: put in order → combine by row → hold back echoes → commit together.

const FRAME_MS = 17;
/** For how long after a write's reply an event may still be older than that write. */
const MAX_LAG_MS = 10_000;
/** Of how many rows a deletion, the latest version or the last write is remembered. */
const MAX_REMEMBERED = 10_000;

export interface EventBuffer {
  refetcher: Refetcher;
  add(event: RowEvent): void;
  /** Call it once the reply to a write is committed. */
  settleWith(reply: Commit): void;
  close(): void;
}

function remember(memory: Map<RowKey, unknown>, key: RowKey, value: unknown): void {
  memory.delete(key);
  memory.set(key, value);
  if (memory.size > MAX_REMEMBERED) memory.delete(memory.keys().next().value!);
}

/** The event buffer of one connection. Nothing in it outlives that, so nothing passes from one user to the next. */
export function createEventBuffer(target: Target): EventBuffer {
  const { store, cell, cache } = target;
  const refetcher = createRefetcher(target, flush);
  const canRead = Object.values(store.actions).some(({ definition }) => isReadAction(definition));
  const deleted = new Map<RowKey, true>();
  const versions = new Map<RowKey, unknown>();
  const writeTimes = new Map<RowKey, number>();
  let waiting: RowEvent[] = [];
  /** The events that were committed while a write was on its way. */
  let duringWrites: RowEvent[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let frameEnd = 0;

  function add(event: RowEvent): void {
    waiting.push(event);
    if (!timer) frameEnd = Date.now() + FRAME_MS;
    timer ??= setTimeout(flush, FRAME_MS);
    // A backlog of messages keeps the timer waiting, and would make one long task of its commit.
    if (event.time > frameEnd) flush();
  }

  /** The waiting events, one for each row. Where their order leaves a doubt, the server is asked. */
  function takeWaiting(): Iterable<RowEvent> {
    const byRow = new Map<RowKey, RowEvent>();
    for (const event of waiting.splice(0)) {
      const { key, mode, version } = event;
      const earlier = byRow.get(key);
      const isGone = earlier ? earlier.mode === "remove" : deleted.has(key) && !cachedRow(target, event);
      // It is an old event, or the row was made again. A read can tell which.
      const wouldRevive = canRead && isGone && mode !== "remove";
      const isLate = compareVersions(version, versions.get(key)) < 0;

      if (wouldRevive || isLate) refetcher.soon();
      else if (mode === "remove") remember(deleted, key, true);
      else if (version != null) remember(versions, key, version);
      if (!wouldRevive) byRow.set(key, earlier ? combine(earlier, event) : event);
    }
    return byRow.values();
  }

  /** It has waited through a refetch. Or it has no version, and may undo a write that the server does not echo. */
  function mayBeOutdated(event: RowEvent): boolean {
    const followsWrite = event.version == null && event.time - (writeTimes.get(event.key) ?? -Infinity) < MAX_LAG_MS;
    return event.at <= refetcher.refetchedAt || (followsWrite && differsFromCached(event));
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    const creates = (cell.layers as Layer[]).filter((layer) => isCreate(store.scope, layer));
    const ready: RowEvent[] = [];
    for (const event of takeWaiting()) {
      const cached = cachedRow(target, event);
      const mayBeEcho = !cached && event.mode === "add" && creates.some((create) => mayEchoIn(create, event));
      if (mayBeEcho && Date.now() - event.time < HOLD_BACK_MS) {
        add(event);
        continue;
      }
      if (mayBeOutdated(event)) refetcher.soon();
      if (cache && unsettlesLists(cache, event, cached)) refetcher.soon("lists");
      ready.push(event);
    }
    duringWrites = isWriting(store) ? duringWrites.concat(ready) : [];
    commitEvents(target, ready);
  }

  function differsFromCached(event: RowEvent): boolean {
    const cached = cachedRow(target, event);
    return event.mode === "remove" ? !!cached : !cached || merge(cached, event.row) !== cached;
  }

  /**
   * A write's reply may be older than an event that came meanwhile, so such events are applied again. Without versions
   * nothing says which is older: then the write stands for the fields that it sent, until the server has been asked.
   */
  function settleWith({ change, order }: Commit): void {
    const { began, sent = [] } = order!;
    const keys = rowsNamedBy(cell, change)?.map(rowKey);
    for (const key of keys ?? []) {
      remember(writeTimes, key, Date.now());
      if (change.mode === "remove") remember(deleted, key, true);
    }
    if (change.formerId != null) remember(deleted, rowKey({ group: change.key, id: change.formerId }), true);
    if (began <= refetcher.refetchedAt) refetcher.soon();

    const isOfReply = ({ key }: RowEvent): boolean => keys?.includes(key) ?? true;
    const overlapping = [...duringWrites.filter(({ at }) => at > began), ...waiting].filter(isOfReply);
    if (!overlapping.some(differsFromCached)) return;

    function withoutSent(event: RowEvent): RowEvent {
      const isOrdered = change.mode === "add" || event.mode === "remove" || event.version != null;
      if (isOrdered || !cachedRow(target, event)) return event;
      const row = filterFields(event.row, (_, field) => isIdField(cell.identifier, field) || !sent.includes(field));
      return { ...event, row, mode: "patch" };
    }
    waiting = [...overlapping.map(withoutSent), ...waiting.filter((event) => !isOfReply(event))];
    flush();
    refetcher.soon();
  }

  function close(): void {
    clearTimeout(timer);
    refetcher.close();
  }

  return { refetcher, add, settleWith, close };
}
