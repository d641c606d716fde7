import { commit, tick, type Write } from "../model/commit";
import { fieldsOfReply, type RowsChange } from "../resource/index";
import type { RowEvent } from "./row-event";
import type { Target } from "./target";

/** One write, for events that are alike in all but their values. */
function writeFor({ store, cell, cache }: Target, events: readonly RowEvent[]): Write {
  const { mode, group, parent } = events[0]!;
  const rows = events.map(({ row }) => row);
  const change: RowsChange = { mode, key: group, value: rows, upsert: true };
  if (cache && mode !== "remove") {
    const isUpsert = mode === "add";
    const wires = events.map(({ wire }) => wire);
    const fields = isUpsert ? fieldsOfReply(cache.options.shape, wires) : undefined;
    change.origin = { kind: isUpsert ? "written" : "patch", fields, parent };
    for (const { id } of events) cache.retention.notePushed({ group, id });
  }
  return { store, cell, change };
}

/** Commits events for different rows together, as a read of this moment. So no older read undoes them. */
export function commitEvents(target: Target, events: readonly RowEvent[]): void {
  const { scope } = target.store;
  const alike = new Map<string, RowEvent[]>();
  for (const event of events) {
    const { mode, parent, wire } = event;
    const kind = [mode, parent, target.cache && mode === "add" && Object.keys(wire!)].join();
    if (!alike.has(kind)) alike.set(kind, []);
    alike.get(kind)!.push(event);
  }
  const writes = [...alike.values()].map((batch) => writeFor(target, batch));
  if (writes.length) commit(scope, writes, "reply", { read: true, began: tick(scope), pushed: true });
}
