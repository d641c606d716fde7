// The page that Firefox opens. `?with=` names the features that it starts.
import {
  createResource,
  createStore,
  createStoreScope,
  fromEventStream,
  offline,
  persist,
  realtime,
  shape,
  useOfflineQueue,
  useRealtimeStatus,
  useResourceList,
  useStoreSession,
} from "nuxt-shapestore/runtime";
import { createApp, h } from "vue";

const query = new URLSearchParams(location.search);
const noteShape = shape((f) => ({ id: f.number(), text: f.string() }));
const notesWith = (...extensions) => createResource({ name: "notes", url: "/notes", shape: noteShape, extensions });
const texts = (rows) => rows.value.map(({ text }) => text);

const FEATURES = {
  queue() {
    const notes = notesWith(offline({ idempotencyHeader: "Idempotency-Key" }), persist());
    const { rows } = useResourceList(notes);
    const { writes, flush } = useOfflineQueue();
    Object.assign(window, { notes, flush });
    return () => ({ notes: texts(rows), waiting: writes.value.length });
  },
  persist() {
    const lineShape = shape((f) => ({ id: f.number(), added: f.date(), cents: f.bigint() }));
    const cart = createStore({
      name: "cart",
      model: ({ many }) => ({ lines: many(lineShape) }),
      extensions: [persist()],
    });
    const { lines } = cart.model;
    Object.assign(window, { add: (id) => lines.add({ id, added: new Date(id), cents: 2n ** 60n }), cart });
    return () => lines.value.map(({ id, added, cents }) => `${id} ${added.getTime()} ${typeof cents} ${cents}`);
  },
  realtime() {
    const notes = notesWith(realtime(fromEventStream("/events")));
    const { rows } = useResourceList(notes);
    const status = useRealtimeStatus(notes);
    return () => ({ notes: texts(rows), status: status.value });
  },
};

const scope = createStoreScope();
window.run = scope.run;

createApp({
  setup() {
    useStoreSession({ user: () => query.get("user") ?? "ada", reload: async () => {} });
    const state = FEATURES[query.get("with")]();
    return () => h("main", JSON.stringify(state()));
  },
})
  .use(scope)
  .mount("#app");
