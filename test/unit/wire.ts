import {
  type ActionError,
  type ActionFactory,
  createStore,
  type ModelDefinition,
  type StoresConfig,
} from "nuxt-shapestore/runtime";
import type { ZodObject } from "zod";
import { bookShape, testScope } from "../support/books";
import { type Received, serve } from "../support/server";

type Loose = Record<string, unknown>;
type Api = Record<keyof ActionFactory<Record<string, ModelDefinition>, never>["api"], (...args: object[]) => never>;

/** The error that a call rejects with. */
export function failure(call: Promise<unknown>): Promise<ActionError> {
  return call.then(
    (result) => Promise.reject(new Error("The call did not fail.", { cause: result })),
    (error: ActionError) => error,
  );
}

/** A handler that answers with exactly these bytes. */
export function raw(body: string | Uint8Array, type: string | null = "application/json", status = 200) {
  return ({ res }: Received) => void res.writeHead(status, type ? { "content-type": type } : {}).end(body);
}

interface Setup {
  shape?: ZodObject;
  /** A handler, or the JSON of every reply. */
  reply?: ((request: Received) => unknown) | object;
  config?: StoresConfig["action"];
  /** What the list holds at first. */
  rows?: object[];
  /** Added to each action's request. */
  request?: object;
  actions?: (api: Api) => Loose;
}

/**
 * A CRUD store over any shape, in a fresh scope, with a fresh server as its endpoint. It is loosely typed, since these
 * tests also hand it what the types forbid.
 */
export async function wire({ shape = bookShape, reply = {}, config, rows = [], request, actions }: Setup = {}) {
  const server = await serve(typeof reply === "function" ? (reply as () => unknown) : () => reply);
  const scope = testScope({ action: { endpoint: server.url, concurrent: "allow", ...config } });
  const store = createStore({
    name: "books",
    model: ({ one, many }) => ({
      current: one(shape, { nullable: true }),
      list: many(shape, { default: () => rows as never }),
      groups: many(shape, { kind: "record" }),
    }),
    view: ({ from }) => ({ count: from("list", (list) => list.length) }),
    action: ({ api }) => ({
      list: api.get({ url: "/books", ...request }, { model: "list", mode: "set" }),
      get: api.get({ url: "/book", ...request }, { model: "current", mode: "set" }),
      create: api.post({ url: "/books", ...request }, { model: "list", mode: "add" }),
      update: api.patch({ url: "/books/:id", ...request }, { model: "list", mode: "patch" }),
      delete: api.delete({ url: "/books/:id", ...request }, { model: "list", mode: "remove" }),
      read: api.get({ url: "/read", ...request }),
      send: api.post({ url: "/send", ...request }),
      ...actions?.(api as never),
    }),
  });
  return {
    server,
    scope,
    store,
    call: (action: string, options?: object) =>
      scope.run(() => (store.action as unknown as Record<string, (call?: object) => Promise<Loose>>)[action]!(options)),
    list: () => scope.run(() => store.model.list.value) as Loose[],
    current: () => scope.run(() => store.model.current.value) as Loose,
    groups: () => scope.run(() => store.model.groups.value),
    /** The request that arrived last. */
    sent: () => server.requests.at(-1)!,
  };
}
