import { createResource, realtime, useRealtimeStatus } from "nuxt-shapestore/runtime";
import { expect } from "vitest";
import { watch } from "vue";
import { testScope } from "./books";
import { ticket, ticketShape } from "./realtime";

export const STREAM = { "content-type": "text/event-stream" };
export const upsert = (id) => `data: ${JSON.stringify({ type: "upsert", row: ticket(id) })}\n\n`;
export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 15_000 });

/** A tab with a store on this source. `before` runs in its scope first. */
export function connect(source, action, before = () => {}) {
  const scope = testScope({ action });
  const errors = [];
  const extensions = [realtime(source, { onError: (error) => errors.push(error) })];
  const tickets = createResource({ name: "tickets", url: "/tickets", shape: ticketShape, extensions });
  scope.run(before);
  const status = scope.run(() => useRealtimeStatus(tickets));
  const statuses = [];
  watch(status, (next) => statuses.push(next), { flush: "sync" });
  const ids = () => scope.run(() => tickets.model.rows.value.map(({ id }) => id));
  return { scope, status, statuses, errors, ids };
}
