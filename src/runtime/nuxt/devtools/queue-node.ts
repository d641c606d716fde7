import { drain } from "../../offline/sender";
import { listWrites, queues } from "../../offline/state";
import type { QueuedWriteStatus } from "../../offline/types";
import type { Scope } from "../../scope/scope";
import { countTag, type InspectorNode, tag } from "./node";

const KINDS = { queued: "plain", sending: "busy", unsure: "warning", failed: "bad" } as const satisfies Record<
  QueuedWriteStatus,
  string
>;

/** The offline queue, where the app has one. */
export function queueNodes(scope: Scope): InspectorNode[] {
  const queue = queues.get(scope);
  if (!queue) return [];
  const writes = listWrites(queue);
  const online = queue.online.value;
  return [
    {
      id: "queue",
      label: "Offline queue",
      tags: [online ? tag("online", "good") : tag("offline", "warning"), ...countTag(writes.length, "waiting", "busy")],
      details: () => ({ online, user: queue.user, writes: writes.length }),
      refetch: () => drain(queue, true),
      children: writes.map((write) => ({
        id: `queue ${write.id}`,
        label: `${write.store}.${write.action}`,
        tags: [tag(write.status, KINDS[write.status])],
        details: () => ({ ...write, error: write.error?.message }),
      })),
    },
  ];
}
