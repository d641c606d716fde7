import { fromEventStream, fromWebSocket, realtime } from "nuxt-shapestore/runtime";

const cardShape = shape((f) => ({
  id: f.string().meta({ readonly: true }),
  title: f.string(),
  updated: f.string().meta({ readonly: true }),
}));

const pocketbaseEvents = fromEventStream("/api/realtime", {
  // PocketBase's first message names the client, which then says what it wants to hear of.
  handshake: ({ data }) =>
    pocketbaseRealtime.action.subscribe({ body: { clientId: JSON.parse(data).clientId, subscriptions: ["cards/*"] } }),
  parse({ data }) {
    const { action, record } = JSON.parse(data);
    return action === "delete" ? { type: "delete", id: record.id } : { type: "upsert", row: record };
  },
  // It sends nothing on a quiet stream, and ends that after five minutes.
  heartbeat: 330_000,
});

const pocketbaseRealtime = createStore({
  name: "pocketbaseRealtime",
  action: ({ api }) => ({ subscribe: api.post({ url: "/api/realtime", concurrent: "allow" }) }),
});

export const streamCards = createResource({
  name: "streamCards",
  url: "/api/collections/cards/records",
  shape: cardShape,
  unwrap: { list: "items" },
  version: "updated",
  optimistic: true,
  matches: () => true,
  extensions: [realtime(pocketbaseEvents)],
});

// The socket server has PocketBase's routes. This resource has no `version`, so that both ways of ordering are tried.
export const socketCards = createResource({
  name: "socketCards",
  url: "/api/collections/cards/records",
  shape: cardShape,
  unwrap: { list: "items" },
  optimistic: true,
  matches: () => true,
  extensions: [realtime(fromWebSocket("/live"))],
});
