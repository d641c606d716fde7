// The page that bench/realtime.ts bundles: a filtered list of all rows, of which a window is in the DOM.
import { createApp, h } from "vue";
import {
  createResource,
  createStoreScope,
  fromEventStream,
  fromWebSocket,
  realtime,
  shape,
  useRealtimeStatus,
  useResourceList,
} from "../src/runtime/index";

const settings = new URLSearchParams(location.search);
const source = settings.get("via") === "socket" ? fromWebSocket("/events") : fromEventStream("/events");

const books = createResource({
  name: "books",
  url: "/books",
  shape: shape((f) => ({
    id: f.number(),
    title: f.string(),
    shelf: f.string(),
    price: f.number(),
    version: f.number(),
  })),
  version: "version",
  matches: settings.has("matches") ? (book, { shelf }) => book.shelf === shelf : undefined,
  extensions: [realtime(source)],
});

const app = createApp({
  setup() {
    const status = useRealtimeStatus(books);
    const { rows, loading } = useResourceList(books, { query: { shelf: "shop" } });
    Object.assign(window, { rows, isReady: () => status.value === "open" && !loading.value });
    return () =>
      h(
        "ul",
        rows.value
          .slice(0, Number(settings.get("shown")))
          .map(({ id, title, price }) => h("li", { key: id }, `${title}: ${price}`)),
      );
  },
});
app.use(createStoreScope()).mount("main");
