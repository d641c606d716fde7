import type { InternalStore } from "@harlem/core";
import type { ComputedRef } from "vue";
import type { Definition } from "../action/context";
import { type ActionFactory, actionFactory, type Actions, type StoreActions } from "../action/definition";
import { own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { type ModelFactory, modelFactory, type Models } from "../model/definition";
import type { ModelOf, StoreModels } from "../model/methods";
import { type Functions, type Layers, type StoreIdentity, unknownKey } from "../scope/instance";
import { type StoreViews, type ViewFactory, viewFactory, type Views } from "../view/definition";

/** No models, views, actions or functions. */
export type None = Record<never, never>;

/** An extension has Harlem's form: a function of the Harlem store, called once per scope. */
export type StoreExtension = ((store: InternalStore) => object | void) & {
  /** It keeps a copy outside the scope, so `resetAllStores` builds its store even where no page has used it. */
  persists?: boolean;
};

export interface ComposeContext<Defined extends Models, Computed extends Views, Callable extends Actions> {
  model: StoreModels<Defined>;
  view: StoreViews<Computed>;
  action: StoreActions<Callable>;
}

/** A piece of a store, made by `defineStorePart`. */
export interface StorePart<Types extends Layers = Layers> {
  /** Exists in types alone. */
  readonly "~types": Types;
}

/** `Own` replaces what `Base` has under the same name. */
export type Override<Base, Own> = [keyof Base] extends [never]
  ? Own
  : {
      [Key in keyof Base | keyof Own]: Key extends keyof Own ? Own[Key] : Base[Key & keyof Base];
    };

type Gather<Parts extends readonly StorePart[], Layer extends keyof Layers> = Parts extends readonly [
  infer First extends StorePart,
  ...infer Rest extends StorePart[],
]
  ? First["~types"][Layer] & Gather<Rest, Layer>
  : None;

export type PartLayers<Parts extends readonly StorePart[]> = { [Layer in keyof Layers]: Gather<Parts, Layer> };

type With<Base, Layer extends keyof Layers, Own> =
  Override<Base[Layer & keyof Base], Own> extends infer All extends Layers[Layer] ? All : never;

/**
 * A function that defines one layer of a store. `NoInfer` and the unused property each keep the compiler from comparing
 * `Given` with itself member by member, which would take a third of the time of a type check.
 */
interface LayerFactory<Given, Layer> {
  (given: NoInfer<Given>): Layer;
  "~layer"?: never;
}

/** The four factories. Write them in this order: each one's types come from those before it. */
export interface Factories<
  Base,
  Defined extends Models,
  Computed extends Views,
  Callable extends Actions,
  Composed extends Functions,
> {
  /** Makes the state, with `one` and `many`. */
  model?: (factory: ModelFactory) => Defined;
  /** Makes computed values, with `from`, `merge` and `lazy`. */
  view?: LayerFactory<ViewFactory<With<Base, "model", Defined>>, Computed>;
  /** Makes actions, with `api` and `handler`. */
  action?: LayerFactory<ActionFactory<With<Base, "model", Defined>, With<Base, "view", Computed>>, Callable>;
  /** Makes plain functions over the store's models, views and actions. */
  compose?: LayerFactory<
    ComposeContext<With<Base, "model", Defined>, With<Base, "view", Computed>, With<Base, "action", Callable>>,
    Composed
  >;
}

export type Combined<Base, Defined, Computed, Callable, Composed> = {
  model: With<Base, "model", Defined>;
  view: With<Base, "view", Computed>;
  action: With<Base, "action", Callable>;
  compose: With<Base, "compose", Composed>;
};

export interface StoreOptions {
  /** Unique in the app. It keys the hydrated and the persisted state. */
  name: string;
  /** Runs the factories at first use in each scope, so that they may call Nuxt's composables. Default: `false`. */
  lazy?: boolean;
  /** What is added to the store, such as `persist()` or `realtime(source)`. */
  extensions?: readonly StoreExtension[];
}

type PublicModels<Defined extends Models> = {
  readonly [Key in keyof Defined as true extends Defined[Key]["~types"]["private"] ? never : Key]: ModelOf<
    Defined[Key]
  >;
};

export interface Store<Types extends Layers = Layers> {
  readonly model: PublicModels<Types["model"]>;
  readonly view: StoreViews<Types["view"]>;
  readonly action: StoreActions<Types["action"]>;
  readonly compose: {
    readonly [Key in keyof Types["compose"]]: Types["compose"][Key] & { readonly active: ComputedRef<boolean> };
  };
  /** Exists in types alone. */
  readonly "~types": Types;
}

/** A store's or a part's config, as the runtime sees it. */
interface Source extends Partial<Record<keyof Layers, (factory: never) => object>> {
  parts?: readonly Source[];
}

interface Plan {
  model: Models;
  view: Views;
  action: Record<string, Definition>;
}

/** What `createStore` makes. It holds no state, so a server may share it between visitors. */
export interface StoreDefinition extends Source, StoreOptions, StoreIdentity {
  /** The factories' results, unless the store is lazy. */
  plan?: Plan;
}

/** Runs one layer's factories. A store's own may replace what a part gives, but two parts may not clash. */
export function collect<Item>(
  name: string,
  source: Source,
  layer: keyof Layers,
  factory: unknown,
  seen = new Set<Source>(),
): Record<string, Item> {
  const items: Record<string, Item> = {};
  for (const part of source.parts ?? []) {
    if (seen.has(part)) continue;
    seen.add(part);
    for (const [key, item] of Object.entries(collect<Item>(name, part, layer, factory, seen))) {
      if (EXPLAINS && own(items, key)) throw new Error(at(name, `two parts define the ${layer} "${key}". Rename one.`));
      items[key] = item;
    }
  }
  return Object.assign(items, source[layer]?.(factory as never));
}

/** Throws for a view or an action that names what the store lacks. */
function checkNames(name: string, plan: Plan): void {
  const check = (owner: string, layer: keyof Plan, key: unknown): void => {
    if (typeof key === "string" && !own<unknown>(plan[layer], key)) {
      throw unknownKey(`${name}.${owner}`, layer, key, plan[layer]);
    }
  };
  for (const [key, { models }] of Object.entries(plan.view)) {
    for (const model of models) check(key, "model", model);
  }
  for (const [key, { commits, options }] of Object.entries(plan.action)) {
    for (const { model } of commits) check(key, "model", model);
    for (const target of options.invalidates ?? []) check(key, "action", target);
  }
}

export function createPlan(definition: StoreDefinition): Plan {
  const { name } = definition;
  const plan: Plan = {
    model: collect(name, definition, "model", modelFactory),
    view: collect(name, definition, "view", viewFactory),
    action: collect(name, definition, "action", actionFactory),
  };
  if (EXPLAINS) checkNames(name, plan);
  return plan;
}
