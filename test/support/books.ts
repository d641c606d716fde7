import {
  createStore,
  createStoreScope,
  ModelManyMode,
  ModelOneMode,
  shape,
  type StoresConfig,
} from "nuxt-shapestore/runtime";
import { onTestFinished } from "vitest";
import { type Received, serve } from "./server";

export const bookShape = shape((f) => ({
  id: f.number().meta({ identifier: true }),
  title: f.string(),
  price: f.number(),
}));

export const book = (id: number, fields = {}) => ({ id, title: `Book ${id}`, price: id * 10, ...fields });

/** A plain store with the five requests of a collection. */
export const bookStore = createStore({
  name: "books",
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
  view: ({ from }) => ({ book: from("current"), books: from("list"), count: from("list", (rows) => rows.length) }),
  action: ({ api }) => ({
    list: api.get({ url: "/books" }, { model: "list", mode: ModelManyMode.SET }),
    get: api.get({ url: "/books/:id" }, { model: "current", mode: ModelOneMode.SET }),
    create: api.post({ url: "/books" }, { model: "list", mode: ModelManyMode.ADD }),
    update: api.patch({ url: "/books/:id", concurrentKey: "params" }, { model: "list", mode: ModelManyMode.PATCH }),
    delete: api.delete({ url: "/books/:id", concurrentKey: "params" }, { model: "list", mode: ModelManyMode.REMOVE }),
  }),
});

/** A scope that is disposed when the test ends. */
export function testScope(config?: StoresConfig) {
  const scope = createStoreScope(config);
  onTestFinished(scope.dispose);
  return scope;
}

type Server = Awaited<ReturnType<typeof serve>>;

/** Runs a test in a fresh scope whose endpoint is a fresh server. */
export async function withApi(
  handle: ((request: Received) => unknown) | undefined,
  test: (server: Server) => unknown,
  config: StoresConfig = {},
) {
  const server = await serve(handle);
  await testScope({ ...config, action: { endpoint: server.url, ...config.action } }).run(() => test(server));
}
