import type { RealtimeEvent } from "nuxt-shapestore/runtime";

/** Every change to the visitor's books and authors, as server-sent events. */
export default defineEventHandler((event) => {
  const { listeners } = useShop(event);
  const stream = createEventStream(event);
  const send = (change: RealtimeEvent) => void stream.push(JSON.stringify(change));

  // The first empty message opens the stream, and the later ones show that it is alive.
  void stream.push("");
  const heartbeat = setInterval(() => stream.push(""), 20_000);
  listeners.add(send);
  stream.onClosed(() => {
    clearInterval(heartbeat);
    listeners.delete(send);
  });
  return stream.send();
});
