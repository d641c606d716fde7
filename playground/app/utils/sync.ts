import { fromEventStream, offline, type OfflineOptions, realtime } from "nuxt-shapestore/runtime";

/** Books and authors share one connection. Each event names its store. */
const changes = fromEventStream("/events");

/** A queued write belongs to the visitor who made it, whom the queue knows from `useStoreSession`. */
export const queueOptions: OfflineOptions = { idempotencyHeader: "Idempotency-Key" };

/** The extensions of a resource that hears of other people's edits, and queues its own while offline. */
export function synced() {
  const enabled = () => !!sessionStore.view.session.value?.live && !useOfflineSwitch().value;
  return [realtime(changes, { enabled }), offline(queueOptions)];
}
