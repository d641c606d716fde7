import type { Actions } from "../action/definition";
import { filterFields } from "../data/fields";
import { DEV, EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import type { Models } from "../model/definition";
import { currentScope } from "../scope/current";
import {
  type AnyStore,
  FIND_INSTANCE,
  type Functions,
  instanceOf,
  type Layers,
  memberOf,
  type StoreInstance,
} from "../scope/instance";
import type { Views } from "../view/definition";
import { instanceIn } from "./build";
import {
  type Combined,
  createPlan,
  type Factories,
  type None,
  type PartLayers,
  type Store,
  type StoreDefinition,
  type StoreOptions,
  type StorePart,
} from "./definition";
import { createHandles } from "./handles";

/** The stores that keep a copy outside their scope, by name. Definitions hold nobody's data. */
export const persisted = /* @__PURE__ */ new Map<string, StoreDefinition>();

/**
 * Defines a store. It holds no state itself, so it is safe at module level: each request and each app gets its own.
 * @example
 * export const bookStore = createStore({
 *   name: "books",
 *   model: ({ many }) => ({ list: many(bookShape) }),
 *   view: ({ from }) => ({ books: from("list") }),
 *   action: ({ api }) => ({ list: api.get({ url: "/books" }, { model: "list", mode: ModelManyMode.SET }) }),
 * });
 */
export function createStore<
  const Parts extends readonly StorePart[] = [],
  Defined extends Models = None,
  Computed extends Views = None,
  Callable extends Actions = None,
  Composed extends Functions = None,
>(
  config: StoreOptions & { parts?: Parts } & Factories<PartLayers<Parts>, Defined, Computed, Callable, Composed>,
): NoInfer<Store<Combined<PartLayers<Parts>, Defined, Computed, Callable, Composed>>>;
export function createStore(config: object): AnyStore {
  const definition = { ...config } as StoreDefinition;
  if (EXPLAINS && !definition.name) {
    throw new TypeError(at("createStore", "the store has no name.", "Give it a unique one."));
  }
  if (DEV) definition.created = performance.now();
  if (definition.extensions?.some(({ persists }) => persists)) persisted.set(definition.name, definition);
  if (!definition.lazy) definition.plan = createPlan(definition);
  const { plan } = definition;

  const handles = (layer: keyof Layers, keys?: object): object => {
    const members = (instance: StoreInstance): Record<string, unknown> => instance[layer === "view" ? "views" : layer];
    const find = (key: string): unknown => {
      const instance = instanceOf(store);
      return memberOf(instance, layer, members(instance), key);
    };
    return createHandles(layer, keys, find, () => members(instanceOf(store)));
  };
  const store = {
    model: handles("model", plan && filterFields(plan.model, ({ options }) => !options.private)),
    view: handles("view", plan?.view),
    action: handles("action", plan?.action),
    compose: handles("compose"),
    [FIND_INSTANCE]: () => instanceIn(currentScope(definition.name), definition),
  } as unknown as AnyStore;
  return store;
}

/**
 * Defines a piece of a store, to split one over files or to share it between stores. Each store gets its own state.
 * @example
 * const selection = defineStorePart({ model: ({ many }) => ({ selected: many(idShape) }) });
 * export const bookStore = createStore({ name: "books", parts: [catalogue, selection] });
 */
export function defineStorePart<
  const Parts extends readonly StorePart[] = [],
  Defined extends Models = None,
  Computed extends Views = None,
  Callable extends Actions = None,
  Composed extends Functions = None,
>(
  config: { parts?: Parts } & Factories<PartLayers<Parts>, Defined, Computed, Callable, Composed>,
): NoInfer<StorePart<Combined<PartLayers<Parts>, Defined, Computed, Callable, Composed>>>;
export function defineStorePart(config: object): StorePart {
  return config as StorePart;
}
