import { fromEventStream, offline, type OfflineOptions, realtime } from "nuxt-shapestore/runtime";

/** Books and authors share one connection. Each event names its store. */
const changes = fromEventStream("/events");

export const queueOptions: OfflineOptions = {
  // During a switch the cookie may be either visitor's, so nothing is sent.
  user: () => (sessionStore.compose.switchTo.active.value ? null : sessionStore.view.session.value?.visitor),
  idempotencyHeader: "Idempotency-Key",
};

/** The extensions of a resource that hears of other people's edits, and queues its own while offline. */
export function synced() {
  const enabled = () => !!sessionStore.view.session.value?.live && !useOfflineSwitch().value;
  return [realtime(changes, { enabled }), offline(queueOptions)];
}
